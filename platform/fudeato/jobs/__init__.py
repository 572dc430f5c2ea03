"""Long work: its state, progress, heartbeat and retry."""
