"""Template matching for printed type (Nakano, Yasuda and Nakajima 1975)."""
