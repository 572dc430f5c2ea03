"""The public API, search, exports and releases."""
