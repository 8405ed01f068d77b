"""Bringing the content of an earlier campaign.json up to today's format. The file itself is not touched."""

from typing import Any

FORMAT_VERSION = 2


def migrated(content: dict[str, Any]) -> dict[str, Any]:
    """The content as the current format holds it."""
    if content["format_version"] == 1:
        content = _from_format_1(content)
    return content


def _from_format_1(content: dict[str, Any]) -> dict[str, Any]:
    """Format 1 had one policy, took no expected rate, and kept no list of changes."""
    return content | {"format_version": 2, "policy": "calibrated", "expected_rate": None, "changes": []}
