"""The edition (史料集): text as an archive prints it, for the reading view, Word and PDF alike."""
