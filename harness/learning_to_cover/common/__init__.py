"""What every subject shares: errors, input checks, seeds, safe text, safe writes, folders and progress."""
