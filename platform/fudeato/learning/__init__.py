"""Suggestions, lexicons, training runs and model versions."""
