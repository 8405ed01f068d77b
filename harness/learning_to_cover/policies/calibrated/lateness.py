"""A calibration that allows for pending rows, whose slowness may depend on their outcomes.

A row's delay is the number of batches chosen without its outcome. Each delay gets its own tilt: how much higher
the log-odds of success are than those of a prompt row with the same score. Late rows that have settled teach
the tilts. A delay that no settled row has had keeps its prior, which allows all successes and all failures.

The pending outcomes are then filled in many times over, and each filling is calibrated as if it were true.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import expit, ndtr, softmax

from learning_to_cover.learning.candidates import Outcomes, Rows, Scores
from learning_to_cover.policies.calibrated.calibration import (
    DRAWS,
    Calibration,
    Cells,
    calibrate,
    curve_terms,
    grouped_regression,
)
from learning_to_cover.policies.policy import Situation, no_rows

_TILT = (0.0, 5.0)  # the prior mean and standard deviation
# The fillings are taken at these normal scores of their number of successes, so that the tails are well covered.
_FILLING_SCORES = np.linspace(-3.3, 3.3, 25)
_TILT_DRAWS = 4_000
_NEGLIGIBLE = 0.001  # of the risk. It is small, since it is judged by estimates.


@dataclass(frozen=True, eq=False)
class Sample:
    """The attempts that were made in batches. `delays` holds those of its rows that are or were pending."""

    tried: Rows
    outcomes: Outcomes
    pending: Rows
    delays: Mapping[int, int]

    def delays_of(self, rows: Rows) -> Rows:
        return np.array([self.delays.get(row, 0) for row in rows.tolist()], dtype=np.intp)


def calibrate_with_pending(cells: Cells, sample: Sample, rng: np.random.Generator) -> Calibration:
    """The calibrations of all the fillings, as one."""
    attempted = np.concatenate([sample.tried, sample.pending])
    fillings = _fillings(cells, sample, rng)
    draws_each = DRAWS // len(_FILLING_SCORES)
    parts = [
        calibrate(cells, attempted, np.concatenate([sample.outcomes, filling]), rng, draws_each)
        for filling in fillings.T
    ]
    shares = softmax(-(_FILLING_SCORES**2) / 2)
    return Calibration(
        cells.of_row,
        chances=np.hstack([part.chances for part in parts]),
        weights=np.concatenate([share * part.weights for share, part in zip(shares, parts, strict=True)]),
        pending=sample.pending,
        pending_outcomes=np.repeat(fillings, draws_each, axis=1),
    )


def unanswered_rows(situation: Situation) -> Rows:
    """The pending rows of batches that are too young to have any outcome.

    Such a batch almost surely holds both successes and failures, and none has answered. So being pending sets
    no row of it apart, and says nothing of its outcome. In a small batch, the rows may all be of one slow kind.
    """
    unanswered = [no_rows()]
    for batch in situation.earlier:
        if batch.estimates is None or np.isin(batch.rows, situation.tried).any():
            continue
        is_pending = np.isin(batch.rows, situation.pending)
        chances = batch.estimates[is_pending]
        all_alike = chances.prod() + (1 - chances).prod()
        if all_alike < _NEGLIGIBLE * situation.goal.risk:
            unanswered.append(batch.rows[is_pending])
    return np.concatenate(unanswered)


def with_unanswered(calibration: Calibration, rows: Rows, rng: np.random.Generator) -> Calibration:
    """Add these rows to the pending ones, with outcomes drawn as for rows that are still to be tried."""
    if len(rows) == 0:
        return calibration
    chances = calibration.chances[calibration.cell[rows]]
    outcomes = rng.random(chances.shape) < chances
    if len(calibration.pending):
        outcomes = np.vstack([calibration.pending_outcomes, outcomes])
    return replace(
        calibration, pending=np.concatenate([calibration.pending, rows]), pending_outcomes=outcomes
    )


def _fillings(cells: Cells, sample: Sample, rng: np.random.Generator) -> Outcomes:
    """Outcomes for the pending rows, with a column for each of `_FILLING_SCORES`."""
    settled_delays = sample.delays_of(sample.tried)
    waited = sample.delays_of(sample.pending)
    final_delays = final_delay_chances(settled_delays, waited)
    log_odds, tilts, weights = _draw_tilts(cells, sample, len(final_delays), rng)

    # Pending rows of one cell that have waited as long are alike, so they are drawn as a group.
    keys = np.column_stack([cells.of_row[sample.pending], waited])
    groups, group_of_row, sizes = np.unique(keys, axis=0, return_inverse=True, return_counts=True)
    group_of_row = group_of_row.ravel()
    chances = np.zeros((len(groups), len(weights)))
    for delay, tilt in enumerate(tilts):
        chances += final_delays[groups[:, 1], delay, None] * expit(log_odds[groups[:, 0]] + tilt)
    successes = rng.binomial(sizes[:, None], np.minimum(chances, 1))

    kept = _at_quantiles(successes.sum(axis=0), weights, ndtr(_FILLING_SCORES))
    luck = pd.DataFrame(rng.random((len(group_of_row), len(kept))))
    place_in_group = luck.groupby(group_of_row).rank(method="first").to_numpy()
    return place_in_group <= successes[:, kept][group_of_row]


def final_delay_chances(settled_delays: Rows, waited: Rows) -> Scores:
    """Entry (w, d) is the chance that a row which has waited w ends with delay d, by Kaplan and Meier's method.

    The last delay stands for any that is longer than all those seen.
    """
    count = max(settled_delays.max(initial=0), waited.max()) + 2
    settle_then = np.ones(count)
    for delay in range(count - 1):
        could_have = (settled_delays >= delay).sum() + (waited > delay).sum()
        settle_then[delay] = (settled_delays == delay).sum() / max(could_have, 1)
    chances = np.zeros((count, count))
    for start in range(count):
        still_open = np.cumprod([1, *(1 - settle_then[start:-1])])
        chances[start, start:] = still_open * settle_then[start:]
    return chances


def _draw_tilts(
    cells: Cells, sample: Sample, delay_count: int, rng: np.random.Generator
) -> tuple[Scores, Scores, Scores]:
    """Draws of each cell's log-odds for a prompt row, and of each delay's tilt, with the draws' weights."""
    design, priors = curve_terms(cells, sample.tried, sample.outcomes)
    cell_count, term_count = design.shape
    delay_columns = np.eye(delay_count)[:, 1:]  # A prompt row has no tilt.
    by_delay_and_cell = np.column_stack(
        [np.tile(design, (delay_count, 1)), np.repeat(delay_columns, cell_count, axis=0)]
    )
    all_priors = np.vstack([priors, [_TILT] * (delay_count - 1)])
    groups = sample.delays_of(sample.tried) * cell_count + cells.of_row[sample.tried]
    regression = grouped_regression(by_delay_and_cell, all_priors, groups, sample.outcomes)
    coefficients, weights = regression.draws(_TILT_DRAWS, rng)
    return design @ coefficients[:, :term_count].T, delay_columns @ coefficients[:, term_count:].T, weights


def _at_quantiles(values: Scores, weights: Scores, levels: Scores) -> Rows:
    """The positions of the weighted quantiles of the values."""
    order = np.argsort(values, kind="stable")
    places = np.searchsorted(weights[order].cumsum(), levels)
    return order[np.minimum(places, len(order) - 1)]
