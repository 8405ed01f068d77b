"""What each command does, as a function: compute, store, and draw the report."""
