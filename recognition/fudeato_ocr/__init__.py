"""Reads pages of Japanese brush script. Knows no Django, and importing the package loads no torch."""
