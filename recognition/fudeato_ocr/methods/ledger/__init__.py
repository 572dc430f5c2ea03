"""Reads a ledger's amounts down a whole column, under their grammar."""
