"""The ask/tell loop, and its saved form."""
