"""From the bytes of a file to rows, and from rows to a table."""
