"""One autoassociative network a character, on direction histograms (Umeda and Hashimoto 2004)."""
