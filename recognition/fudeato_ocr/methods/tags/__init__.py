"""The character tag method: a lexicon's words in a lattice (Fukushima et al. 1996)."""
