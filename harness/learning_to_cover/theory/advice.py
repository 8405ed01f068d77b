"""Which plan to follow, read off the computed costs. No method is the cheapest on every curve."""

from learning_to_cover.theory.plans import Comparison, Plan

# The methods that a user can follow, from the least freedom to react to the most. A tie goes to the first.
# The benchmarks deterministic and fully-learned are not here, since neither is a plan that keeps the risk.
_METHODS_BY_FREEDOM = {
    "fixed": ("exact", "no-learning", "algorithm1"),
    "last_reacts": ("exact-adaptive", "semi-adaptive"),
    "all_react": ("dp", "adaptive"),
}
_LEAST_SAVING = 0.1  # In attempts. Costs are printed to one decimal, so a smaller saving may not show.
_STANDARD_ERRORS = 2  # A saving within this many standard errors may be the noise of a simulation.


def cheapest_plans(comparison: Comparison) -> dict[str, Plan]:
    """The cheapest plan that meets the risk, for each freedom to react.

    A freedom is left out unless its plan costs less than the one advised with less freedom.
    """
    advised: dict[str, Plan] = {}
    to_beat = None
    for freedom, methods in _METHODS_BY_FREEDOM.items():
        plans = [comparison.plans[method] for method in methods if method in comparison.plans]
        safe_plans = [found for found in plans if found.meets_risk]
        if not safe_plans:
            continue
        cheapest = min(safe_plans, key=lambda found: found.cost)
        if to_beat is None or _clearly_cheaper(cheapest, to_beat):
            advised[freedom] = cheapest
            to_beat = cheapest
    return advised


def _clearly_cheaper(found: Plan, rival: Plan) -> bool:
    noise = _STANDARD_ERRORS * (found.standard_error + rival.standard_error)
    return rival.cost - found.cost >= _LEAST_SAVING + noise
