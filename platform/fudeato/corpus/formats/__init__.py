"""One module for each export format. A writer takes a `Corpus` and an existing folder, and runs no query."""
