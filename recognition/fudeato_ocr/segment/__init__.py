"""Finds the characters on a page and the places where they may be cut or joined."""
