"""What a column of cells means: numbers, dates, categories or labels."""
