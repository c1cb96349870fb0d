"""Arithmetic that knows no scenario."""
