"""The page on which the user types a model."""
