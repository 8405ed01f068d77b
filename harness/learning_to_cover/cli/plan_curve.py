"""The curve of `ltc plan`: typed as flags or read from a folder, and what to say of a fitted one."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.text import counted
from learning_to_cover.theory import Comparison, ErrorModel
from learning_to_cover.theory.methods import WITHOUT_LEARNING
from learning_to_cover.theory.problem import Problem

if TYPE_CHECKING:
    from learning_to_cover.study.fitted import FittedCurve


def typed_curve(epsilon: float | None, rate: float | None, p: float | None, *, choosing: bool) -> ErrorModel:
    """The curve that the flags give. `choosing` says that --dataset or --model was given."""
    if choosing:
        raise InputError("--dataset and --model choose among the curves of a folder. Name it with --from.")
    if epsilon is None or rate is None:
        raise InputError(
            "A plan needs a learning curve. Give both --epsilon and --rate, "
            "or --from with a folder that ltc run or ltc curve wrote."
        )
    return ErrorModel(epsilon, rate, 1.0 if p is None else p)


def stored_curve(
    folder: Path, dataset: str | None, model: str | None, typed: Mapping[str, float | None]
) -> "FittedCurve":
    """The folder's curve. `typed` has the value of each flag that would give a curve too.

    Such a flag is refused: the three parameters are fitted together, so a mix would be nobody's curve.
    """
    from learning_to_cover.study.fitted import read_fitted_curve  # It needs pandas, which is slow to import.

    fitted = read_fitted_curve(folder, dataset, model)
    clashing = [flag for flag, value in typed.items() if value is not None]
    if clashing:
        raise InputError(
            f"--from gives the whole curve, so it cannot go with {' or '.join(clashing)}. "
            f"To change the curve, leave out --from and start from its values: {_as_flags(fitted.curve)}"
        )
    return fitted


def _as_flags(curve: ErrorModel) -> str:
    return f"--epsilon {curve.epsilon} --rate {curve.rate} --p {curve.p}"


def curve_in_words(fitted: "FittedCurve") -> str:
    """Which curve was taken, and the flags that give the same one."""
    return (
        f"Curve: the whitelist failure rate of {fitted.model} on {fitted.dataset}, "
        f"fitted as {_as_flags(fitted.curve)}"
    )


def curve_as_json(fitted: "FittedCurve") -> dict[str, object]:
    """The same as one flat object, with the quality of the fit."""
    described = asdict(fitted)
    parameters = described.pop("curve")
    return {**described, **parameters}


def curve_warnings(fitted: "FittedCurve", problem: Problem, comparison: Comparison) -> Iterator[str]:
    """Each reason that the folder gives to doubt these plans."""
    if not fitted.measured_to:
        yield "The model never predicted a success, so the curve shows only the failure rate of random picks."
    elif fitted.poor_fit:
        yield (
            f"The curve is a poor fit to the measured failure rates (R² is {fitted.r_squared:.2f}), "
            "so the hit probabilities may be far off."
        )
    furthest = _furthest_on_curve(problem, comparison)
    if 0 < fitted.measured_to < furthest:
        yield (
            f"The curve was measured over the first {counted(fitted.measured_to, 'attempt')}, "
            f"and planning extends it to {furthest:,}."
        )
    if problem.target > fitted.successes:
        yield (
            f"The target is more than the {counted(fitted.successes, 'success', 'successes')} among the "
            f"{fitted.candidates:,} candidates of {fitted.dataset}. A plan assumes that they never run out."
        )


def _furthest_on_curve(problem: Problem, comparison: Comparison) -> int:
    """The most examples that any plan expects to have learned from when its last round starts."""
    known = [
        problem.offline + found.offline_bought + sum(found.schedule[:-1])
        for found in comparison.plans.values()
        if found.method not in WITHOUT_LEARNING
    ]
    return round(max(known, default=0))
