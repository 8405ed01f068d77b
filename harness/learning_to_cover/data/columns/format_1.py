"""How columns were read when cards and campaigns of format 1 were made.

A card's fingerprint and a campaign's stored values depend on these rules, so they must not change.
"""

import numpy as np
import pandas as pd

from learning_to_cover.data.columns.categories import as_category, is_boolean
from learning_to_cover.data.columns.dates import written_dates
from learning_to_cover.data.columns.numbers import written_numbers
from learning_to_cover.data.columns.readings import Reading

_FEW_LEVELS = 20
_FEW_LEVELS_IN_SHORT_TABLE = 5
_WORDS_IN_PHRASE = 4
_WORDS_IN_SENTENCE = 8
_MANY_SENTENCES = 50
_SAMPLED_LEVELS = 500
_MOSTLY_DISTINCT = 0.9


def read_at_face_value(
    codes: np.ndarray, cells: list[str], asked: str | None, order: str | None
) -> Reading | pd.Categorical | None:
    """Text with each cell standing for itself, or None if it is not of the kind that was asked for."""
    if asked == "number":
        return written_numbers(codes, cells, insist=True)
    if asked == "date":
        return written_dates(codes, cells, order, insist=True)
    reading = None
    if not asked and not is_boolean(cells):
        reading = written_numbers(codes, cells, insist=False) or written_dates(
            codes, cells, order, insist=False
        )
    return reading or as_category("", codes, cells)[0]


def why_left_out(values: pd.Categorical) -> str | None:
    """The reason for which a column of words was no feature, if it was none."""
    levels = values.categories
    filled = int(values.notna().sum())
    if len(levels) < np.clip(len(values), _FEW_LEVELS_IN_SHORT_TABLE, _FEW_LEVELS):
        return None
    step = max(1, len(levels) // _SAMPLED_LEVELS)
    words = np.mean([len(level.split()) for level in levels[::step]])
    are_phrases = words >= _WORDS_IN_PHRASE and len(levels) > filled / 2
    are_sentences = words >= _WORDS_IN_SENTENCE and len(levels) > _MANY_SENTENCES
    if are_phrases or are_sentences:
        return "free text"
    return "an id" if len(levels) > _MOSTLY_DISTINCT * filled else None
