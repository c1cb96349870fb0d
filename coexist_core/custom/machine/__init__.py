"""Formulas as lists of instructions, and the compiled loops that run them on many lanes at once."""
