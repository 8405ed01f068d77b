"""Saving a campaign from Python without ever overwriting something that it does not hold."""

from pathlib import Path

from learning_to_cover.campaign import stored
from learning_to_cover.campaign.goals import first_goal
from learning_to_cover.campaign.state import State
from learning_to_cover.common.errors import InputError
from learning_to_cover.policies.changes import Addition


def check_replaceable(file: Path, state: State) -> None:
    """Refuse a file that is anything but an earlier save of this campaign."""
    try:
        saved = stored.load(file)
    except InputError:
        raise InputError(f"{file} exists and is not a saved campaign. Choose another path.") from None
    if not _began_alike(saved, state):
        raise InputError(f"{file} holds another campaign. Choose another path.")
    lost = _only_in(saved, state)
    if lost:
        raise InputError(
            f"{file} holds {lost}, which saving would lose. Go on from it with Campaign.load(), or choose "
            "another path."
        )


def _began_alike(saved: State, state: State) -> bool:
    shared = min(len(saved.ids), len(state.ids))
    return (
        saved.seed == state.seed
        and saved.loop.policy_name == state.loop.policy_name
        and first_goal(saved.loop) == first_goal(state.loop)
        and _first_size(saved) == _first_size(state)
        and saved.ids[:shared].tolist() == state.ids[:shared].tolist()
    )


def _first_size(state: State) -> int:
    """The number of candidates that a campaign began with."""
    added = sum(change.count for change in state.loop.changes if isinstance(change, Addition))
    return len(state.ids) - added


def _only_in(saved: State, state: State) -> str | None:
    """What the save holds and the campaign does not."""
    if saved.recorded_periods > state.recorded_periods:
        return "the outcomes of more rounds"
    changes = saved.loop.changes
    if changes != state.loop.changes[: len(changes)]:
        return "changes that were not made here"
    return None
