"""The community page and its figures."""
