"""The commands of `ltc campaign`."""

import shlex
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import App, Parameter

from learning_to_cover.cli.output import print_json, print_table, say
from learning_to_cover.cli.stakes_options import NO_STAKES, StakesFlags, stakes_arguments
from learning_to_cover.cli.studies import find_local_models
from learning_to_cover.cli.table_options import NO_FLAGS, TableFlags

if TYPE_CHECKING:
    from learning_to_cover.campaign.folders import CampaignFolder

app = App(name="campaign", help="Run a real campaign, one batch file at a time.")

_Words = Annotated[tuple[str, ...], Parameter(consume_multiple=False, json_list=False, show_default=False)]


def _show(standing: "CampaignFolder") -> None:
    """Print where a campaign stands, and what to do next."""
    say(standing.status)
    command = f"ltc campaign next {shlex.quote(str(standing.folder))}"
    if standing.batch_file and standing.batch_file.exists():
        say(
            f"\nBatch: {standing.batch_file}\nFill in its last column with yes, no or pending, then run: {command}"
        )
    elif not standing.status.done:
        say(f"\nFor the next batch, run: {command}")
    elif standing.status.pending:
        say(f"\nWrite each late outcome in its own batch file, then run: {command}")


@app.command(sort_key=1)
def start(
    data: str,
    /,
    *,
    target: str,
    periods: int,
    out: Path,
    risk: float = 0.05,
    policy: str = "calibrated",
    expected_rate: str | None = None,
    capacity: int | None = None,
    format: str = "csv",
    success: _Words = (),
    failure: _Words = (),
    seed: int = 0,
    model: str = "forest",
    offline: Path | None = None,
    stakes: StakesFlags = NO_STAKES,
    table: TableFlags = NO_FLAGS,
) -> None:
    """Begin a campaign, and write its first batch.

    Args:
        data: The candidates: a table file or a card. It needs no outcomes.
        target: Successes needed, or with values or customers their total. 10% is a share of all.
        periods: Rounds allowed: 2 or more.
        out: A new or empty folder for the campaign.
        risk: The accepted probability of missing the target.
        policy: calibrated, whose confidence is an estimate, or certified, whose confidence is proved.
        expected_rate: A rough guess of the share of candidates that succeed, as 0.05 or 5%. It sizes the pilot.
        capacity: The most attempts in one round.
        format: csv or xlsx, for the batch files.
        success: A word of your own that means a success. Repeat it for several. The campaign remembers them.
        failure: A word of your own that means a failure.
        seed: The root of every random stream.
        model: forest, logistic or package.module:Name.
        offline: A table of earlier attempts, with the same columns and their outcomes in --label.
        stakes: What an attempt costs and what a success brings.
        table: How to read the table.
    """
    from learning_to_cover.campaign.public import start_campaign

    find_local_models([model])
    standing = start_campaign(
        data,
        table.options(),
        target=target,
        periods=periods,
        out=out,
        risk=risk,
        seed=seed,
        model=model,
        offline=offline,
        policy=policy,
        expected_rate=expected_rate,
        capacity=capacity,
        format=format,
        success=success,
        failure=failure,
        **stakes_arguments(stakes),
    )
    _show(standing)


@app.command(name="next", sort_key=2)
def advance(
    folder: Path,
    outcomes: Path | None = None,
    /,
    *,
    blank: str | None = None,
    success: _Words = (),
    failure: _Words = (),
    model: str | None = None,
    sheet: str | None = None,
    header_row: int | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
) -> None:
    """Read the filled-in batch, refit, and write the next one.

    Args:
        folder: The campaign's folder.
        outcomes: The filled-in file, if it is not the batch file in the folder.
        blank: What blank or missing rows count as: pending, skip, drop or no. By default they are an error.
        success: A word of your own that means a success. Repeat it for several. The campaign remembers them.
        failure: A word of your own that means a failure.
        model: A model of your own, named again as at the start.
        sheet: The sheet of a workbook that holds the outcomes.
        header_row: The row that holds the names, counting from 1.
        delimiter: comma, semicolon, tab, pipe, space, or any one character.
        encoding: The text encoding, such as cp1250 or shift_jis.
    """
    from learning_to_cover.campaign.public import advance_campaign
    from learning_to_cover.data import TableOptions

    find_local_models([model])
    options = TableOptions(sheet=sheet, header_row=header_row, delimiter=delimiter, encoding=encoding)
    _show(
        advance_campaign(
            folder, outcomes, options, blank=blank, model=model, success=success, failure=failure
        )
    )


@app.command(sort_key=3)
def status(folder: Path, /, *, json: bool = False) -> None:
    """Show where a campaign stands.

    Args:
        folder: The campaign's folder.
        json: Print it as JSON.
    """
    from learning_to_cover.campaign.public import campaign_status
    from learning_to_cover.campaign.round_table import header_and_rows, round_columns

    standing = campaign_status(folder)
    if json:
        batch_file = None if standing.batch_file is None else str(standing.batch_file)
        print_json(asdict(standing.status) | {"batch_file": batch_file})
        return
    header, rows = header_and_rows(round_columns(standing.status))
    print_table(header, rows, align="r" * len(header))
    say()
    _show(standing)


@app.command(sort_key=4)
def correct(folder: Path, id: Annotated[str, Parameter(allow_leading_hyphen=True)], outcome: str, /) -> None:
    """Change one recorded outcome, or settle a pending row.

    Args:
        folder: The campaign's folder.
        id: The row's id.
        outcome: yes, no, pending, skip or drop.
    """
    from learning_to_cover.campaign.public import correct_campaign

    _show(correct_campaign(folder, id, outcome))


@app.command(sort_key=5)
def replan(folder: Path, /, *, model: str | None = None) -> None:
    """After a correction or a change of plan, choose afresh a batch that you have not begun.

    Args:
        folder: The campaign's folder.
        model: A model of your own, named again as at the start.
    """
    from learning_to_cover.campaign.public import replan_campaign

    find_local_models([model])
    _show(replan_campaign(folder, model=model))


@app.command(sort_key=6)
def amend(
    folder: Path,
    /,
    *,
    target: str | None = None,
    periods: int | None = None,
    risk: float | None = None,
    capacity: str | None = None,
    model: str | None = None,
) -> None:
    """Change the target, the rounds, the risk or the capacity, even after the last round.

    Args:
        folder: The campaign's folder.
        target: Successes needed in all, or with values or customers their total. 10% is a share of all.
        periods: Rounds allowed in all, with those already played.
        risk: The accepted probability of missing the target.
        capacity: The most attempts in one round, or none to lift the limit.
        model: A model of your own, named again as at the start.
    """
    from learning_to_cover.campaign.changed_plans import amend_campaign

    find_local_models([model])
    _show(amend_campaign(folder, target=target, periods=periods, risk=risk, capacity=capacity, model=model))


@app.command(sort_key=7)
def add(
    folder: Path,
    table: Path,
    /,
    *,
    covers: str | None = None,
    cost: str | None = None,
    value: str | None = None,
    weight: str | None = None,
    facility: str | None = None,
    customer: str | None = None,
    latitude: str | None = None,
    longitude: str | None = None,
    sheet: str | None = None,
    header_row: int | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
) -> None:
    """Bring in new candidates. Their table is read as the first was, unless a flag says otherwise.

    Args:
        folder: The campaign's folder.
        table: A table of the new candidates only, with the same columns.
        covers: Their edge list, if the campaign began with one. It may bring new customers.
        cost: Their column of costs, if it has another name than before.
        value: Their column of values, likewise.
        weight: The column of --covers that holds the weights, likewise.
        facility: The column of --covers that holds the candidates' ids, likewise.
        customer: The column of --covers that holds the customers' ids, likewise.
        latitude: Their column of latitudes, likewise.
        longitude: Their column of longitudes, likewise.
        sheet: The sheet of a workbook.
        header_row: The row that holds the names, counting from 1.
        delimiter: comma, semicolon, tab, pipe, space, or any one character.
        encoding: The text encoding, such as cp1250 or shift_jis.
        decimal: The decimal mark: point or comma.
        date_order: dmy, mdy or ymd, for dates such as 01/02/24.
    """
    from learning_to_cover.campaign.changed_plans import add_candidates
    from learning_to_cover.data import TableOptions

    options = TableOptions(
        sheet=sheet,
        header_row=header_row,
        delimiter=delimiter,
        encoding=encoding,
        decimal=decimal,
        date_order=date_order,
    )
    standing = add_candidates(
        folder,
        table,
        options,
        covers=covers,
        cost=cost,
        value=value,
        weight=weight,
        facility=facility,
        customer=customer,
        latitude=latitude,
        longitude=longitude,
    )
    _show(standing)


@app.command(sort_key=8)
def record(
    folder: Path,
    file_or_id: Annotated[str, Parameter(allow_leading_hyphen=True)],
    outcome: str | None = None,
    /,
    *,
    label: str | None = None,
    success: _Words = (),
    failure: _Words = (),
    sheet: str | None = None,
    header_row: int | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
) -> None:
    """Record attempts that were made outside any batch.

    Args:
        folder: The campaign's folder.
        file_or_id: A file with the id and outcome columns of a batch file, or the id of one candidate.
        outcome: After an id: yes, no, pending or drop.
        label: The file's column of outcomes, if it has another name.
        success: A word of your own that means a success. Repeat it for several. The campaign remembers them.
        failure: A word of your own that means a failure.
        sheet: The sheet of a workbook.
        header_row: The row that holds the names, counting from 1.
        delimiter: comma, semicolon, tab, pipe, space, or any one character.
        encoding: The text encoding, such as cp1250 or shift_jis.
    """
    from learning_to_cover.campaign.changed_plans import record_attempts
    from learning_to_cover.data import TableOptions

    outcomes = file_or_id if outcome is None else {file_or_id: outcome}
    options = TableOptions(
        label=label, sheet=sheet, header_row=header_row, delimiter=delimiter, encoding=encoding
    )
    _show(record_attempts(folder, outcomes, options, success=success, failure=failure))
