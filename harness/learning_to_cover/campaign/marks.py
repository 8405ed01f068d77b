"""The words for what became of a row, and the marks that the loop keeps for them."""

from learning_to_cover.data import parse_outcome
from learning_to_cover.policies.rounds import DROPPED, FAILURE, PENDING, SKIPPED, SUCCESS

# The word that is stored and shown for each mark.
WORDS = {FAILURE: "no", SUCCESS: "yes", SKIPPED: "skip", DROPPED: "drop", PENDING: "pending"}
MARKS = {word: mark for mark, word in WORDS.items()}
ACCEPTED = "yes or no (also y/n, true/false, 1/0), or skip or drop for a row that was not attempted"

_SYNONYMS = {
    "success": SUCCESS,
    "failure": FAILURE,
    "skipped": SKIPPED,
    "not attempted": SKIPPED,
    "dropped": DROPPED,
}


def mark_of(cell: object) -> int | None:
    """The mark that an outcome stands for, or None if it is not understood."""
    succeeded = parse_outcome(cell)
    if succeeded is not None:
        return SUCCESS if succeeded else FAILURE
    word = " ".join(str(cell).casefold().split())
    if word in MARKS:
        return MARKS[word]
    return _SYNONYMS.get(word)
