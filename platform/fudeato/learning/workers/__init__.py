"""What runs in the workers. These modules load torch, so `tasks` imports them only when there is work."""
