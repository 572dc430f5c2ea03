"""The pages that researchers use, and the IIIF documents that viewers ask for."""
