"""From what a user typed or passed to a policy with a name. Built-in policies come in by the same door."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

from learning_to_cover.common.errors import InputError, unknown
from learning_to_cover.common.identity import identity_of
from learning_to_cover.common.plugins import IMPORT_FORM, imported, instance_of, is_import_name
from learning_to_cover.policies.policy import Policy
from learning_to_cover.policies.registry import LIVE_POLICIES, POLICIES, Entry, Told, entry_for
from learning_to_cover.policies.stakes.stakes import Stakes


@dataclass(frozen=True, eq=False)
class NamedPolicy:
    """A policy as a study knows it.

    Attributes:
        name: What tables and figures call it.
        identity: It changes whenever the policy's results could.
        template: The user's object, or None for a built-in policy.
    """

    name: str
    identity: str
    template: Policy | None = None

    @property
    def entry(self) -> Entry:
        return entry_for(self.name)

    def build(self, facts: Mapping[Told, object]) -> Policy:
        """A policy for one campaign. A user's object is copied, so that no campaign remembers another."""
        if self.template is None:
            return self.entry.build(facts)
        return deepcopy(self.template)


def policy_for(asked: Any) -> NamedPolicy:
    """Find a policy. `module:Name` is imported, so pass only what the user typed, never a name from a file."""
    if not isinstance(asked, str):
        policy = instance_of(asked, kind="policy", name=getattr(asked, "__name__", ""), method="choose")
        return _users_policy(type(policy).__name__, policy)
    if asked in POLICIES:
        return NamedPolicy(asked, identity=asked)
    if not is_import_name(asked):
        raise unknown("policy", asked, [*POLICIES, IMPORT_FORM])
    policy = instance_of(imported("policy", asked), kind="policy", name=asked, method="choose")
    return _users_policy(asked, policy)


def live_policy(name: object) -> Policy:
    """The built-in policy of a live campaign. The name may come from a file, since it is only looked up."""
    if not isinstance(name, str) or name not in LIVE_POLICIES:
        raise InputError(f"A live campaign's policy must be {' or '.join(LIVE_POLICIES)}, not {name!r}.")
    return POLICIES[name].build()


def _users_policy(name: str, policy: Any) -> NamedPolicy:
    if not callable(getattr(policy, "choose", None)):
        raise InputError(f"The policy {name} has no method choose(situation). Give it one.")
    try:
        template = deepcopy(policy)
    except Exception as error:
        raise InputError(
            f"The policy {name} cannot be copied ({error}), and each campaign needs a copy of its own. "
            "Open files and connections inside choose()."
        ) from error
    return NamedPolicy(name, identity_of(template, f"the policy {name}"), template)


def require_handled(name: str, stakes: Stakes, *, is_live: bool = False) -> None:
    """Refuse a policy that cannot work with these costs, values or customers."""
    unhandled = [part for part in stakes.parts if part not in entry_for(name).handles]
    if not unhandled:
        return
    able = [other for other, entry in POLICIES.items() if set(stakes.parts) <= set(entry.handles)]
    remedy = f"These can: {', '.join(able)}."
    if is_live:
        remedy = f"Use the policy {' or '.join(other for other in able if other in LIVE_POLICIES)}."
    raise InputError(f"The policy {name} cannot work with {' or '.join(unhandled)}. {remedy}")
