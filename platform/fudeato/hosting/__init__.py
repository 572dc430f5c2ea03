"""Runs a whole site on one machine: its data folder, embedded servers and processes."""

import warnings

# The PostgreSQL wheel looks for a runtime folder when it is imported. We keep our sockets elsewhere.
warnings.filterwarnings("ignore", "XDG_RUNTIME_DIR")
