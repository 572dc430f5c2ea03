"""Each paper's method in a folder of its own. `segmenters` and `classifiers` choose among them."""
