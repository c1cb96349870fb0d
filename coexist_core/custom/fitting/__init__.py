"""A typed model fitted to counts over time, by its whole trajectory. It knows no files."""
