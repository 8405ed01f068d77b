"""What one cell means: a blank, an outcome, or text."""

import datetime as dt
import re
import unicodedata

import numpy as np
import pandas as pd

# "none" is absent on purpose: it is a real answer to "insurance?" or "education?".
BLANKS = frozenset(
    {"", "na", "n/a", "n.a.", "n.a", "?", "null", "nan", "nat", "<na>", "\\n", "(blank)", "(null)"}
    | {"#n/a", "#na", "#null!", "#div/0!", "#value!", "#ref!", "#num!", "#name?"}
)
YES_NO = {"yes": True, "y": True, "true": True, "no": False, "n": False, "false": False}
_FLOATS = (float, np.floating)
_ONE_ZERO = {"1": True, "0": False}
_WORD_JOINTS = re.compile(
    r"""
      (?<=\D) [ _]                  # a space or an underscore, unless it stands between two digits
    | [ _] (?=\D)
    | (?<=[^\W\d]) - (?=[^\W\d])    # a hyphen between letters
    """,
    re.VERBOSE,
)


def as_text(cell: object) -> str:
    """A cell of any type as a spreadsheet shows it: 7.0 is '7', and a missing value is ''."""
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, _FLOATS):
        is_nan = cell != cell
        return "" if is_nan else str(cell).removesuffix(".0")
    if isinstance(cell, np.datetime64):
        cell = pd.Timestamp(cell)
    if cell is None or cell is pd.NA or cell is pd.NaT:
        return ""
    if isinstance(cell, dt.datetime):
        return cell.isoformat(sep=" ").removesuffix(" 00:00:00")
    if isinstance(cell, bytes):
        return cell.decode(errors="backslashreplace").strip()
    return str(cell).strip()


def folded(text: str) -> str:
    """The form in which names and values are compared: case, spacing and Unicode form aside."""
    normal = unicodedata.normalize("NFKC", text).replace("\N{ZERO WIDTH SPACE}", "")
    return " ".join(normal.casefold().split())


def name_key(text: str) -> str:
    """The loosest form in which names are compared.

    It is `folded`, also without spaces, enclosing quotes, a final full stop, or _ and - between words.
    """
    trimmed = folded(text).strip("'\"").rstrip(".")
    return _WORD_JOINTS.sub("", trimmed) or text


def is_blank(cell: object) -> bool:
    """Whether a cell is empty or says so: NA, N/A, ?, null and the like, in any case."""
    return as_text(cell).casefold() in BLANKS


def parse_outcome(cell: object) -> bool | None:
    """Read yes/no, y/n, true/false or 1/0 in any case. Anything else, a blank too, gives None."""
    text = folded(as_text(cell))
    if text in YES_NO:
        return YES_NO[text]
    whole, _, fraction = text.replace(",", ".").partition(".")
    if fraction.strip("0"):
        return None
    return _ONE_ZERO.get(whole)
