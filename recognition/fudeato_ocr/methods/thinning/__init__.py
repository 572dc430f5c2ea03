"""Cuts along the thinned background (Umeda and Hashimoto 2004), and the straight cuts that they are compared with."""
