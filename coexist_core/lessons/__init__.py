"""Lessons: Markdown files whose steps set up a model, and whose claims the engine can check."""
