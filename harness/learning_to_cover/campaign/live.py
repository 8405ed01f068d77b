"""A live campaign: the loop, with a user's index labels and checks on what they tell it."""

import os
import warnings
from collections.abc import Hashable, Iterable, Mapping
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from learning_to_cover.campaign import state as saved
from learning_to_cover.campaign.offline import with_offline
from learning_to_cover.campaign.state import WORDS, State
from learning_to_cover.campaign.status import CampaignStatus, status_of
from learning_to_cover.common.errors import InputError, ShortfallWarning
from learning_to_cover.common.progress import log
from learning_to_cover.common.seeds import stream
from learning_to_cover.common.text import listed
from learning_to_cover.data import Pool, load_pool, parse_outcome
from learning_to_cover.learning.candidates import Candidates
from learning_to_cover.learning.learner import Learner
from learning_to_cover.learning.models import BUILT_IN, learner_for
from learning_to_cover.learning.trainer import Trainer
from learning_to_cover.learning.whitelist import EXHAUSTED
from learning_to_cover.policies.calibrated import Calibrated
from learning_to_cover.policies.loop import DROPPED, SKIPPED, Loop
from learning_to_cover.policies.policy import Goal

_OTHER_WORDS = {"success": 1, "failure": 0, "skipped": SKIPPED, "not attempted": SKIPPED, "dropped": DROPPED}
ACCEPTED = "yes or no (also y/n, true/false, 1/0), or skip or drop for a row that was not attempted"


def mark_of(cell: object) -> int | None:
    """The mark that an outcome stands for, or None if it is not understood."""
    if (outcome := parse_outcome(cell)) is not None:
        return int(outcome)
    word = " ".join(str(cell).casefold().split())
    return WORDS.index(word) if word in WORDS else _OTHER_WORDS.get(word)


class Campaign:
    """Reach `target` successes within `periods` rounds, missing with probability at most `risk`.

    It runs the calibrated policy, in the same loop as the simulations of `run_study`.

    Args:
        features: the candidates, with no labels and a unique index.
        model: "forest", "logistic", "package.module:Name" or a scikit-learn classifier.
        offline: features of rows attempted before the campaign, which are not among the candidates.
        offline_outcomes: their outcomes, with the same index. They train the model and do not count
            toward the target. It does not matter how those rows were chosen.

    >>> from learning_to_cover import load_pool
    >>> table = load_pool("digits")
    >>> outcomes = pd.Series(table.labels)
    >>> campaign = Campaign(table.features, target=100, periods=3, risk=0.05, seed=0)
    >>> while not campaign.done:
    ...     batch = campaign.ask()
    ...     campaign.tell(outcomes.loc[batch])
    >>> campaign.status().reached
    True
    """

    def __init__(
        self,
        features: pd.DataFrame | Pool,
        target: int,
        periods: int = 3,
        risk: float = 0.05,
        seed: int = 0,
        *,
        model: Any = "forest",
        offline: pd.DataFrame | None = None,
        offline_outcomes: pd.Series | None = None,
    ) -> None:
        goal = Goal.checked(target, periods, risk)
        stream(seed)
        self._learner: Learner | None = learner_for(model)
        if not isinstance(features, pd.DataFrame | Pool):
            raise InputError(f"features must be a pandas DataFrame, not {type(features).__name__}.")
        if isinstance(features, pd.DataFrame) and not features.index.is_unique:
            repeated = features.index[features.index.duplicated()].unique()
            raise InputError(
                f"The index of features repeats {listed(repeated)}. Give each row its own label."
            )
        pool = features if isinstance(features, Pool) else load_pool(features, labelled=False)
        if goal.target > len(pool):
            raise InputError(
                f"The target is {goal.target:,} successes, and there are {len(pool):,} candidates. Lower it."
            )
        for note in pool.notes:
            log.warning(note)
        typed, outcomes = with_offline(pool, offline, offline_outcomes)
        loop = Loop(len(pool), goal, Calibrated())
        self._state = State(
            pool.name, pool.ids, typed, outcomes, loop, int(seed), self._learner.name, list(pool.notes)
        )

    @property
    def done(self) -> bool:
        """The target is met, or the rounds or the candidates have run out."""
        return self._state.loop.done

    def ask(self) -> pd.Index:
        """The index labels of the rows to attempt now. It gives the same batch until `tell`.

        Warns with `ShortfallWarning` when the last batch cannot offer the confidence asked for.
        """
        state = self._state
        if self.done:
            raise InputError(f"There is no further batch. {self.status()}")
        if (batch := state.loop.pending) is None:
            if self._learner is None:
                raise InputError(
                    f"This campaign uses the model {state.model}, and opening a campaign never runs code. "
                    "Name it again, with --model or with Campaign.load(path, model=...)."
                )
            pool = Candidates.from_features(state.features, size=len(state.ids))
            batch = state.loop.ask(Trainer(pool, self._learner, state.seed, state.offline))
            if EXHAUSTED in batch.events:
                warnings.warn(batch.reason, ShortfallWarning, stacklevel=2)
        return state.ids[batch.rows]

    def tell(
        self,
        outcomes: pd.Series | Mapping[Any, Any],
        *,
        skipped: Iterable[Hashable] = (),
        dropped: Iterable[Hashable] = (),
    ) -> None:
        """Record what became of every row of the batch. After an error, nothing is recorded.

        Args:
            outcomes: True or False by index label, in any order.
            skipped: rows not attempted, which may be offered again.
            dropped: rows not attempted, which will not be.
        """
        state = self._state
        if state.loop.pending is None:
            raise InputError(
                "No batch is waiting for outcomes. Call ask() first, or correct() to change one."
            )
        marks = _marks(outcomes, dict.fromkeys(skipped, SKIPPED), dict.fromkeys(dropped, DROPPED))
        asked = state.ids[state.loop.pending.rows]
        if strangers := [label for label in marks if label not in asked]:
            raise InputError(f"Not in the batch: {listed(strangers)}. Tell only the rows that ask() gave.")
        if missing := [label for label in asked if label not in marks]:
            raise InputError(
                f"No outcome for {listed(missing)}. Name rows not attempted in skipped or dropped."
            )
        state.loop.tell(np.array([marks[label] for label in asked]))

    def correct(self, outcomes: pd.Series | Mapping[Any, Any], *, replan: bool = False) -> None:
        """Change outcomes that were already told. Besides True and False, "skip" and "drop" are understood.

        A batch that was already asked for stands, since its attempts may have begun. With `replan` it is
        given up, and the next `ask` chooses one from the corrected outcomes.
        """
        state, marks = self._state, _marks(outcomes)
        rows = dict(zip(marks, state.ids.get_indexer(list(marks)).tolist(), strict=True))
        if strangers := [label for label, row in rows.items() if state.loop.round_of(row) is None]:
            raise InputError(f"No outcome was told for {listed(strangers)}, so there is none to correct.")
        if replan:
            state.loop.pending = None
            if state.sheets:
                del state.sheets["files"][len(state.loop.rounds) :]
        for label, row in rows.items():
            state.loop.correct(row, marks[label])

    def status(self) -> CampaignStatus:
        """Where things stand, with the reason for each batch's size."""
        return status_of(self._state.loop)

    def history(self) -> pd.DataFrame:
        """A row for each told outcome, by index label: its `period`, and its `outcome` (yes, no, skip or drop)."""
        told = [
            (row, period, WORDS[mark])
            for period, each in enumerate(self._state.loop.rounds, start=1)
            for row, mark in zip(each.batch.rows, each.marks, strict=True)
        ]
        table = pd.DataFrame(told, columns=["row", "period", "outcome"])
        return table.set_index(self._state.ids[table.pop("row").to_numpy(dtype=np.intp)])

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the whole campaign as one JSON file, atomically. In a folder, that is campaign.json.

        An earlier save of this campaign is replaced. A save that is further on, or any other file, is refused.
        """
        is_folder = os.fspath(path).endswith(("/", os.sep))
        file = Path(path, saved.FILE_NAME) if is_folder else saved.file_of(Path(path))
        if file.exists() and file.stat().st_size:
            try:
                there = saved.load(file)
            except InputError:
                raise InputError(f"{file} exists and is not a saved campaign. Choose another path.") from None
            mine = self._state
            if (there.seed, there.loop.goal) != (mine.seed, mine.loop.goal) or not there.ids.equals(mine.ids):
                raise InputError(f"{file} holds another campaign. Choose another path.")
            if len(there.loop.rounds) > len(mine.loop.rounds):
                raise InputError(
                    f"{file} holds the outcomes of more rounds, which saving would lose. Go on from it with "
                    "Campaign.load(), or choose another path."
                )
        file.parent.mkdir(parents=True, exist_ok=True)
        saved.save(self._state, file)

    @classmethod
    def load(cls, path: str | os.PathLike[str], *, model: Any = None) -> Self:
        """Open a saved campaign. It runs no code, so a model of your own must be passed again."""
        campaign = cls.__new__(cls)
        campaign._state = state = saved.load(saved.file_of(Path(path)))
        if model is None and state.model in BUILT_IN:
            model = state.model
        campaign._learner = None if model is None else learner_for(model)
        if campaign._learner:
            if campaign._learner.name != state.model:
                log.warning(f"The model was {state.model}, and is {campaign._learner.name} from now on.")
            state.model = campaign._learner.name
        return campaign


def _marks(outcomes: pd.Series | Mapping[Any, Any], *others: Mapping[Any, int]) -> dict[Any, int]:
    if not isinstance(outcomes, pd.Series | Mapping):
        raise InputError(
            f"outcomes must be a Series indexed by the batch's labels, not {type(outcomes).__name__}."
        )
    pairs = [(label, mark_of(value)) for label, value in outcomes.items()]
    if unread := [label for label, mark in pairs if mark is None]:
        raise InputError(f"Blank or unreadable outcome for {listed(unread)}. Give True or False.")
    marks: dict[Any, int] = {}
    for label, mark in [*pairs, *(pair for other in others for pair in other.items())]:
        if label in marks:
            raise InputError(f"{listed([label])} is told twice. Give each row one outcome.")
        marks[label] = mark or 0
    return marks
