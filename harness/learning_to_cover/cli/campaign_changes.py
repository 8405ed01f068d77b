"""The commands of `ltc campaign` that change a campaign's plans: amend, add and record."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from learning_to_cover.cli.campaign_shared import Words, show_standing
from learning_to_cover.cli.counts import OptionalCount
from learning_to_cover.cli.risks import OptionalRisk
from learning_to_cover.cli.studies import find_local_models


def amend(
    folder: Path,
    /,
    *,
    target: str | None = None,
    periods: OptionalCount = None,
    risk: OptionalRisk = None,
    capacity: str | None = None,
    model: str | None = None,
) -> None:
    """Change the target, the rounds, the risk or the capacity, even after the last round.

    Args:
        folder: The campaign's folder.
        target: Successes needed in all, or with values or customers their total. 10% is a share of all.
        periods: Rounds allowed in all, with those already played.
        risk: The accepted probability of missing the target, as 0.05 or 5%.
        capacity: The most attempts in one round, or none to lift the limit.
        model: A model of your own, named again as at the start.
    """
    from learning_to_cover.campaign.changed_plans import amend_campaign

    find_local_models([model])
    show_standing(
        amend_campaign(folder, target=target, periods=periods, risk=risk, capacity=capacity, model=model)
    )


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
    header_row: OptionalCount = None,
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
    show_standing(standing)


def record(
    folder: Path,
    file_or_id: Annotated[str, Parameter(allow_leading_hyphen=True)],
    outcome: str | None = None,
    /,
    *,
    label: str | None = None,
    success: Words = (),
    failure: Words = (),
    sheet: str | None = None,
    header_row: OptionalCount = None,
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
    show_standing(record_attempts(folder, outcomes, options, success=success, failure=failure))
