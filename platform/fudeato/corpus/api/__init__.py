"""`/api/v1/`. Every query starts from what `library.access` lets the visitor read."""
