"""What the networks learn from: real glyphs and pages, and composed ones."""
