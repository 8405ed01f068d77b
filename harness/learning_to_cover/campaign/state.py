"""Everything that a campaign knows."""

from dataclasses import dataclass, field

import pandas as pd

from learning_to_cover.campaign.sheets import Sheets
from learning_to_cover.learning.candidates import Outcomes, Rows
from learning_to_cover.policies.loop import Loop
from learning_to_cover.policies.stakes.terms import PLAIN_TERMS, Terms


@dataclass(eq=False)
class State:
    """A campaign's data. A row is a position among the candidates, and an id is the user's name for it.

    Attributes:
        name: The name of the table.
        ids: The id of each candidate.
        features: A row for each candidate, and then one for each offline attempt.
        offline: The outcomes of the offline attempts, which were made before the campaign.
        loop: The goal, the recorded rounds and the waiting batch.
        seed: The root of every random stream.
        model: The name of the model.
        notes: What was noticed when the table was read.
        sheets: What is kept about the batch files. A campaign made in Python has none.
        terms: The costs, and the values or the customers. The loop holds their `stakes`.
        column_names: The columns of coordinates and of an edge list that the user named, by option. Those of
            added candidates are looked for under the same names.
    """

    name: str
    ids: pd.Index
    features: pd.DataFrame
    offline: Outcomes
    loop: Loop
    seed: int
    model: str
    notes: list[str]
    sheets: Sheets | None = None
    terms: Terms = PLAIN_TERMS
    column_names: dict[str, str] = field(default_factory=dict)

    @property
    def recorded_periods(self) -> int:
        """The number of rounds whose outcomes are recorded."""
        return len(self.loop.rounds)

    @property
    def next_period(self) -> int:
        """The round of the waiting batch, or of the next one to be chosen. Rounds count from 1."""
        return self.recorded_periods + 1

    @property
    def waiting_rows(self) -> list[int]:
        """The rows of the waiting batch, in its order. There are none if no batch waits."""
        if self.loop.waiting is None:
            return []
        return self.loop.waiting.rows.tolist()

    def batches(self) -> list[Rows]:
        """The rows of every batch asked for, the waiting one last."""
        batches = [recorded.batch.rows for recorded in self.loop.rounds]
        if self.loop.waiting:
            batches.append(self.loop.waiting.rows)
        return batches

    def id_text(self, row: int) -> str:
        """A row's id, as a batch file shows it."""
        return str(self.ids[row])

    def rows_by_id(self, *batches: Rows) -> dict[str, int]:
        """The rows of these batches, each under its id as a batch file shows it."""
        found = {}
        for rows in batches:
            for label, row in zip(self.ids[rows], rows.tolist(), strict=True):
                found[str(label)] = row
        return found
