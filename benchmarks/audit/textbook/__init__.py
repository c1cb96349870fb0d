"""Typed textbook models, each with an answer that owes nothing to the engine."""
