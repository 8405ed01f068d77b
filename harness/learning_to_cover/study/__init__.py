"""Simulated campaigns on labelled tables: their spec, tasks, workers, tables and report."""
