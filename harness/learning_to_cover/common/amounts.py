"""Amounts of attempts, facilities or customers, as a table shows them."""


def amount(value: float) -> str:
    """A count in full, or an expected count to one decimal."""
    if isinstance(value, int):
        return f"{value:,}"
    return f"{value:z,.1f}"
