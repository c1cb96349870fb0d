"""The main page and its figures."""
