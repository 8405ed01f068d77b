"""`ltc plan`: how large each round should be, given a learning curve."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from learning_to_cover.cli.chances import asked_for
from learning_to_cover.cli.counts import Count
from learning_to_cover.cli.output import note, print_json, say
from learning_to_cover.cli.risks import Risk
from learning_to_cover.common.checks import check_method, warn_of_high_risk
from learning_to_cover.common.text import counted

if TYPE_CHECKING:
    from learning_to_cover.study.fitted import FittedCurve
    from learning_to_cover.theory import Comparison, ErrorModel
    from learning_to_cover.theory.problem import Problem

_ASSUMPTION = (
    "A plan assumes that the curve holds, which real pools often break. "
    "ltc run measures hit rates on a table of yours."
)
_COMPARE = "Leave out --method to see which methods meet the risk, and at what cost."


def plan(
    *,
    target: Count,
    periods: Count,
    risk: Risk,
    epsilon: float | None = None,
    rate: float | None = None,
    p: float | None = None,
    results: Annotated[Path | None, Parameter(name="--from")] = None,
    dataset: str | None = None,
    model: str | None = None,
    offline: Count = 0,
    offline_cost: float | None = None,
    method: str | None = None,
    json: bool = False,
) -> None:
    """Size each round from a learning curve, assumed or fitted.

    After n attempts, the next one fails with probability epsilon * (p / (n + 1)^rate + 1 - p).

    Give that curve with --epsilon and --rate, or take a fitted one with --from.

    A plan assumes that the curve holds, which real pools often break.

    The benchmarks are no-learning, deterministic and fully-learned.

    Example: ltc plan --target 100 --periods 4 --risk 0.01 --epsilon 0.4 --rate 0.5

    Args:
        target: Successes needed.
        periods: Rounds of attempts. Learning happens between them.
        risk: The accepted probability of missing the target, as 0.05 or 5%.
        epsilon: Failure rate before any learning, above 0 and at most 1.
        rate: Speed of learning, above 0. 0.5 is typical.
        p: Share of the failure rate that learning can remove, from 0 to 1. [default: 1]
        results: Folder written by ltc run or ltc curve. Its fit gives epsilon, rate and p.
        dataset: Whose curve to take, if that folder has several datasets.
        model: Whose curve to take, if that folder has several models.
        offline: Labelled examples held before the first round.
        offline_cost: Price of an offline example, as a share of an attempt. The plan says how many to buy.
        method: algorithm1, exact, semi-adaptive, exact-adaptive, adaptive, dp, or a benchmark. [default: compare all]
        json: Print JSON.
    """
    from learning_to_cover.cli.plan_curve import curve_warnings, stored_curve, typed_curve
    from learning_to_cover.theory.problem import Problem

    if results is None:
        fitted = None
        curve = typed_curve(epsilon, rate, p, choosing=dataset is not None or model is not None)
    else:
        fitted = stored_curve(results, dataset, model, typed={"--epsilon": epsilon, "--rate": rate, "--p": p})
        curve = fitted.curve
    problem = Problem(curve, target, periods, risk, offline)
    warn_of_high_risk(problem.risk)
    comparison = _plans(problem, method, offline_cost)

    if json:
        _print_as_json(problem, comparison, method, fitted)
    else:
        _print_as_text(problem, comparison, method, fitted, buying=offline_cost is not None)
    if fitted:
        for warning in curve_warnings(fitted, problem, comparison):
            note(f"Warning: {warning}")


def _plans(problem: "Problem", method: str | None, offline_cost: float | None) -> "Comparison":
    """The plan of one method, or of every method if none is named."""
    from learning_to_cover.theory import METHODS, Comparison
    from learning_to_cover.theory.methods import solve, solve_all
    from learning_to_cover.theory.purchase import checked_price

    price = checked_price(offline_cost)
    if method is None:
        return solve_all(problem, price)
    check_method(method, METHODS)
    return Comparison({method: solve(problem, method, price)}, {})


def _print_as_json(
    problem: "Problem", comparison: "Comparison", method: str | None, fitted: "FittedCurve | None"
) -> None:
    from learning_to_cover.cli.plan_curve import curve_as_json
    from learning_to_cover.cli.plan_output import shortfall
    from learning_to_cover.theory.advice import cheapest_plans

    headline = comparison.plans[method or "algorithm1"]
    answer = asdict(headline) | _growth(problem.model, problem.periods)
    if method is None:
        answer |= asdict(comparison)
        answer["cheapest"] = {freedom: found.method for freedom, found in cheapest_plans(comparison).items()}
    if fitted:
        answer["curve"] = curve_as_json(fitted)
    print_json(answer)
    if not headline.meets_risk:
        note(shortfall(headline, problem.risk))
        note(_COMPARE if method else "The key cheapest names the methods that meet the risk at least cost.")
    if fitted:
        note(_ASSUMPTION)


def _print_as_text(
    problem: "Problem",
    comparison: "Comparison",
    method: str | None,
    fitted: "FittedCurve | None",
    *,
    buying: bool,
) -> None:
    from learning_to_cover.cli.plan_curve import curve_in_words
    from learning_to_cover.cli.plan_output import print_advice, print_comparison

    successes = counted(problem.target, "success", "successes")
    say(f"{successes} in {counted(problem.periods, 'round')}, {asked_for(problem.risk)} sure")
    if fitted:
        say(curve_in_words(fitted))
    say()
    print_comparison(comparison, problem.risk, buying=buying)
    if method is None and not problem.offline and not buying:
        _print_growth(problem)
    say()
    if method is None:
        print_advice(comparison)
    elif not comparison.plans[method].meets_risk:
        say(_COMPARE)
    say(_ASSUMPTION)


def _print_growth(problem: "Problem") -> None:
    growth = _growth(problem.model, problem.periods)
    if growth["regret_exponent"]:
        factor = f"{growth['regret_coefficient']:.3g} * " if growth["regret_coefficient"] else ""
        say(f"For large targets, algorithm1's grows as {factor}target^{growth['regret_exponent']:.3g}.")


def _growth(model: "ErrorModel", periods: int) -> dict[str, float | None]:
    """How the regret grows with the target, by Theorem 1.

    There is no coefficient where the noise of the outcomes outgrows the cost of learning.
    """
    from learning_to_cover.theory import learning_exponent, regret_coefficient, regret_exponent

    exponent = regret_exponent(model, periods)
    known = exponent == learning_exponent(model, periods)
    return {
        "regret_exponent": exponent,
        "regret_coefficient": regret_coefficient(model, periods) if known else None,
    }
