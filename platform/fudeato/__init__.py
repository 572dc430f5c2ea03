"""Fudeato, a site where volunteers transcribe historical Japanese documents."""

__version__ = "1.1.0"
