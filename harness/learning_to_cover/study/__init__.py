"""Experiment specs, parallel replications, stored results and summaries."""
