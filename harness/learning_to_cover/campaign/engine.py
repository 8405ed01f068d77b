"""Beginning, opening, asking and changing a campaign: what `Campaign` and a campaign's folder share."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from learning_to_cover.campaign import stored
from learning_to_cover.campaign.added_terms import names_to_remember
from learning_to_cover.campaign.additions import add_candidates
from learning_to_cover.campaign.gains import rests_on_pending
from learning_to_cover.campaign.goals import amended_goal, capacity_warning, require_room
from learning_to_cover.campaign.state import State
from learning_to_cover.campaign.status import CampaignStatus, status_of
from learning_to_cover.campaign.targets import target_meant
from learning_to_cover.common.checks import warn_of_high_risk
from learning_to_cover.common.errors import InputError
from learning_to_cover.common.progress import log
from learning_to_cover.common.seeds import stream
from learning_to_cover.common.text import counted, listed
from learning_to_cover.data import Pool, load_pool
from learning_to_cover.data.offline import with_offline
from learning_to_cover.learning.candidates import Candidates
from learning_to_cover.learning.learner import Learner, one_class
from learning_to_cover.learning.models import BUILT_IN, learner_for
from learning_to_cover.learning.trainer import Trainer
from learning_to_cover.learning.whitelist import ONE_CLASS
from learning_to_cover.policies.calibrated.open_rows import chance_from_pending
from learning_to_cover.policies.changes import NewModel
from learning_to_cover.policies.loop import Loop
from learning_to_cover.policies.named import live_policy, require_handled
from learning_to_cover.policies.policy import Batch, Goal
from learning_to_cover.policies.rounds import SKIPPED
from learning_to_cover.policies.stakes.options import StakesOptions
from learning_to_cover.policies.stakes.reading import read_terms
from learning_to_cover.policies.stakes.terms import Terms


@dataclass(eq=False)
class Engine:
    """A campaign's state, with the model that chooses its batches.

    Attributes:
        state: All that is saved.
        learner: The model. It is None if the campaign uses a model of the user's that was not named again.
    """

    state: State
    learner: Learner | None

    @classmethod
    def begin(
        cls,
        features: pd.DataFrame | Pool,
        stakes: StakesOptions,
        *,
        target: float | str,
        periods: int,
        risk: float,
        expected_rate: float | str | None,
        capacity: int | None,
        policy: str,
        seed: int,
        model: Any,
        offline: pd.DataFrame | None,
        offline_outcomes: pd.Series | None,
    ) -> Self:
        """Check the arguments of `Campaign`, and begin a campaign that has no batch yet."""
        stream(seed)  # This refuses a bad seed now, and not at the first batch.
        built_policy = live_policy(policy)
        learner = learner_for(model)
        pool = _as_pool(features)
        terms = _terms_of(pool, stakes, offline)
        require_handled(policy, terms.stakes, is_live=True)
        is_total = not terms.stakes.counts_successes
        meant = target_meant(target, terms, len(pool))
        goal = Goal.checked(meant, periods, risk, expected_rate, capacity, is_total=is_total)
        warn_of_high_risk(goal.risk)
        if not is_total and goal.target > len(pool):
            raise InputError(
                f"The target is {goal.target:,} successes, and there are {len(pool):,} candidates. Lower it."
            )
        loop = Loop(len(pool), goal, built_policy, policy_name=policy, stakes=terms.stakes)
        require_room(loop, goal, terms)
        _warn_of_capacity(loop)
        for note in pool.notes:
            log.warning(note)
        all_features, earlier_outcomes = with_offline(pool, offline, offline_outcomes)
        state = State(
            name=pool.name,
            ids=pool.ids,
            features=all_features,
            offline=earlier_outcomes,
            loop=loop,
            seed=int(seed),
            model=learner.name,
            notes=list(pool.notes),
            terms=terms,
            column_names=names_to_remember(stakes),
        )
        return cls(state, learner)

    @classmethod
    def load(cls, path: Path, model: Any = None) -> Self:
        """Open a campaign's file or folder. A model of the user's is built only if `model` names it."""
        state = stored.load(stored.file_of(path))
        if model is None and state.model in BUILT_IN:
            model = state.model
        if model is None:
            return cls(state, learner=None)
        learner = learner_for(model)
        if learner.name != state.model:
            log.warning(f"The model was {state.model}, and is {learner.name} from now on.")
            state.model = learner.name
            state.loop.changes.append(NewModel(state.loop.period_out, learner.name))
        return cls(state, learner)

    def ask(self) -> Batch:
        """The waiting batch. If there is none, the model is retrained and chooses one."""
        state = self.state
        if state.loop.waiting is not None:
            return state.loop.waiting
        if self.learner is None:
            raise InputError(
                f"This campaign uses the model {state.model}, and opening a campaign never runs code. "
                "Name it again, with --model or with Campaign.load(path, model=...)."
            )
        batch = state.loop.ask(self._trainer(self.learner))
        if ONE_CLASS in batch.events and not one_class(state.loop.outcomes):
            log.warning(
                f"The model {state.model} needs more successes or more failures than there are so far. "
                "This batch was chosen without it."
            )
        return batch

    def status(self) -> CampaignStatus:
        """Where the campaign stands. If its target rests on pending rows, a model is trained to judge them."""
        loop = self.state.loop
        chance = None
        if rests_on_pending(loop):
            learner = self.learner or learner_for("forest")
            chance = float(chance_from_pending(loop.situation(self._trainer(learner))))
        return status_of(loop, self.state.ids, chance, self.state.terms.units)

    def amend(
        self,
        *,
        target: float | str | None = None,
        periods: int | None = None,
        risk: float | None = None,
        capacity: int | str | None = None,
    ) -> None:
        """Change the settings of the goal that are given. A capacity of "none" lifts the limit."""
        loop = self.state.loop
        terms = self.state.terms
        if target is not None:
            target = target_meant(target, terms, loop.size)
        goal = amended_goal(loop, terms, target=target, periods=periods, risk=risk, capacity=capacity)
        if risk is not None:
            warn_of_high_risk(goal.risk)
        loop.amend(goal)
        _warn_of_capacity(loop)
        waiting = len(self.state.waiting_rows)
        if goal.capacity is not None and waiting > goal.capacity:
            log.warning(
                f"The batch that is out has {counted(waiting, 'row')}, and stands. The capacity holds from the "
                "next batch on. If this one has not been begun, replan it."
            )

    def add(self, features: pd.DataFrame | Pool, stakes: StakesOptions) -> None:
        """Bring in new candidates, and the cells that batch files show for them. An error changes nothing."""
        add_candidates(self.state, features, stakes)

    def correct(self, marks: dict[int, int], *, replan: bool) -> None:
        """Change the marks of told rows, given as row: mark. `replan` gives up the waiting batch first."""
        state = self.state
        if replan:
            state.loop.give_up_waiting()
            if state.sheets:
                del state.sheets.files[state.recorded_periods :]
        for row, mark in marks.items():
            state.loop.correct(row, mark)

    def record(self, marks: dict[int, int]) -> None:
        """Mark rows that were attempted outside any batch, given as row: mark. An error changes nothing."""
        state = self.state
        if not marks:
            raise InputError("There is no outcome to record.")
        rows = np.array(list(marks), dtype=np.intp)
        given = np.array(list(marks.values()), dtype=np.intp)
        refusals = {
            "Skip says that a row was not attempted, so leave out": given == SKIPPED,
            "Give their outcomes with the waiting batch, which holds": np.isin(rows, state.waiting_rows),
            "Use correct, since there is already an outcome for": ~np.isin(rows, state.loop.available),
        }
        for remedy, is_refused in refusals.items():
            if is_refused.any():
                raise InputError(f"Nothing was recorded. {remedy} {listed(state.ids[rows[is_refused]])}.")
        state.loop.record(rows, given)

    def _trainer(self, learner: Learner) -> Trainer:
        state = self.state
        candidates = Candidates.from_features(state.features, size=len(state.ids))
        return Trainer(candidates, learner, state.seed, state.offline)


def _warn_of_capacity(loop: Loop) -> None:
    warning = capacity_warning(loop)
    if warning:
        log.warning(warning)


def _terms_of(pool: Pool, stakes: StakesOptions, offline: pd.DataFrame | None) -> Terms:
    """Read the pool's terms. An edge list may name the offline rows too, and those edges are left out."""
    if isinstance(offline, pd.DataFrame) and not isinstance(offline.index, pd.RangeIndex):
        pool = replace(pool, skipped_ids=(*pool.skipped_ids, *offline.index))
    return read_terms(pool, stakes)


def _as_pool(features: pd.DataFrame | Pool) -> Pool:
    if isinstance(features, Pool):
        return features
    if not isinstance(features, pd.DataFrame):
        raise InputError(f"features must be a pandas DataFrame, not {type(features).__name__}.")
    if not features.index.is_unique:
        repeated = features.index[features.index.duplicated()].unique()
        raise InputError(f"The index of features repeats {listed(repeated)}. Give each row its own label.")
    return load_pool(features, labelled=False)
