"""Columns of words: categories, booleans, and the ids and free text that are neither."""

import unicodedata

import numpy as np
import pandas as pd

from learning_to_cover.data.cells import BLANKS, folded, parse_outcome
from learning_to_cover.data.wording import quoted, some


def as_category(name: str, codes: np.ndarray, cells: list[str]) -> tuple[pd.Categorical, list[str]]:
    """A column from its distinct `cells`, with sorted levels, and a note on spellings that were joined."""
    counts = np.bincount(codes, minlength=len(cells))
    filled = [i for i, cell in enumerate(cells) if cell.casefold() not in BLANKS]
    spelled = {i: unicodedata.normalize("NFC", cells[i]) for i in filled}
    notes = []
    if is_boolean(cells):
        level = {i: "yes" if parse_outcome(cells[i]) else "no" for i in filled}
    else:
        commonest: dict[str, str] = {}
        in_order = sorted(filled, key=lambda i: (-counts[i], spelled[i]))
        level = {i: commonest.setdefault(_key(spelled[i]), spelled[i]) for i in in_order}
        if joined := [
            f"{quoted(spelled[i])} as {quoted(level[i])}" for i in filled if level[i] != spelled[i]
        ]:
            notes.append(f"In {quoted(name)}, read {some(joined, 3)}.")
    levels = sorted(set(level.values()))
    position = {each: i for i, each in enumerate(levels)}
    recoded = np.array([position[level[i]] if i in level else -1 for i in range(len(cells))])
    return pd.Categorical.from_codes(recoded[codes], categories=pd.Index(levels, dtype=object)), notes


def is_boolean(cells: list[str]) -> bool:
    return all(cell.casefold() in BLANKS or parse_outcome(cell) is not None for cell in cells)


def why_not_a_category(values: pd.Categorical) -> str | None:
    levels, filled = values.categories, int(values.notna().sum())
    if len(levels) < min(20, max(5, len(values))):
        return None
    words = np.mean([len(level.split()) for level in levels[:: max(1, len(levels) // 500)]])
    if (words >= 4 and len(levels) > filled / 2) or (words >= 8 and len(levels) > 50):
        return "free text"
    return "an id: nearly every value is different" if len(levels) > 0.9 * filled else None


def _key(text: str) -> str:
    """In a short code, such as the genotypes Aa and aa, case can be the whole meaning."""
    return folded(text).removesuffix(".") if len(text) > 2 else text
