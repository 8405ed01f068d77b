"""`ltc network`: which facilities to open in which round, to cover a number of customers."""

import os
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from cyclopts import Group, Parameter

from learning_to_cover.cli.counts import Count, OptionalCount
from learning_to_cover.cli.network_output import print_comparison, print_plan, warnings_for
from learning_to_cover.cli.output import note, print_json
from learning_to_cover.cli.risks import Risk
from learning_to_cover.common.checks import check_method
from learning_to_cover.common.errors import InputError
from learning_to_cover.common.printing import stdout_to_stderr

if TYPE_CHECKING:
    from learning_to_cover.network import NetworkPlan

_TUNING = Parameter(group=Group("Fine control", sort_key=1))
_FILE = Parameter(group=Group("Your edge list", sort_key=2), show_default=False)


def network(
    edges: Path,
    /,
    *,
    target: Count,
    periods: OptionalCount = None,
    risk: Risk,
    epsilon: float,
    rate: float,
    p: float = 1.0,
    method: str | None = None,
    compare: bool = False,
    evaluate: Path | None = None,
    out: Path | None = None,
    json: bool = False,
    seed: Annotated[Count, _TUNING] = 0,
    draws: Annotated[OptionalCount, _TUNING] = None,
    degree_bound: Annotated[OptionalCount, _TUNING] = None,
    time_limit: Annotated[float, _TUNING] = 10.0,
    facility: Annotated[str | None, _FILE] = None,
    customer: Annotated[str | None, _FILE] = None,
    no_header: Annotated[bool, _FILE] = False,
    sheet: Annotated[str | None, _FILE] = None,
    header_row: Annotated[OptionalCount, _FILE] = None,
    delimiter: Annotated[str | None, _FILE] = None,
    encoding: Annotated[str | None, _FILE] = None,
) -> None:
    """Choose which facilities to open in which round, to cover a number of customers.

    A customer is covered if any facility that serves it opens and works.

    After n earlier openings, a facility fails with probability epsilon * (p / (n + 1)^rate + 1 - p).

    Example: ltc network edges.csv --target 1000 --periods 3 --risk 0.01 --epsilon 0.4 --rate 0.5

    Args:
        edges: A table with the columns facility and customer, one row for each pair that is linked.
        target: Customers to cover.
        periods: Rounds of openings. Learning happens between them. Required, except with --evaluate.
        risk: The accepted probability of missing the target, as 0.05 or 5%.
        epsilon: Failure rate before any learning, above 0 and at most 1.
        rate: Speed of learning, above 0. 0.5 is typical.
        p: Share of the failure rate that learning can remove, from 0 to 1.
        method: tight (the default), paper, or a benchmark: no-learning or fully-learned.
        compare: Show every method beside that one.
        evaluate: Judge a plan of your own instead: a table with the columns period and facility.
        out: Write the plan to this CSV file, with the columns period and facility.
        json: Print JSON.
        seed: The root of every random choice.
        draws: Outcomes in each simulation. The default suits the risk and the size of the plan.
        degree_bound: The largest degree that the paper's buffer allows for. The default is read from the graph.
        time_limit: Seconds that fully-learned may spend in its solver.
        facility: The column of facility ids, if it has another name.
        customer: The column of customer ids, if it has another name.
        no_header: The table has no row of names. Facilities are in column 1 and customers in column 2.
        sheet: The sheet of a workbook, or the file in a zip archive.
        header_row: The row that holds the names, counting from 1.
        delimiter: comma, semicolon, tab, pipe, space, or any one character.
        encoding: The text encoding, such as cp1250 or shift_jis.
    """
    from learning_to_cover.data import TableOptions
    from learning_to_cover.network import METHODS, public as networks

    if out is not None:
        inputs = [edges] if evaluate is None else [edges, evaluate]
        _check_out(out, inputs)
    if evaluate is not None and (method or compare):
        raise InputError("--evaluate judges the plan in its file. Leave out --method and --compare.")
    method = method or "tight"
    check_method(method, METHODS)
    options = TableOptions(
        header=not no_header, sheet=sheet, header_row=header_row, delimiter=delimiter, encoding=encoding
    )
    shared: dict[str, Any] = {
        "risk": risk,
        "epsilon": epsilon,
        "rate": rate,
        "p": p,
        "seed": seed,
        "draws": draws,
        "degree_bound": degree_bound,
        "facility": facility,
        "customer": customer,
        "options": options,
    }

    comparison = None
    with stdout_to_stderr():  # A stray line from the solver would spoil the JSON.
        if evaluate is not None:
            found = networks.evaluate_network_plan(edges, evaluate, target, **shared)
            if periods is not None and periods < len(found.schedule):
                raise InputError(
                    f"{evaluate} has {len(found.schedule)} rounds. Raise --periods, or leave it out."
                )
        elif periods is None:
            raise InputError("--periods is missing. Give the number of rounds of openings, such as 3.")
        elif compare:
            comparison = networks.compare_network_plans(
                edges, target, periods, time_limit=time_limit, **shared
            )
            if method in comparison.skipped:
                raise InputError(comparison.skipped[method])
            found = comparison.plans[method]
        else:
            found = networks.plan_network(
                edges, target, periods, method=method, time_limit=time_limit, **shared
            )

    if out is not None:
        _write(found, out)
    if json:
        answer = asdict(found)
        if comparison:
            answer |= asdict(comparison)
        print_json(answer)
    else:
        print_plan(found, target, risk, abridged=out is not None)
        if comparison:
            print_comparison(comparison, risk)
    for warning in warnings_for(found, risk):
        note(warning)


def _check_out(out: Path, inputs: list[Path]) -> None:
    """Refuse, before any work, an --out that cannot be written or that would replace an input."""
    if out.exists() and any(each.exists() and out.samefile(each) for each in inputs):
        raise InputError(f"--out names {out}, which is an input. Choose another file for the plan.")
    if out.exists() and not out.is_file():
        raise InputError(f"--out names {out}, which is not a plain file. Name one, such as rounds.csv.")
    if not out.parent.is_dir() or not os.access(out.parent, os.W_OK):
        raise InputError(f"Cannot write in the folder {out.parent}. Make it first, or choose another --out.")
    if out.suffix.lower() in (".xlsx", ".xls", ".ods", ".parquet", ".json", ".pdf"):
        raise InputError(f"--out writes CSV, not {out.suffix}. Name a file such as {out.stem}.csv.")


def _write(found: "NetworkPlan", out: Path) -> None:
    from learning_to_cover.data import write_csv

    rounds = found.to_frame()
    only_ascii = all(str(facility).isascii() for facility in rounds["facility"])
    write_csv(rounds, out.resolve(), bom=not only_ascii)  # The mark tells a spreadsheet that it is UTF-8.
    note(f"Wrote the plan to {out}.")
