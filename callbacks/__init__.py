"""Wiring only: values go to a cached analysis, and its result to a figure."""
