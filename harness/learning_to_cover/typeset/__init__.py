"""The PDF builder, the look of figures, and the table of claims."""
