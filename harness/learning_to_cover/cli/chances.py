"""Probabilities, printed so that they can be compared with the risk."""

import math


def asked_for(risk: float) -> str:
    return f"{100 * (1 - risk):.13g}%"


def rounded_down(probability: float, risk: float) -> str:
    """A percentage with enough digits to compare with the risk, rounded down so as to promise no more."""
    digits = max(math.ceil(-math.log10(risk)), 2)
    return f"{math.floor(probability * 10 ** (digits + 2) * (1 + 1e-15)) / 10**digits:.{digits}f}%"
