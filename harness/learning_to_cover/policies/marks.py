"""The words for what became of a row, and the marks that the loop keeps for them."""

from collections.abc import Iterable, Mapping

from learning_to_cover.common.errors import InputError
from learning_to_cover.data import is_blank
from learning_to_cover.data.cells import as_text, folded
from learning_to_cover.data.yes_no import is_pending, parse_yes_no
from learning_to_cover.policies.rounds import DROPPED, FAILURE, PENDING, SKIPPED, SUCCESS

# The word that is stored and shown for each mark.
WORDS = {FAILURE: "no", SUCCESS: "yes", SKIPPED: "skip", DROPPED: "drop", PENDING: "pending"}
MARKS = {word: mark for mark, word in WORDS.items()}
ACCEPTED = (
    "yes or no (also y/n, true/false, 1/0), pending for an attempt with no outcome yet, or skip or drop for a "
    "row that was not attempted"
)

# Whether each of the user's own words means a success.
OwnWords = Mapping[str, bool]

_SYNONYMS = {
    "success": SUCCESS,
    "failure": FAILURE,
    "skipped": SKIPPED,
    "not attempted": SKIPPED,
    "dropped": DROPPED,
}


def mark_of(cell: object, own_words: OwnWords | None = None) -> int | None:
    """The mark that an outcome stands for, or None if it is not understood."""
    word = folded(as_text(cell))
    succeeded = parse_yes_no(cell)
    if succeeded is None and own_words:
        succeeded = own_words.get(word)
    if succeeded is not None:
        return SUCCESS if succeeded else FAILURE
    if word in MARKS:
        return MARKS[word]
    return PENDING if is_pending(cell) else _SYNONYMS.get(word)


def with_own_words(known: OwnWords, success: Iterable[str], failure: Iterable[str]) -> dict[str, bool]:
    """The user's words, with those of --success and --failure. A word never changes its meaning."""
    words = dict(known)
    for given, mark in ((success, SUCCESS), (failure, FAILURE)):
        for word in [given] if isinstance(given, str) else given:
            if is_blank(word):
                raise InputError(f"'{word}' is read as a blank cell, so it cannot mean {WORDS[mark]}.")
            meaning = mark_of(word, words)
            if meaning is None or (meaning == PENDING and folded(as_text(word)) not in MARKS):
                words[folded(as_text(word))] = mark == SUCCESS
            elif meaning != mark:
                raise InputError(f"'{word}' already means {WORDS[meaning]}, so it cannot mean {WORDS[mark]}.")
    return words
