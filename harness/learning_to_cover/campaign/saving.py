"""Saving a campaign from Python without ever overwriting something that it does not hold."""

import os
from pathlib import Path

from learning_to_cover.campaign import stored
from learning_to_cover.campaign.goals import first_goal
from learning_to_cover.campaign.state import State
from learning_to_cover.common.errors import InputError
from learning_to_cover.policies.changes import Addition


def save_safely(state: State, path: str | os.PathLike[str]) -> None:
    """Save to a file, or to campaign.json in a folder. A path that ends in a slash is a folder."""
    ends_in_slash = os.fspath(path).endswith(("/", os.sep))
    file = Path(path, stored.FILE_NAME) if ends_in_slash else stored.file_of(Path(path))
    if file.exists() and file.stat().st_size > 0:
        _check_replaceable(file, state)
    file.parent.mkdir(parents=True, exist_ok=True)
    stored.save(state, file)


def _check_replaceable(file: Path, state: State) -> None:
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
        and _have_like_terms(saved, state)
    )


def _have_like_terms(saved: State, state: State) -> bool:
    """Added candidates change the terms, so only those of equal pools can be compared in full."""
    if len(saved.ids) == len(state.ids):
        return saved.terms.fingerprint == state.terms.fingerprint
    return saved.terms.stakes.gain.name == state.terms.stakes.gain.name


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
