"""The certificate: all that the theorem of docs/certified.md rests on.

Each row of a draw was taken independently, with a known chance. A reader goes through those rows, and bets on
each before it learns whether the row was drawn. The rows read and not drawn form the last batch. The bets are
fair, so their product is a martingale, and it is large whenever we stop with too few successes in that batch.

The reader may be poor or even hostile. It is handed the rows already read and nothing else, so it cannot see
an unread row's draw or outcome, nor the successes still needed, which would give their count away.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp

from learning_to_cover.learning.candidates import Outcomes, Rows, Scores


@dataclass(frozen=True, eq=False)
class Draw:
    """For each row that took part: its chance, above 0 and below 1; whether it was drawn; and if it succeeded.

    `values` is what each row brings if it succeeds. It is None if every success counts as one.
    """

    chances: Scores
    drawn: Outcomes
    succeeded: Outcomes
    values: Scores | None = None


@dataclass(frozen=True, eq=False)
class Read:
    """What has been read so far. `succeeded` is False for a row that was not drawn."""

    rows: Rows
    drawn: Outcomes
    succeeded: Outcomes


# It returns the next rows to read, and guesses of their outcomes, with a line of guesses for each rate.
Reader = Callable[[Read], tuple[Rows, Scores]]


def certified_rows(draw: Draw, reader: Reader, rates: Scores, needed: float, risk: float) -> Rows:
    """The rows of the last batch, in the order read. They are all the undrawn rows if no fewer will do.

    `rates` are the positive λ of the theorem. They must be chosen without looking at the draw.
    """
    succeeded = draw.drawn & draw.succeeded
    values = np.ones(len(succeeded)) if draw.values is None else draw.values
    most_that_misses = needed - 1 if draw.values is None else needed
    rates = rates[:, None]
    read = np.zeros(0, dtype=np.intp)
    log_product = np.zeros_like(rates)
    while len(read) < len(draw.chances):
        rows, guesses = reader(Read(read.copy(), draw.drawn[read], succeeded[read]))
        _require_unread(rows, read)
        factors = _log_factors(
            draw.chances[rows], draw.drawn[rows], succeeded[rows], guesses, rates * values[rows]
        )
        running = log_product + factors.cumsum(axis=1)
        # The least that the martingale can be, if the undrawn rows read bring less than is needed.
        least = logsumexp(running - rates * most_that_misses, axis=0) - np.log(len(rates))
        enough = np.flatnonzero(least >= _threshold(risk))
        if len(enough):
            read = np.concatenate([read, rows[: enough[0] + 1]])
            break
        read = np.concatenate([read, rows])
        log_product = running[:, -1:]
    return read[~draw.drawn[read]]


def _threshold(risk: float) -> float:
    """By Ville's inequality, a martingale from 1 that is never negative reaches 1 / risk with at most that risk."""
    return -np.log(risk)


def _log_factors(
    chances: Scores, drawn: Outcomes, succeeded: Outcomes, guesses: Scores, rates: Scores
) -> Scores:
    """Each row's bet. An undrawn row's leaves out its unknown outcome, which `needed` accounts for.

    A row's rates here are multiplied by its value.
    """
    with np.errstate(divide="ignore"):
        largest_guess = -np.log1p(-chances) / rates  # A larger one could make a factor negative.
    guesses = np.clip(guesses, 0, largest_guess)
    odds_against = (1 - chances) / chances
    if_drawn = 1 - odds_against * np.expm1(-rates * (succeeded - guesses))
    with np.errstate(divide="ignore"):
        return np.where(drawn, np.log(np.maximum(if_drawn, 0)), rates * guesses)


def _require_unread(rows: Rows, read: Rows) -> None:
    together = np.concatenate([read, rows])
    if len(rows) == 0 or rows.min() < 0 or len(np.unique(together)) < len(together):
        raise ValueError("A reader must name unread rows, each of them once.")
