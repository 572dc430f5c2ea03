"""Turns the picture of one character into candidate readings."""
