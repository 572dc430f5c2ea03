"""Imports: files, IIIF and existing transcriptions."""
