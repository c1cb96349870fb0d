"""Counts over time, from the files as they were read to a verdict with its chance."""
