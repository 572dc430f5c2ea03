"""Runs a whole site on one machine: its data folder, embedded servers and processes."""
