"""What planning returns: one method's plan, and the plans of every method side by side."""

from collections.abc import Mapping
from dataclasses import dataclass

from learning_to_cover.common.amounts import amount
from learning_to_cover.theory.notebook import chance, html_table, skipped_table


@dataclass(frozen=True)
class Plan:
    """The attempts that one method makes in each round, with their cost and their chance of success.

    Attributes:
        method: The method's name.
        schedule: The attempts in each round: ints, or expected values as floats if the method adapts.
        total: Their sum.
        regret: `cost` less the total of the fully-learned benchmark.
        hit_probability: The chance of reaching the target.
        meets_risk: Whether that chance is at least 1 − risk.
        offline_bought: The offline examples to buy first.
        cost: `total` plus the price of those examples, in attempts.
        optimal: For exact and dp, whether `total` is proved the least, given the offline data.
        lower_bound: For exact and dp, a total that no plan of their kind can go below.
        standard_error: That of `total` if it was estimated by simulation, and otherwise 0.
    """

    method: str
    schedule: tuple[float, ...]
    total: float
    regret: float
    hit_probability: float
    meets_risk: bool
    offline_bought: int
    cost: float
    optimal: bool | None
    lower_bound: float | None
    standard_error: float

    def _repr_html_(self) -> str:
        return html_table([_table_row(self)])


@dataclass(frozen=True)
class Comparison:
    """The plans of every method for one problem.

    Attributes:
        plans: The plan of each method that ran, by the method's name.
        skipped: For each of the other methods, the reason that it did not run.
    """

    plans: Mapping[str, Plan]
    skipped: Mapping[str, str]

    def _repr_html_(self) -> str:
        rows = [_table_row(found) for found in self.plans.values()]
        return html_table(rows) + skipped_table(self.skipped)


def _table_row(found: Plan) -> dict[str, str]:
    return {
        "method": found.method,
        "total": amount(found.total),
        "examples to buy": amount(found.offline_bought),
        "cost": amount(found.cost),
        "regret": amount(found.regret),
        "hit probability": chance(found.hit_probability),
        "meets the risk": "yes" if found.meets_risk else "no",
        "attempts in each round": " + ".join(amount(batch) for batch in found.schedule),
    }
