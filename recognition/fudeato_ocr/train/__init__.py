"""Builds, adapts and measures models."""
