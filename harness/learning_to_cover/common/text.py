"""Text for messages: users' text made safe to show, and counts, shares and lists in words."""

import re
from collections.abc import Iterable, Sized
from itertools import islice

_CONTROL = re.compile(
    r"""
      [\x00-\x08\x0b-\x1f\x7f-\x9f]     # control characters, but for the tab and the line feed
    | [\u202a-\u202e\u2066-\u2069]      # marks that change the direction of writing
    | [\ud800-\udfff]                   # surrogates, which cannot be encoded
    """,
    re.VERBOSE,
)
_MOST_DECIMALS = 7


def printable(text: object) -> str:
    """The text as typed, with control characters spelled out so that they steer nothing."""
    return _CONTROL.sub(_spelled_out, str(text))


def _spelled_out(control: re.Match[str]) -> str:
    return control.group().encode("unicode_escape").decode()


def counted(number: int, noun: str, plural: str | None = None) -> str:
    """A number with its noun: '1 row', '2,000 rows'."""
    if number != 1:
        noun = plural or f"{noun}s"
    return f"{number:,} {noun}"


def percent(share: float) -> str:
    """A share as '95%' or '99.5%', written so that one that is not 0 or 1 never reads as either."""
    value = round(100 * share, 9)  # This removes the error of the multiplication.
    if 0 < value < 0.05:
        return "under 0.1%"
    for decimals in range(1, _MOST_DECIMALS + 1):
        if round(value, decimals) < 100 or value == 100:
            return f"{value:.{decimals}f}".rstrip("0").rstrip(".") + "%"
    return "over 99.9999999%"


def listed(items: Iterable[object], most: int = 8) -> str:
    """The first `most` items and a count of the rest: 'a, b and 12 more'.

    If `items` has a length, only those that are shown are read.
    """
    if not isinstance(items, Sized):
        items = list(items)
    shown = ", ".join(str(item) for item in islice(items, most))
    if len(items) <= most:
        return shown
    return f"{shown} and {len(items) - most:,} more"
