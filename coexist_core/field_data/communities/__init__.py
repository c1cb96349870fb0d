"""Three or more species together: which sets can coexist, and how much room they have."""
