"""The policy whose promise is a theorem. docs/certified.md states it, and certificate.py is all it rests on."""
