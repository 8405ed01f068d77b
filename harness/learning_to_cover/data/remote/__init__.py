"""Datasets that are published elsewhere: local copies, the cache and downloads."""
