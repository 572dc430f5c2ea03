"""The pages that draw on several apps: home, collections, documents and their management."""
