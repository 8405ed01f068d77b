"""A live campaign in Python: the loop, with a user's index labels and checks on what they tell it."""

import os
import warnings
from collections.abc import Hashable, Iterable, Mapping
from pathlib import Path
from typing import Any, Self

import pandas as pd

from learning_to_cover.campaign.engine import Engine
from learning_to_cover.campaign.promise import skipping_warning
from learning_to_cover.campaign.saving import save_safely
from learning_to_cover.campaign.state import State
from learning_to_cover.campaign.status import CampaignStatus, status_html
from learning_to_cover.campaign.told import (
    history_of,
    marks_by_label,
    marks_of_batch,
    marks_of_candidates,
    marks_of_told_rows,
)
from learning_to_cover.common.errors import InputError, ShortfallWarning
from learning_to_cover.data import Pool
from learning_to_cover.learning.whitelist import EXHAUSTED, OVER_CAPACITY
from learning_to_cover.policies.stakes.options import Amounts, StakesOptions, TableSource


class Campaign:
    """A live campaign: ask for a batch, attempt it, and tell the outcomes, until the target is met.

    It runs in the same loop as the simulations of `run_study`.

    Args:
        features: The candidates, with no labels and a unique index.
        target: The successes needed, or with values or customers their total. "10%" is a share of all.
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
        capacity: The most attempts in one round. Earlier rounds grow if the last could not hold the rest.
        cost: What each attempt costs, as a column's name or a Series. The total cost is then kept low.
        value: What each success brings, likewise. The target is then a total of it.
        covers: An edge list with the columns facility and customer. The target then counts customers.
        customers: A table of customers with their coordinates, in place of `covers`.
        radius: How far a facility reaches, in km. It goes with `customers`.
        weight: The column of `covers` or `customers` that says how much each customer counts.
        **columns: Columns that lack their usual names: `facility`, `customer`, `latitude`, `longitude`,
            `customer_latitude` and `customer_longitude`.

    Raises:
        InputError: A setting is out of range, the target exceeds the candidates, the index repeats a label,
            the capacity and the rounds cannot give the target, a cost, value or customer is bad, or the
            offline rows do not match the candidates' columns or their own outcomes.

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
        target: float | str,
        periods: int = 3,
        risk: float = 0.05,
        seed: int = 0,
        *,
        model: Any = "forest",
        offline: pd.DataFrame | None = None,
        offline_outcomes: pd.Series | None = None,
        policy: str = "calibrated",
        expected_rate: float | str | None = None,
        capacity: int | None = None,
        cost: Amounts | None = None,
        value: Amounts | None = None,
        covers: TableSource | None = None,
        customers: TableSource | None = None,
        radius: float | None = None,
        weight: str | None = None,
        **columns: str,
    ) -> None:
        self._engine = Engine.begin(
            features,
            StakesOptions(cost, value, covers, customers, radius, weight, **columns),
            target=target,
            periods=periods,
            risk=risk,
            expected_rate=expected_rate,
            capacity=capacity,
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
        """Whether the target is met, or the rounds or the candidates have run out. Rows may still be pending."""
        return self._state.loop.done

    def ask(self) -> pd.Index:
        """Choose the rows to attempt now. It gives the same batch until `tell`.

        Returns:
            The index labels of the batch.

        Raises:
            InputError: The campaign is done, or it was loaded without the model of your own that it uses.

        Warns:
            ShortfallWarning: The pool or the capacity cannot offer the confidence asked for.
        """
        if self.done:
            raise InputError(f"There is no further batch. {self.status()}")
        is_new = self._state.loop.waiting is None
        batch = self._engine.ask()
        if is_new and (EXHAUSTED in batch.events or OVER_CAPACITY in batch.events):
            warnings.warn(batch.reason, ShortfallWarning, stacklevel=2)
        return self._state.ids[batch.rows]

    def tell(
        self,
        outcomes: pd.Series | Mapping[Any, Any],
        *,
        skipped: Iterable[Hashable] = (),
        dropped: Iterable[Hashable] = (),
        pending: Iterable[Hashable] = (),
    ) -> None:
        """Record what became of every row of the batch. After an error, nothing is recorded.

        Args:
            outcomes: True or False by index label, in any order. "skip", "drop" and "pending" also do.
            skipped: Rows not attempted, which may be offered again.
            dropped: Rows not attempted, which will not be.
            pending: Rows attempted, whose outcomes are not yet known. Settle them later with `correct`.

        Raises:
            InputError: No batch is waiting, an outcome is unreadable, or a row is missing, is told twice
                or is not in the batch.

        Warns:
            ShortfallWarning: Many rows of a batch that was drawn at random are skipped or dropped.
        """
        state = self._state
        marks = marks_of_batch(state, marks_by_label(outcomes, skipped, dropped, pending))
        state.loop.tell(marks)
        warning = skipping_warning(state.loop, state.recorded_periods)
        if warning:
            warnings.warn(warning, ShortfallWarning, stacklevel=2)

    def correct(self, outcomes: pd.Series | Mapping[Any, Any], *, replan: bool = False) -> None:
        """Settle pending rows, or change outcomes that were already told.

        Args:
            outcomes: True, False, "skip", "drop" or "pending" by index label.
            replan: Give up the waiting batch, so that the next `ask` chooses one from the corrected outcomes.
                By default that batch stands, since its attempts may have begun. Giving up either of a
                certified campaign's last two batches ends its proof.

        Raises:
            InputError: An outcome is unreadable, or a row is named twice or has no outcome to correct.
        """
        marks = marks_of_told_rows(self._state, marks_by_label(outcomes))
        self._engine.correct(marks, replan=replan)

    def record(self, outcomes: pd.Series | Mapping[Any, Any]) -> None:
        """Record attempts that were made outside any batch. After an error, nothing is recorded.

        They count toward the target and train the model. They are never taken for a random draw.

        Args:
            outcomes: True, False or "pending" by index label. "drop" takes a candidate out of the pool.

        Raises:
            InputError: An outcome is unreadable, or a row is no candidate, is in the waiting batch or already
                has an outcome.
        """
        self._engine.record(marks_of_candidates(self._state, marks_by_label(outcomes)))

    def amend(
        self,
        *,
        target: float | str | None = None,
        periods: int | None = None,
        risk: float | None = None,
        capacity: int | str | None = None,
    ) -> None:
        """Change the goal, even after the last round. Every outcome is kept, and a waiting batch stands.

        Args:
            target: The successes or the total needed in all, or a share such as "10%".
            periods: The rounds allowed in all, with those already played.
            risk: The accepted probability of missing the target.
            capacity: The most attempts in one round, or "none" to lift the limit.

        Raises:
            InputError: No setting is given or one is out of range, more rounds than that are already out, or
                the candidates or the capacity cannot give the target.
        """
        self._engine.amend(target=target, periods=periods, risk=risk, capacity=capacity)

    def add(
        self,
        features: pd.DataFrame | Pool,
        *,
        cost: Amounts | None = None,
        value: Amounts | None = None,
        covers: TableSource | None = None,
        **columns: Any,
    ) -> None:
        """Bring in new candidates, which later batches may hold. After an error, none is added.

        Args:
            features: The new candidates, with index labels of their own. It needs each column that the model
                learns from, which is read as the campaign's was. Other columns are ignored.
            cost: Their costs, as a column's name or a Series. By default the campaign's column is read.
            value: Their values, likewise.
            covers: Their edges, if the campaign began with an edge list. It may bring new customers.
            **columns: `facility`, `customer`, `weight`, `latitude` or `longitude`, if named otherwise than before.

        Raises:
            InputError: The table is empty, a column is missing or unreadable, or a label is repeated.
        """
        self._engine.add(features, StakesOptions(cost, value, covers, **columns))

    def status(self) -> CampaignStatus:
        """Say where the campaign stands.

        Returns:
            The goal, the counts so far, and each round with the reason for its size.
        """
        return self._engine.status()

    def _repr_html_(self) -> str:
        return status_html(self.status())

    def history(self) -> pd.DataFrame:
        """List the outcomes that were told.

        Returns:
            A row for each, by index label, with its `period` and its `outcome` (yes, no, skip, drop or pending).
            Attempts made outside any batch come first, as period 0.
            A row that was skipped and offered again appears once for each round.
        """
        return history_of(self._state)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the whole campaign as one JSON file, atomically. An earlier save of it is replaced.

        Args:
            path: The file. Given a folder, or a path that ends in a slash, it is campaign.json in there.

        Raises:
            InputError: The path holds a save that is further on, or any other file; or the index labels
                are not text, numbers, times or tuples.
        """
        save_safely(self._state, path)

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
