"""Chooses a reading for a whole line from its lattice of cuts and candidates."""
