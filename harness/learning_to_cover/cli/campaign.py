"""The commands of `ltc campaign`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from cyclopts import App, Parameter

from learning_to_cover.cli.campaign_changes import add, amend, record
from learning_to_cover.cli.campaign_shared import Words, show_standing
from learning_to_cover.cli.counts import Count, OptionalCount
from learning_to_cover.cli.output import print_json, print_table, say
from learning_to_cover.cli.risks import Risk
from learning_to_cover.cli.stakes_options import NO_STAKES, StakesFlags, stakes_arguments
from learning_to_cover.cli.studies import find_local_models
from learning_to_cover.cli.table_options import NO_FLAGS, TableFlags

app = App(name="campaign", help="Run a real campaign, one batch file at a time.")


@app.command(sort_key=1)
def start(
    data: str,
    /,
    *,
    target: str,
    periods: Count,
    out: Path,
    risk: Risk = 0.05,
    policy: str = "calibrated",
    expected_rate: str | None = None,
    capacity: OptionalCount = None,
    format: str = "csv",
    success: Words = (),
    failure: Words = (),
    seed: Count = 0,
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
        risk: The accepted probability of missing the target, as 0.05 or 5%.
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
    show_standing(standing)


@app.command(name="next", sort_key=2)
def advance(
    folder: Path,
    outcomes: Path | None = None,
    /,
    *,
    blank: str | None = None,
    success: Words = (),
    failure: Words = (),
    model: str | None = None,
    sheet: str | None = None,
    header_row: OptionalCount = None,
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
    show_standing(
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
    show_standing(standing)


@app.command(sort_key=4)
def correct(folder: Path, id: Annotated[str, Parameter(allow_leading_hyphen=True)], outcome: str, /) -> None:
    """Change one recorded outcome, or settle a pending row.

    Args:
        folder: The campaign's folder.
        id: The row's id.
        outcome: yes, no, pending, skip or drop.
    """
    from learning_to_cover.campaign.public import correct_campaign

    show_standing(correct_campaign(folder, id, outcome))


@app.command(sort_key=5)
def replan(folder: Path, /, *, model: str | None = None) -> None:
    """After a correction or a change of plan, choose afresh a batch that you have not begun.

    Args:
        folder: The campaign's folder.
        model: A model of your own, named again as at the start.
    """
    from learning_to_cover.campaign.public import replan_campaign

    find_local_models([model])
    show_standing(replan_campaign(folder, model=model))


app.command(amend, sort_key=6)
app.command(add, sort_key=7)
app.command(record, sort_key=8)
