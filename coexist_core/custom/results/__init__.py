"""The analyses of a typed model."""
