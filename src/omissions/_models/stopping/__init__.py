"""When to stop a screening that reads the likeliest records first."""
