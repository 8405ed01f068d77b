"""Figures and PDFs, made from stored results alone."""
