"""The parts of benchmarks/guarantee.py."""
