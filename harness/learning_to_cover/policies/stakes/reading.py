"""From what a user asks for to the costs, values or customers of a pool."""

from dataclasses import replace

from learning_to_cover.data import Pool, Table, TableOptions
from learning_to_cover.policies.stakes.amounts import candidates_sheet, read_amounts
from learning_to_cover.policies.stakes.columns import Sheet
from learning_to_cover.policies.stakes.cover import Cover
from learning_to_cover.policies.stakes.customers import terms_of_customers
from learning_to_cover.policies.stakes.edges import edge_matrix, read_edges
from learning_to_cover.policies.stakes.gain import Values
from learning_to_cover.policies.stakes.options import StakesOptions
from learning_to_cover.policies.stakes.stakes import Stakes
from learning_to_cover.policies.stakes.terms import PLAIN_TERMS, Terms


def read_terms(
    pool: Pool, options: StakesOptions, table: Table | None = None, reading: TableOptions | None = None
) -> Terms:
    """Read a pool's costs, and its values or customers. Notes go to the log.

    Load the pool with `load_pool(source, table_options, keep_table=bool(options.given))`, and call
    `read_terms(pool, options)`. A pool without labels always keeps its table. For one that has not kept
    it, only its features can be named.

    Args:
        pool: The candidates.
        options: What the user asked for.
        table: The candidates' cells, with a row for each, in place of `pool.table`.
        reading: How they were read, in place of `pool.options`.

    Returns:
        The terms, in the order of the pool's rows. They are `PLAIN_TERMS` if nothing is asked.

    Raises:
        InputError: The options do not go together, or a row is bad. The message names it.
    """
    if not options.given:
        return PLAIN_TERMS
    options.check()
    candidates = candidates_sheet(pool, table, reading or pool.options)
    costs, cost_name = None, ""
    if options.cost is not None:
        costs, cost_name = read_amounts(options.cost, "cost", pool, candidates)
    terms = _terms_of_gain(pool, options, candidates)
    return replace(terms, stakes=Stakes(terms.stakes.gain, costs), cost_name=cost_name)


def _terms_of_gain(pool: Pool, options: StakesOptions, candidates: Sheet) -> Terms:
    if options.value is not None:
        values, name = read_amounts(options.value, "value", pool, candidates)
        return Terms(Stakes(Values(values)), gain_name=name)
    if options.covers is not None:
        edges = read_edges(options, pool, pool.ids, candidates.reading)
        serves = edge_matrix(edges.facilities, edges.customers, (len(pool), len(edges.customer_ids)))
        cover = Cover(serves, edges.weights)
        return Terms(Stakes(cover), gain_name=edges.weight_name, customer_ids=edges.customer_ids)
    if options.radius is not None:
        return terms_of_customers(candidates, options, float(options.radius))
    return PLAIN_TERMS
