"""Alternative cuts where geometry is unsure (Hotta and Naoi)."""
