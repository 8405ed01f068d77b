"""Bringing the content of an earlier campaign.json up to today's format. The file itself is not touched."""

from typing import Any, Final

FORMAT_VERSION: Final = 2


def migrated(content: dict[str, Any]) -> dict[str, Any]:
    """The content as the current format holds it."""
    if content["format_version"] == 1:
        content = _from_format_1(content)
    return content


def _from_format_1(content: dict[str, Any]) -> dict[str, Any]:
    """Format 1 had no policy, expected rate, capacity, estimates, outside attempts, changes or terms."""
    added = {
        "format_version": 2,
        "policy": "calibrated",
        "expected_rate": None,
        "capacity": None,
        "outside": {"ids": [], "outcomes": []},
        "changes": [],
        "terms": None,
    }
    rounds = content.get("rounds")
    if isinstance(rounds, list) and all(isinstance(each, dict) for each in rounds):  # Or else it is damaged.
        added["rounds"] = [each | {"estimates": None} for each in rounds]
    return content | added
