"""What the commands of `ltc campaign` share: a repeatable flag, and what each prints at its end."""

from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from learning_to_cover.cli.output import say
from learning_to_cover.common.commands import command_line

if TYPE_CHECKING:
    from learning_to_cover.campaign.folders import CampaignFolder

Words = Annotated[tuple[str, ...], Parameter(consume_multiple=False, json_list=False, show_default=False)]


def show_standing(standing: "CampaignFolder") -> None:
    """Print where a campaign stands, and what to do next."""
    say(standing.status)
    command = command_line("ltc", "campaign", "next", standing.folder)
    if standing.batch_file and standing.batch_file.exists():
        say(
            f"\nBatch: {standing.batch_file}\nFill in its last column with yes, no or pending, then run: {command}"
        )
    elif not standing.status.done:
        say(f"\nFor the next batch, run: {command}")
    elif standing.status.pending:
        say(f"\nWrite each late outcome in its own batch file, then run: {command}")
