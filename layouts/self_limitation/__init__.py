"""The self-limitation page and its figures."""
