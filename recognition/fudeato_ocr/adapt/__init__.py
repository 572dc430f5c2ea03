"""Teaches a trained model a new hand, without the data that it was trained on, and judges the result."""
