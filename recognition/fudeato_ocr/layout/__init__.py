"""Puts glyphs into lines and lines into reading order."""
