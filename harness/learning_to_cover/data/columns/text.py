"""Columns of free text, such as titles and abstracts: how to tell one, and what its words are."""

import re
import unicodedata
from functools import cache

import numpy as np
import pandas as pd

from learning_to_cover.data.cells import BLANKS

# Among a pool's features, this type marks a column as text.
TEXT_DTYPE = pd.StringDtype("python")
LIKE_ADDRESSES = "like addresses: short phrases of names and numbers"

# Free text is phrases that seldom repeat, or many different sentences.
_WORDS_IN_PHRASE = 4
_WORDS_IN_SENTENCE = 8
_MANY_SENTENCES = 50
_SAMPLED_LEVELS = 500
# Nearly every address has a house number or a postcode, and most of its other words are names.
_MOSTLY_NUMBERED = 0.9
_MOST_LOWER_CASE = 1 / 3
_DIGIT = re.compile(r"\d")

# Scripts that put no space between words, and about how many characters make one of their words.
_CHINESE_AND_JAPANESE = "\u3005\u3041-\u30fa\u30fc-\u30ff\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff"
_THAI_LAO_TIBETAN_BURMESE_KHMER = "\u0e00-\u109f\u1780-\u17ff"
_CHARACTERS_IN_WORD = {_CHINESE_AND_JAPANESE: 2, _THAI_LAO_TIBETAN_BURMESE_KHMER: 5}
_UNSPACED_RUN = re.compile(f"[{_CHINESE_AND_JAPANESE}{_THAI_LAO_TIBETAN_BURMESE_KHMER}]+")
_ASCII_WORD = re.compile(r"[a-z0-9]+")
_END_OF_LIVING_SCRIPTS = 0x20000


def is_text(values: pd.Series | pd.api.extensions.ExtensionArray | np.ndarray) -> bool:
    """Whether a feature is of the kind `text`."""
    return values.dtype.name == TEXT_DTYPE.name


def as_text_column(codes: np.ndarray, cells: list[str]) -> pd.api.extensions.ExtensionArray:
    """A column from its distinct `cells`. Line breaks and spacing depend on how a file was saved, so they go."""
    texts = [" ".join(unicodedata.normalize("NFC", cell).split()) for cell in cells]
    known = [None if text.casefold() in BLANKS else text for text in texts]
    return pd.array(known, dtype=TEXT_DTYPE).take(codes)


def kind_of_phrases(values: pd.Categorical) -> str | None:
    """'text' or 'addresses' for a column of many different phrases, and None for any other."""
    levels = values.categories
    sample = levels[:: max(1, len(levels) // _SAMPLED_LEVELS)]
    words = np.mean([_length_in_words(level) for level in sample])
    seldom_repeat = len(levels) > values.notna().sum() / 2
    if words >= _WORDS_IN_SENTENCE and (seldom_repeat or len(levels) > _MANY_SENTENCES):
        return "text"
    if words < _WORDS_IN_PHRASE or not seldom_repeat:
        return None
    return "addresses" if _are_like_addresses(sample) else "text"


def _are_like_addresses(phrases: pd.Index) -> bool:
    numbered = np.mean([_DIGIT.search(phrase) is not None for phrase in phrases])
    lower_case = np.mean([word.islower() for phrase in phrases for word in phrase.split()])
    return bool(numbered >= _MOSTLY_NUMBERED and lower_case <= _MOST_LOWER_CASE)


def _length_in_words(text: str) -> float:
    words: float = len(text.split())
    if text.isascii():
        return words
    unspaced = sum(
        len(re.findall(f"[{script}]", text)) / size for script, size in _CHARACTERS_IN_WORD.items()
    )
    return max(words, unspaced)


def words_of(text: str) -> list[str]:
    """The words of a text, in lower case. Where a script has no spaces, each pair of characters is a word."""
    if text.isascii():
        return _ASCII_WORD.findall(text.lower())
    text = unicodedata.normalize("NFKC", text).casefold()
    words = _any_word().findall(_UNSPACED_RUN.sub(" ", text).replace("_", " "))
    for run in _UNSPACED_RUN.findall(text):
        pairs = [run[start : start + 2] for start in range(len(run) - 1)]
        words += pairs or [run]
    return words


@cache
def _any_word() -> re.Pattern[str]:
    """Letters, digits and marks. Python's own pattern for a word would break a Hindi word at each vowel."""
    characters = map(chr, range(_END_OF_LIVING_SCRIPTS))
    marks = "".join(each for each in characters if unicodedata.category(each).startswith("M"))
    return re.compile(rf"\w[\w{marks}]*")
