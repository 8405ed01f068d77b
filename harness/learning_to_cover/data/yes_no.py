"""Yes and no as spreadsheets in other languages write them, and the words for an outcome still to come.

These words are read in outcomes only. In a feature they stay as typed, since SI or SIM may be a code.
"""

import re
import unicodedata

from learning_to_cover.data.cells import as_text, folded, parse_outcome

# No single letters: s could be sí or skip, and o could be oui or a zero.
_YES = {"ja", "oui", "si", "sim", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar"}
_NO = {"nein", "non", "nao", "nee", "neen", "falsch", "faux", "falso", "onwaar"}
# Only words that cannot be a final outcome: "open", "unknown" and "no reply" may be one.
_PENDING = {
    "pending",
    "awaiting",
    "waiting",
    "in progress",
    "ongoing",
    "not yet",
    "undecided",
    "tbd",
    "tba",
    "tbc",
}
_PENDING |= {"under review", "in review", "to be determined", "to be confirmed", "not yet known"}
_PENDING |= {"ausstehend", "en attente", "en cours", "pendiente", "pendente", "in attesa", "in afwachting"}


def word_key(cell: object) -> str:
    """The form in which outcome words are compared: case, spacing, accents and Unicode form aside."""
    letters = unicodedata.normalize("NFD", folded(as_text(cell)))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def is_pending(cell: object) -> bool:
    """Whether a cell says that the outcome is still to come: pending, TBD, awaiting reply and the like."""
    words = re.findall(r"\w+", word_key(cell).replace("_", " ").replace(".", ""))
    if words[:1] in (["pending"], ["awaiting"]):
        return True
    return " ".join(words) in _PENDING


def parse_yes_no(cell: object) -> bool | None:
    """Read what `parse_outcome` does, and German, French, Spanish, Portuguese, Italian and Dutch too."""
    word = word_key(cell)
    if word in _YES:
        return True
    if word in _NO:
        return False
    return parse_outcome(cell)
