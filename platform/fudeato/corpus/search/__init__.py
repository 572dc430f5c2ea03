"""Text search and the glyph dictionary."""
