"""The two-species mortality page and its figures."""
