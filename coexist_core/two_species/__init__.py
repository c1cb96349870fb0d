"""The analyses of two competitors, written once. A model supplies a `Solver`."""
