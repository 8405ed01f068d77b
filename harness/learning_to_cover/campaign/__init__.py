"""A live campaign: its public functions, its saved state, its batch files and its report."""
