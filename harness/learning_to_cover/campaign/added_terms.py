"""The costs, values and customers of candidates that join a campaign."""

from dataclasses import replace

from learning_to_cover.campaign.state import State
from learning_to_cover.common.errors import InputError
from learning_to_cover.data import Pool
from learning_to_cover.policies.stakes.larger_pool import terms_of_larger_pool
from learning_to_cover.policies.stakes.options import StakesOptions
from learning_to_cover.policies.stakes.terms import Terms

_OF_COORDINATES = ("latitude", "longitude")
_OF_EDGES = ("facility", "customer")
# The options that name a column of added candidates. The terms themselves name costs, values and weights.
REMEMBERED_COLUMNS = (*_OF_COORDINATES, *_OF_EDGES)


def names_to_remember(options: StakesOptions) -> dict[str, str]:
    """The columns that were named at the start, and that added candidates will have too."""
    return {name: str(getattr(options, name)) for name in options.given if name in REMEMBERED_COLUMNS}


def terms_with(state: State, added: Pool, options: StakesOptions) -> Terms:
    """The terms of the campaign's candidates, and then of these. The state does not change."""
    _refuse_idle_options(state.terms, options)
    remembered = {name: column for name, column in state.column_names.items() if name not in options.given}
    options = replace(options, **remembered)  # type: ignore[arg-type]  # Each of these fields takes text.
    return terms_of_larger_pool(state.terms, state.ids, added, options)


def _refuse_idle_options(terms: Terms, options: StakesOptions) -> None:
    """Refuse an option that would have no effect. `terms_of_larger_pool` judges the first three."""
    usable = ["cost", "value", "covers"]
    if terms.geography is not None:
        usable.extend(_OF_COORDINATES)
    elif terms.customer_ids is not None:
        usable.extend([*_OF_EDGES, "weight"])
    for name in options.given:
        if name not in usable:
            flag = name.replace("_", "-")
            raise InputError(f"--{flag} has no meaning for new candidates of this campaign. Leave it out.")
