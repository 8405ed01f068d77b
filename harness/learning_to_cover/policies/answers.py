"""The loop's checks on what a policy returns."""

import traceback
from dataclasses import replace
from typing import TypeVar

import numpy as np

from learning_to_cover.common.errors import InputError, RunError
from learning_to_cover.common.printing import stdout_to_stderr
from learning_to_cover.common.text import listed
from learning_to_cover.learning.candidates import Rows, Scores
from learning_to_cover.learning.whitelist import OVER_CAPACITY
from learning_to_cover.policies.policy import Batch, Policy, Situation, part_of

Array = TypeVar("Array", bound=np.ndarray)


class _BadAnswerError(Exception):
    """Its message completes the sentence "The policy ..."."""


def read_only(values: Array) -> Array:
    """A copy that cannot be written to."""
    copy = values.copy()
    copy.flags.writeable = False
    return copy


def answer_of(policy: Policy, situation: Situation, name: str) -> object:
    """Ask a policy. If it fails, the error names the policy, the round and the line of its code."""
    try:
        with stdout_to_stderr():
            return policy.choose(situation)
    except (InputError, RunError, MemoryError):
        raise
    except Exception as error:
        in_choose = traceback.extract_tb(error.__traceback__)[:2][-1]  # The first frame is this function's.
        raise RunError(
            f"In round {situation.period}, the policy {name} failed at line {in_choose.lineno} of "
            f"{in_choose.filename}: {type(error).__name__}: {error}"
        ) from error


def checked_batch(answer: object, situation: Situation, name: str, *, may_repeat: bool) -> Batch:
    """The policy's answer as a batch with arrays of its own, or an error that names the policy and round."""
    given = answer.rows if isinstance(answer, Batch) else answer
    try:
        rows = _positions(given)
        _require_available(rows, situation)
        if not may_repeat:
            _require_distinct(rows)
    except _BadAnswerError as fault:
        raise RunError(f"In round {situation.period}, the policy {name} {fault}.") from None
    batch = answer if isinstance(answer, Batch) else Batch(rows)
    batch = replace(
        batch, rows=read_only(rows), chances=_numbers(batch.chances), estimates=_numbers(batch.estimates)
    )
    if batch.estimates is not None and batch.estimates.shape != rows.shape:
        raise RunError(
            f"In round {situation.period}, the policy {name} did not give one estimate for each row."
        )
    return _within_capacity(batch, situation.goal.capacity)


def _numbers(given: Scores | None) -> Scores | None:
    return None if given is None else read_only(np.asarray(given, dtype=float))


def _within_capacity(batch: Batch, capacity: int | None) -> Batch:
    """A batch that is cut loses its forecast, which was made for the whole of it."""
    if capacity is None or len(batch.rows) <= capacity:
        return batch
    cut = part_of(batch, slice(capacity))
    return replace(cut, events=(*batch.events, OVER_CAPACITY), expected=None, hit_probability=None)


def _positions(given: object) -> Rows:
    wanted = "and must return row positions: a flat list of whole numbers"
    try:
        rows = np.asarray(given)
    except ValueError:
        raise _BadAnswerError(f"returned nested lists, {wanted}") from None
    if rows.ndim != 1:
        raise _BadAnswerError(f"returned a {type(given).__name__} with {rows.ndim} dimensions, {wanted}")
    if len(rows) and rows.dtype.kind not in "iu":
        raise _BadAnswerError(f"returned values of type {rows.dtype}, {wanted}")
    return rows.astype(np.intp)


def _require_available(rows: Rows, situation: Situation) -> None:
    outside = rows[(rows < 0) | (rows >= situation.pool_size)]
    if len(outside):
        raise _BadAnswerError(
            f"chose rows that are out of range: {listed(outside)}. "
            f"Rows go from 0 to {situation.pool_size - 1}"
        )
    unavailable = rows[~np.isin(rows, situation.available)]
    if len(unavailable):
        raise _BadAnswerError(
            f"chose rows that are not available: {listed(unavailable)}. Choose from situation.available"
        )


def _require_distinct(rows: Rows) -> None:
    distinct, counts = np.unique(rows, return_counts=True)
    if len(distinct) < len(rows):
        raise _BadAnswerError(f"repeated rows: {listed(distinct[counts > 1])}. Choose each row once")
