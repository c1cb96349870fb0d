"""What typed equations do in the long run, for any number of cells at once."""
