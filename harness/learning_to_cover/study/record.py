"""What a study's manifest says, and whether a folder's earlier study is the same one."""

from collections.abc import Mapping
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

import numpy as np

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.files import safe_name
from learning_to_cover.learning.candidates import Outcomes
from learning_to_cover.policies.stakes.gain import Count
from learning_to_cover.policies.stakes.options import StakesOptions
from learning_to_cover.policies.stakes.terms import Terms
from learning_to_cover.study.design import Design, labels_of
from learning_to_cover.study.digest import algorithms_digest, digest_of
from learning_to_cover.study.offline import Offline
from learning_to_cover.study.spec import Spec
from learning_to_cover.study.units import StudyUnits

# The settings that a study may add to or change. Every other setting of the spec is fixed for its folder.
_FREE = {"format", "data", "target", "periods", "policies", "models", "reps", "curve_reps", "paper_claims"}
_FREE |= {"covers", "customers", "offline"}  # A file may move. What it holds has a fingerprint.
# These name a folder only when they are set, so that studies from before they existed keep their folders.
_WHEN_UNSET: dict[str, set[object]] = {
    "expected-rate": {None},
    "capacity": {None},
    "offline rows": {None},
    "late-failures": {0},
    "late-successes": {0},
}
_WHEN_UNSET |= {field.name.replace("_", "-"): {None} for field in fields(StakesOptions)}
_WHEN_UNSET |= {"kind of gain": {Count.name}}


def describe(design: Design, command: str) -> dict[str, Any]:
    """The manifest, but for its format version, kind and library versions."""
    datasets = {
        name: {
            "fingerprint": pool.fingerprint,
            "rows": len(pool),
            "positives": int(labels_of(pool).sum()),
            "targets": design.targets(name),
            "features": dict(pool.kinds),
            "dropped": dict(pool.dropped),
            "title": pool.title,
            "credit": pool.credit,
            "notes": list(pool.notes),
            "printed": pool.printed.model_dump() if pool.printed else None,
            "terms": _described_terms(design.terms_of(name), labels_of(pool)),
            "offline": _described_offline(design.offline.get(name)),
        }
        for name, pool in design.pools.items()
    }
    return {
        "command": command,
        "seed": design.spec.seed,
        "spec": design.spec.model_dump(mode="json"),
        "datasets": datasets,
        "models": {learner.name: learner.identity for learner in design.learners},
        "units": asdict(design.terms_of(next(iter(design.pools))).units),
        "algorithms": algorithms_digest(),
    }


def _described_terms(terms: Terms, labels: Outcomes) -> dict[str, Any] | None:
    """What a report says of a pool's costs, values or customers, if it has any."""
    if terms.stakes.is_plain:
        return None
    every_row = np.arange(len(labels))
    return {
        "fingerprint": terms.fingerprint,
        "cost_of_all": terms.stakes.spent(every_row),
        "gain_of_all": terms.stakes.gain.total(every_row),
        "gain_of_successes": terms.stakes.gain.total(every_row[labels]),
    }


def _described_offline(offline: Offline | None) -> dict[str, Any] | None:
    """What a report says of a pool's offline rows, if it has any."""
    if offline is None:
        return None
    return {
        "fingerprint": offline.fingerprint,
        "rows": len(offline.outcomes),
        "positives": int(offline.outcomes.sum()),
        "removed": offline.removed,
    }


def _identity(manifest: Mapping[str, Any]) -> dict[str, set[object]]:
    """What a study may add to but never give up. Replications and policies are free to change."""
    spec, datasets = manifest["spec"], manifest["datasets"]
    return {
        "data": {(name, each["fingerprint"]) for name, each in datasets.items()},
        "offline rows": {(each.get("offline") or {}).get("fingerprint") for each in datasets.values()},
        "model": set(manifest["models"]),
        "target": {(name, target) for name, each in datasets.items() for target in each["targets"]},
        "periods": set(spec["periods"]),
        "kind of gain": {StudyUnits.stored_in(manifest).counts},
        **_fixed_settings(spec),
    }


def _fixed_settings(spec: Mapping[str, Any]) -> dict[str, set[object]]:
    """A manifest from before a setting existed stands for that setting's default."""
    return {
        name.replace("_", "-"): {spec.get(name, field.default)}
        for name, field in Spec.model_fields.items()
        if name not in _FREE
    }


def default_folder(kind: str, manifest: Mapping[str, Any]) -> Path:
    """The same study always gets the same folder, and another study another."""
    identity = {
        name: sorted(map(repr, values))
        for name, values in _identity(manifest).items()
        if values != _WHEN_UNSET.get(name)
    }
    if terms := [each["terms"]["fingerprint"] for each in manifest["datasets"].values() if each["terms"]]:
        identity["terms"] = sorted(terms)
    first = safe_name(next(iter(manifest["datasets"])))
    return Path("results") / f"{first}-{kind}-{digest_of(identity)[:6]}"


def require_same_study(folder: Path, earlier: Mapping[str, Any], now: Mapping[str, Any]) -> None:
    try:
        before = _identity(earlier)
    except (KeyError, TypeError, AttributeError):
        raise InputError(f"The manifest in {folder} is damaged. Name another folder with --out.") from None
    if changed := [name for name, values in _identity(now).items() if not before[name] <= values]:
        raise InputError(
            f"{folder} holds another study, which differs in its {' and '.join(changed)}. "
            "Name another folder with --out, or leave --out off."
        )
