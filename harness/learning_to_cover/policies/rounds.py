"""A batch with what became of each of its rows."""

from dataclasses import dataclass

import numpy as np

from learning_to_cover.learning.candidates import Outcomes, Rows
from learning_to_cover.policies.policy import Batch, no_rows

# A skipped row goes back to the pool, and a dropped row leaves it. A pending row was attempted, and its outcome
# is not yet known.
FAILURE, SUCCESS, SKIPPED, DROPPED, PENDING = range(5)
NOT_ATTEMPTED = (SKIPPED, DROPPED)


@dataclass(eq=False)
class Round:
    """A batch and a mark for each of its rows."""

    batch: Batch
    marks: Rows

    @classmethod
    def empty(cls) -> "Round":
        return cls(Batch(no_rows()), no_rows())

    @property
    def attempted(self) -> Rows:
        """The rows that were attempted, whether settled or pending."""
        return self.batch.rows[~np.isin(self.marks, NOT_ATTEMPTED)]

    @property
    def settled(self) -> Rows:
        """The rows whose outcomes are known."""
        return self.batch.rows[self.marks <= SUCCESS]

    @property
    def outcomes(self) -> Outcomes:
        """Whether each of the settled rows succeeded."""
        return self.marks[self.marks <= SUCCESS] == SUCCESS

    @property
    def pending(self) -> Rows:
        return self.batch.rows[self.marks == PENDING]

    def mark_of(self, row: int) -> int:
        return int(self.marks[self.batch.rows == row][0])  # A batch drawn with replacement may hold it twice.
