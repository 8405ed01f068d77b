"""Probabilities, printed so that they can be compared with the risk."""

import math


def asked_for(risk: float) -> str:
    """The chance of success that the risk asks for, as a percentage."""
    return f"{100 * (1 - risk):.13g}%"


def rounded_down(probability: float, risk: float) -> str:
    """A percentage with enough digits to compare with the risk, rounded down so as to promise no more."""
    digits = max(math.ceil(-math.log10(risk)), 2)
    # The slight increase keeps a probability such as 0.9907 from dropping a digit by a rounding error.
    last_digit_units = math.floor(probability * 10 ** (digits + 2) * (1 + 1e-15))
    if probability > 0 and last_digit_units == 0:
        return f"under {10**-digits:.{digits}f}%"
    if probability < 1:
        last_digit_units = min(last_digit_units, 10 ** (digits + 2) - 1)
    return f"{last_digit_units / 10**digits:.{digits}f}%"


def hit_cell(probability: float, risk: float, *, meets_risk: bool) -> str:
    """A table's cell for a hit probability, marked with ! unless the plan meets the risk."""
    mark = " " if meets_risk else "!"
    return f"{rounded_down(probability, risk)} {mark}"
