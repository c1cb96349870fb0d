"""The terms that the pages link to."""
