"""The `fudeato` commands that work on a site. Each module has `add_arguments` and `run`."""
