"""A live campaign in Python: the loop, with a user's index labels and checks on what they tell it."""

import os
import warnings
from collections.abc import Hashable, Iterable, Mapping
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from learning_to_cover.campaign import stored
from learning_to_cover.campaign.engine import Engine
from learning_to_cover.campaign.marks import WORDS, mark_of
from learning_to_cover.campaign.state import State
from learning_to_cover.campaign.status import CampaignStatus, status_html, status_of
from learning_to_cover.common.errors import InputError, ShortfallWarning
from learning_to_cover.common.text import listed
from learning_to_cover.data import Pool
from learning_to_cover.learning.whitelist import EXHAUSTED
from learning_to_cover.policies.policy import Goal
from learning_to_cover.policies.rounds import DROPPED, SKIPPED


class Campaign:
    """A live campaign: ask for a batch, attempt it, and tell the outcomes, until the target is met.

    It runs in the same loop as the simulations of `run_study`.

    Args:
        features: The candidates, with no labels and a unique index.
        target: The successes needed.
        periods: The rounds allowed: 2 or more.
        risk: The accepted probability of missing the target.
        seed: The root of every random stream.
        model: "forest", "logistic", "package.module:Name" or a scikit-learn classifier.
        offline: Features of rows attempted before the campaign, which are not among the candidates.
        offline_outcomes: Their outcomes, with the same index. They train the model and do not count
            toward the target. It does not matter how those rows were chosen.
        policy: "calibrated", whose confidence is an estimate, or "certified", whose confidence is proved.
        expected_rate: A rough guess of the share of candidates that succeed, as 0.05 or "5%". It sizes the
            first batch. A wrong guess costs attempts, and leaves the confidence as it is.

    Raises:
        InputError: A setting is out of range, the target exceeds the candidates, the index repeats a label,
            or the offline rows do not match the candidates' columns or their own outcomes.

    Examples:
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
        policy: str = "calibrated",
        expected_rate: float | str | None = None,
    ) -> None:
        goal = Goal.checked(target, periods, risk, expected_rate)
        self._engine = Engine.begin(
            features,
            goal,
            policy=policy,
            seed=seed,
            model=model,
            offline=offline,
            offline_outcomes=offline_outcomes,
        )

    @property
    def _state(self) -> State:
        return self._engine.state

    @property
    def done(self) -> bool:
        """Whether the target is met, or the rounds or the candidates have run out."""
        return self._state.loop.done

    def ask(self) -> pd.Index:
        """Choose the rows to attempt now. It gives the same batch until `tell`.

        Returns:
            The index labels of the batch.

        Raises:
            InputError: The campaign is done, or it was loaded without the model of your own that it uses.

        Warns:
            ShortfallWarning: The last batch cannot offer the confidence asked for.
        """
        if self.done:
            raise InputError(f"There is no further batch. {self.status()}")
        is_new = self._state.loop.waiting is None
        batch = self._engine.ask()
        if is_new and EXHAUSTED in batch.events:
            warnings.warn(batch.reason, ShortfallWarning, stacklevel=2)
        return self._state.ids[batch.rows]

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
            skipped: Rows not attempted, which may be offered again.
            dropped: Rows not attempted, which will not be.

        Raises:
            InputError: No batch is waiting, an outcome is unreadable, or a row is missing, is told twice
                or is not in the batch.
        """
        state = self._state
        if state.loop.waiting is None:
            raise InputError(
                "No batch is waiting for outcomes. Call ask() first, or correct() to change one."
            )
        marks = _marks_by_label(outcomes, skipped, dropped)
        asked = state.ids[state.loop.waiting.rows]
        not_asked = [label for label in marks if label not in asked]
        if not_asked:
            raise InputError(f"Not in the batch: {listed(not_asked)}. Tell only the rows that ask() gave.")
        missing = [label for label in asked if label not in marks]
        if missing:
            raise InputError(
                f"No outcome for {listed(missing)}. Name rows not attempted in skipped or dropped."
            )
        state.loop.tell(np.array([marks[label] for label in asked]))

    def correct(self, outcomes: pd.Series | Mapping[Any, Any], *, replan: bool = False) -> None:
        """Change outcomes that were already told.

        Args:
            outcomes: True, False, "skip" or "drop" by index label.
            replan: Give up the waiting batch, so that the next `ask` chooses one from the corrected outcomes.
                By default that batch stands, since its attempts may have begun. Giving up either of a
                certified campaign's last two batches ends its proof.

        Raises:
            InputError: An outcome is unreadable, or a row is named twice or has no outcome to correct.
        """
        state = self._state
        marks = _marks_by_label(outcomes)
        positions = state.ids.get_indexer(list(marks)).tolist()
        rows = dict(zip(marks, positions, strict=True))
        never_told = [label for label, row in rows.items() if state.loop.round_of(row) is None]
        if never_told:
            raise InputError(f"No outcome was told for {listed(never_told)}, so there is none to correct.")
        if replan:
            state.loop.give_up_waiting()
            if state.sheets:
                del state.sheets.files[state.recorded_periods :]
        for label, row in rows.items():
            state.loop.correct(row, marks[label])

    def status(self) -> CampaignStatus:
        """Say where the campaign stands.

        Returns:
            The goal, the counts so far, and each round with the reason for its size.
        """
        return status_of(self._state.loop)

    def _repr_html_(self) -> str:
        return status_html(self.status())

    def history(self) -> pd.DataFrame:
        """List the outcomes that were told.

        Returns:
            A row for each, by index label, with its `period` and its `outcome` (yes, no, skip or drop).
            A row that was skipped and offered again appears once for each round.
        """
        told = []
        for period, recorded in enumerate(self._state.loop.rounds, start=1):
            for row, mark in zip(recorded.batch.rows, recorded.marks, strict=True):
                told.append((row, period, WORDS[mark]))
        table = pd.DataFrame(told, columns=["row", "period", "outcome"])
        rows = table.pop("row").to_numpy(dtype=np.intp)
        return table.set_index(self._state.ids[rows])

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the whole campaign as one JSON file, atomically. An earlier save of it is replaced.

        Args:
            path: The file. Given a folder, or a path that ends in a slash, it is campaign.json in there.

        Raises:
            InputError: The path holds a save that is further on, or any other file; or the index labels
                are not text, numbers, times or tuples.
        """
        ends_in_slash = os.fspath(path).endswith(("/", os.sep))
        file = Path(path, stored.FILE_NAME) if ends_in_slash else stored.file_of(Path(path))
        if file.exists() and file.stat().st_size > 0:
            _check_replaceable(file, self._state)
        file.parent.mkdir(parents=True, exist_ok=True)
        stored.save(self._state, file)

    @classmethod
    def load(cls, path: str | os.PathLike[str], *, model: Any = None) -> Self:
        """Open a saved campaign. Nothing in the file is run as code.

        Args:
            path: The file, or the folder that holds campaign.json.
            model: The model from now on. A model of your own must be passed again before a batch is chosen.

        Returns:
            The campaign as it was saved, with the same waiting batch.

        Raises:
            InputError: The file is missing, is damaged or comes from a later version, or the model is unknown.
        """
        campaign = cls.__new__(cls)
        campaign._engine = Engine.load(Path(path), model)
        return campaign


def _check_replaceable(file: Path, state: State) -> None:
    """Refuse a file that is anything but an earlier save of this campaign."""
    try:
        saved = stored.load(file)
    except InputError:
        raise InputError(f"{file} exists and is not a saved campaign. Choose another path.") from None
    same_settings = saved.seed == state.seed and saved.loop.goal == state.loop.goal
    same_policy = saved.loop.policy_name == state.loop.policy_name
    if not (same_settings and same_policy and saved.ids.equals(state.ids)):
        raise InputError(f"{file} holds another campaign. Choose another path.")
    if saved.recorded_periods > state.recorded_periods:
        raise InputError(
            f"{file} holds the outcomes of more rounds, which saving would lose. Go on from it with "
            "Campaign.load(), or choose another path."
        )


def _marks_by_label(
    outcomes: pd.Series | Mapping[Any, Any],
    skipped: Iterable[Hashable] = (),
    dropped: Iterable[Hashable] = (),
) -> dict[Any, int]:
    """The one mark of each row that the user names."""
    if not isinstance(outcomes, pd.Series | Mapping):
        raise InputError(
            f"outcomes must be a Series indexed by the batch's labels, not {type(outcomes).__name__}."
        )
    told = []
    unreadable = []
    for label, outcome in outcomes.items():
        mark = mark_of(outcome)
        if mark is None:
            unreadable.append(label)
        else:
            told.append((label, mark))
    if unreadable:
        raise InputError(f"Blank or unreadable outcome for {listed(unreadable)}. Give True or False.")
    told.extend(dict.fromkeys(skipped, SKIPPED).items())
    told.extend(dict.fromkeys(dropped, DROPPED).items())

    marks: dict[Any, int] = {}
    for label, mark in told:
        if label in marks:
            raise InputError(f"{label} is told twice. Give each row one outcome.")
        marks[label] = mark
    return marks
