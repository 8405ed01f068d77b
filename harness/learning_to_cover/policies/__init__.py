"""How many rows to open next, and which. One file a policy."""
