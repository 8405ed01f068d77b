"""Reach a target number of successes in a few rounds, with stated confidence."""
