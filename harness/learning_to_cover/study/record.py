"""What a study's manifest says, and whether a folder's earlier study is the same one."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.files import safe_name
from learning_to_cover.study.design import Design, labels_of
from learning_to_cover.study.digest import algorithms_digest, digest_of
from learning_to_cover.study.spec import Spec

# The settings that a study may add to or change. Every other setting of the spec is fixed for its folder.
_FREE = {"format", "data", "target", "periods", "policies", "models", "reps", "curve_reps", "paper_claims"}
# These name a folder only when they are set, so that studies from before they existed keep their folders.
_WHEN_UNSET = {"expected-rate": {None}, "capacity": {None}, "late-failures": {0}, "late-successes": {0}}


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
        }
        for name, pool in design.pools.items()
    }
    return {
        "command": command,
        "seed": design.spec.seed,
        "spec": design.spec.model_dump(mode="json"),
        "datasets": datasets,
        "models": {learner.name: learner.identity for learner in design.learners},
        "algorithms": algorithms_digest(),
    }


def _identity(manifest: Mapping[str, Any]) -> dict[str, set[object]]:
    """What a study may add to but never give up. Replications and policies are free to change."""
    spec, datasets = manifest["spec"], manifest["datasets"]
    return {
        "data": {(name, each["fingerprint"]) for name, each in datasets.items()},
        "model": set(manifest["models"]),
        "target": {(name, target) for name, each in datasets.items() for target in each["targets"]},
        "periods": set(spec["periods"]),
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
