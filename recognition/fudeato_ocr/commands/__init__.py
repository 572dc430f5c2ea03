"""The `fudeato` commands that need no database. Each module has `add_arguments` and `run`."""
