"""Users' text, made safe to show."""

import re
from collections.abc import Iterable

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: object) -> str:
    """The text as typed, with control characters spelled out so that they steer nothing."""
    return _CONTROL.sub(lambda found: found.group().encode("unicode_escape").decode(), str(text))


def counted(number: int, noun: str, plural: str | None = None) -> str:
    """'1 row', '2,000 rows'."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def percent(share: float) -> str:
    """'95%', '99.5%': as many decimals as keep a share that is not 0 or 1 from reading as one."""
    value = round(100 * share, 9)
    if 0 < value < 0.05:
        return "under 0.1%"
    for decimals in range(1, 8):
        if round(value, decimals) < 100 or value == 100:
            return f"{value:.{decimals}f}".rstrip("0").rstrip(".") + "%"
    return "over 99.9999999%"


def listed(items: Iterable[object], most: int = 8) -> str:
    """'a, b and 12 more'."""
    words = [str(item) for item in items]
    return ", ".join(words[:most]) + (f" and {len(words) - most:,} more" if len(words) > most else "")
