"""The terms of a pool that has gained candidates."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import sparse

from learning_to_cover.common.errors import InputError
from learning_to_cover.data import Pool, TableOptions
from learning_to_cover.data.wording import quoted
from learning_to_cover.learning.candidates import Scores
from learning_to_cover.policies.stakes.amounts import candidates_sheet, read_amounts
from learning_to_cover.policies.stakes.columns import Sheet
from learning_to_cover.policies.stakes.cover import Cover
from learning_to_cover.policies.stakes.customers import facility_places
from learning_to_cover.policies.stakes.edges import Edges, edge_matrix, read_edges
from learning_to_cover.policies.stakes.gain import Gain, Values
from learning_to_cover.policies.stakes.options import StakesOptions
from learning_to_cover.policies.stakes.reach import check_not_swapped, within_reach
from learning_to_cover.policies.stakes.terms import Geography, Terms


def terms_of_larger_pool(
    terms: Terms, ids: pd.Index, added: Pool, options: StakesOptions, reading: TableOptions | None = None
) -> Terms:
    """Extend the terms to candidates that join the end of the pool. What the earlier ones bring stays.

    Args:
        terms: The terms so far.
        ids: The ids of the candidates so far.
        added: The new candidates, with their table and the ids that they will have.
        options: `cost` and `value` if they are not in columns of the same names as before; `latitude` and
            `longitude` if they have no usual names; and `covers`, with the names of its columns, if the
            customers came from an edge list. That list may bring new customers, and repeat old edges.
        reading: How the new candidates were read, in place of `added.options`.

    Returns:
        The terms of the whole pool.

    Raises:
        InputError: Something that the terms need is missing or bad, or something is given that they lack.
    """
    _check_same_kind(terms, options)
    if terms.stakes.is_plain:
        return terms
    sheet = candidates_sheet(added, None, reading or added.options)
    costs, gain = terms.stakes.costs, terms.stakes.gain
    if costs is not None:
        given = terms.cost_name if options.cost is None else options.cost
        more_costs, _ = read_amounts(given, "cost", added, sheet)
        terms = replace(terms, stakes=replace(terms.stakes, costs=np.concatenate([costs, more_costs])))
    if isinstance(gain, Values):
        given = terms.gain_name if options.value is None else options.value
        more_values, _ = read_amounts(given, "value", added, sheet)
        return _with_gain(terms, Values(np.concatenate([gain.values, more_values])))
    if not isinstance(gain, Cover):
        return terms
    if terms.geography is not None:
        return _with_more_places(terms, gain, terms.geography, sheet, options)
    edges = read_edges(options, added, ids.append(added.ids), sheet.reading, usual_weight=terms.gain_name)
    return _with_more_edges(terms, gain, edges, len(added))


def _check_same_kind(terms: Terms, options: StakesOptions) -> None:
    gain = terms.stakes.gain
    has_edge_list = isinstance(gain, Cover) and terms.geography is None
    has = {"cost": terms.stakes.costs is not None, "value": isinstance(gain, Values), "covers": has_edge_list}
    for name in options.given:
        if not has.get(name, True):
            raise InputError(f"The campaign began without --{name}, so new candidates cannot have it.")
    if has_edge_list and options.covers is None:
        raise InputError(
            "The new candidates need an edge list of the customers that they serve. Add --covers."
        )


def _with_gain(terms: Terms, gain: Gain) -> Terms:
    return replace(terms, stakes=replace(terms.stakes, gain=gain))


def _with_more_places(
    terms: Terms, cover: Cover, geography: Geography, sheet: Sheet, options: StakesOptions
) -> Terms:
    places = facility_places(sheet, options)
    check_not_swapped(sheet, places, geography.customers, geography.radius, "customer")
    more = within_reach(replace(geography, facilities=places))
    serves = sparse.csr_array(sparse.vstack([cover.serves, more], format="csr"))
    larger = replace(geography, facilities=np.concatenate([geography.facilities, places]))
    return _with_gain(replace(terms, geography=larger), Cover(serves, cover.weights))


def _with_more_edges(terms: Terms, cover: Cover, edges: Edges, added: int) -> Terms:
    old_ids = pd.Index(terms.customer_ids, dtype=object)
    old_numbers = old_ids.get_indexer(edges.customer_ids)
    _check_weights(edges, cover.weights, old_numbers, is_weighted=bool(terms.gain_name))
    ids = old_ids.union(edges.customer_ids).sort_values()
    old_places, new_places = ids.get_indexer(old_ids), ids.get_indexer(edges.customer_ids)
    weights = np.empty(len(ids))
    weights[new_places] = edges.weights
    weights[old_places] = cover.weights

    old = cover.serves.tocoo()
    earlier = cover.serves.shape[0]
    shape = earlier + added, len(ids)
    before = edge_matrix(old.row, old_places[old.col], shape)
    customers = new_places[edges.customers]
    is_news = (edges.facilities < earlier) & (before[edges.facilities, customers] == 0)
    if is_news.any():
        fault = "gives a further customer to a candidate that the campaign already has"
        raise edges.sheet.refusal(is_news, fault, "List the edges of the new candidates only.")
    serves = before.maximum(edge_matrix(edges.facilities, customers, shape))
    return _with_gain(replace(terms, customer_ids=ids), Cover(serves, weights))


def _check_weights(edges: Edges, old_weights: Scores, old_numbers: np.ndarray, *, is_weighted: bool) -> None:
    """A known customer keeps its weight. A new one needs a weight just if the others have them."""
    is_new = old_numbers < 0
    if not edges.weight_name:
        is_bad = is_new & is_weighted
        fault, remedy = "with no weight", "A new customer needs one: name the column with --weight."
    elif is_weighted:
        is_bad = ~is_new & (edges.weights != old_weights[old_numbers])
        fault, remedy = "with another weight than the campaign has", "A customer cannot have two weights."
    else:
        is_bad = edges.weights != 1
        fault, remedy = "with a weight", "In this campaign every customer counts as one: remove the column."
    bad_rows = is_bad[edges.customers]
    if bad_rows.any():
        customer = edges.customer_ids[edges.customers[bad_rows.argmax()]]
        raise edges.sheet.refusal(bad_rows, f"has the customer {quoted(customer)} {fault}", remedy)
