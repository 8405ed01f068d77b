"""Numbers in shorthand: limits (<0.5), multiples (350K), and percentages that lack their sign.

The shorthand is taken off each cell, `written_numbers` reads what is left, and the scale is put back.
"""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from learning_to_cover.common.text import listed
from learning_to_cover.data.columns.numbers import MONEY, is_number, written_numbers
from learning_to_cover.data.columns.readings import SAMPLE_SIZE, Reading, sample_of
from learning_to_cover.data.wording import quoted

_NO_SHORTHAND = re.compile(r"[-\d.,' ()$€£]*")
_LIMIT = re.compile(
    r"""
      ^ (?: [<>＜＞]=? | [≤≥~≈] | (?:less|more|greater)[ ]than | under | over | below | above
          | up[ ]to | at[ ](?:least|most) | about | approx\.? | ca\. ) [ ]*
    | (?<=[\dkmb%]) [ ]? \+ $
    """,
    re.VERBOSE | re.IGNORECASE,
)
_FACTORS = {
    **dict.fromkeys(("k", "thousand", "tsd"), 1e3),
    **dict.fromkeys(("m", "mm", "mn", "mln", "mio", "million"), 1e6),
    **dict.fromkeys(("b", "bn", "mrd", "billion"), 1e9),
}
_IN_WORDS = {1e3: "thousands", 1e6: "millions", 1e9: "billions"}
_MULTIPLE = re.compile(
    rf"(?<=\d) (?P<ending> [ ]? (?!mM) (?i:{'|'.join(_FACTORS)}) ) \.? (?= (?:[ ]?{MONEY})? \)? $ )",
    re.VERBOSE,
)
# Without a currency or a surer multiple in the column, these are metres, kelvins, moles, bytes or flat 12B.
_ALSO_UNITS = {"m", "mm", "MM", "b", "B"}
_ALSO_UNITS_AFTER_A_SPACE = {f" {unit}" for unit in (*_ALSO_UNITS, "K", "M")}
_HAS_MONEY = re.compile(MONEY)
_PERCENT_IN_WORDS = re.compile(r"(?<=\d) ?(per ?cent|pct|％)$", re.IGNORECASE)
# A percentage under 1 is a fraction if it would otherwise be this many times below every signed one.
_FAR_BELOW = 5


class _Cell(NamedTuple):
    """A cell without its shorthand, the factor that was taken off, and whether it was a limit."""

    number: str
    factor: float
    is_limit: bool


def shorthand_numbers(codes: np.ndarray, cells: list[str], insist: bool) -> Reading | None:
    """Read a column of text as numbers, some of which may be in shorthand. See `written_numbers`."""
    if _NO_SHORTHAND.fullmatch("".join(cells)):
        return written_numbers(codes, cells, insist)
    if not insist and len(cells) > SAMPLE_SIZE:
        sample = _taken_apart(sample_of(cells))
        if not any(is_number(each.number) for each in sample):
            return None
    parts = _taken_apart(cells)
    if not insist and _are_bands(parts):
        return written_numbers(codes, cells, insist)
    reading = written_numbers(codes, [each.number for each in parts], insist)
    if reading is None:
        return None
    is_a_measure = reading.unit and not _HAS_MONEY.match(f"{reading.unit} ")
    if is_a_measure and any(each.factor != 1 for each in parts):  # Beside 500mM, the M of 2M is a unit too.
        return written_numbers(codes, cells, insist)

    factors = np.array([each.factor for each in parts])[codes]
    as_typed = {each.number: cell for cell, each in zip(cells, parts, strict=True)}
    read = {cells[code]: parts[code] for code in np.unique(codes[~reading.strays])}
    reading = replace(
        reading,
        choices={mark: _times(values, factors) for mark, values in reading.choices.items()},
        example=as_typed[reading.example],
        remarks=_remarks(read),
    )
    if reading.unit == "%":
        has_sign = np.array(["%" in each.number for each in parts])[codes]
        return _on_one_scale(reading, has_sign)
    return reading


def _taken_apart(cells: list[str]) -> list[_Cell]:
    exact = [_LIMIT.sub("", cell) or cell for cell in cells]
    multiples = [_MULTIPLE.search(text) for text in exact]
    are_multiples = any(_is_surely_a_multiple(found) for found in multiples if found)
    parts = []
    for cell, text, found in zip(cells, exact, multiples, strict=True):
        number, factor = _PERCENT_IN_WORDS.sub("%", text), 1.0
        if found and are_multiples:
            number = text[: found.start()] + text[found.end() :]
            factor = _FACTORS[found["ending"].strip().lower()]
        parts.append(_Cell(number, factor, is_limit=text != cell))
    return parts


def _is_surely_a_multiple(found: re.Match[str]) -> bool:
    may_be_a_unit = found["ending"] in _ALSO_UNITS or found["ending"] in _ALSO_UNITS_AFTER_A_SPACE
    return not may_be_a_unit or bool(_HAS_MONEY.search(found.string))


def _are_bands(parts: list[_Cell]) -> bool:
    """Whether limits name bands, as <=50K and >50K do. As numbers, those two would be the same."""
    limits = sum(each.is_limit for each in parts)
    return limits > 0 and sum(is_number(each.number) for each in parts if not each.is_limit) <= limits


def _remarks(read: dict[str, _Cell]) -> tuple[str, ...]:
    """What the user is told of the limits and the multiples among the cells that were read."""
    remarks = []
    limits = [quoted(cell) for cell, each in read.items() if each.is_limit]
    if limits:
        remarks.append(f"a limit or an estimate is read as the number that it names: {listed(limits, 3)}.")
    examples = {each.factor: cell for cell, each in read.items() if each.factor != 1}
    if examples:
        meanings = [f"{quoted(cell)} in {_IN_WORDS[factor]}" for factor, cell in sorted(examples.items())]
        remarks.append(f"read {' and '.join(meanings)}. A number with no such ending stays as it is.")
    return tuple(remarks)


def _times(values: np.ndarray, factors: np.ndarray) -> np.ndarray:
    """The products, without the rounding error by which 4.1 million would fall short of 4,100,000."""
    with np.errstate(over="ignore", invalid="ignore"):
        products = values * factors
        is_whole = (factors != 1) & np.isclose(products, np.rint(products), rtol=1e-14, atol=0)
    return np.where(is_whole, np.rint(products), products)


def _on_one_scale(reading: Reading, has_sign: np.ndarray) -> Reading:
    """A column of percentages in which the numbers without a sign are on the scale of those with one."""
    choices, remark = {}, None
    for mark, values in reading.choices.items():
        is_bare = ~has_sign & np.isfinite(values) & (values != 0)
        if not is_bare.any():
            return reading
        is_percent = _lack_only_the_sign(values, is_bare, values[has_sign])
        choices[mark] = np.where(is_percent, values / 100, values)
        shown = (is_percent if is_percent.any() else is_bare).argmax()
        remark = remark or (
            f"some numbers have no % sign: {values[shown]:g} is read as {choices[mark][shown] * 100:g}%. "
            "If that is wrong, give every cell its sign."
        )
    return replace(reading, choices=choices, remarks=(*reading.remarks, str(remark)))


def _lack_only_the_sign(values: np.ndarray, is_bare: np.ndarray, signed: np.ndarray) -> np.ndarray:
    """Which bare numbers are percentages, as 51 is beside 39%, and not fractions, as 0.51 is."""
    sizes = np.abs(values)
    signed = np.abs(signed[np.isfinite(signed) & (signed != 0)])
    if not len(signed):
        return is_bare & (sizes[is_bare].max() > 1)
    # The two readings are a factor of 100 apart, so a factor of 10 is halfway.
    typical = np.median(signed)
    is_large = is_bare & (sizes > 1)
    large_are_percentages = is_large.any() and np.median(sizes[is_large]) > 10 * typical
    if not large_are_percentages:
        return is_bare & (np.median(sizes[is_bare]) > 10 * typical)
    is_fraction = (sizes < 1) & (sizes / 100 < signed.min() / _FAR_BELOW)
    return is_bare & ~is_fraction
