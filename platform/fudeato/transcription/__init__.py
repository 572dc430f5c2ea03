"""Lines, glyphs, revisions, leases and review."""
