"""The campaigns to play, and the reference figures to hold them against."""

from dataclasses import dataclass, replace

import pools

POLICIES = ("calibrated", "certified", "greedy")
GROUPS = (*pools.GROUPS, "settings")
DEFAULT_GROUPS = ("suite", "hard", "settings")

# The mean attempts of `calibrated` at this commit, by pool and target. They are quoted, and not measured here.
REFERENCE_COMMIT = "66f7677"
REFERENCE_ATTEMPTS = {
    "lending": {129: 2_181, 362: 5_508},
    "churn": {177: 420, 495: 1_584},
    "attrition": {59: 205, 166: 638},
    "mortgage": {71: 248, 200: 925},
    "charity": {427: 654, 1_195: 2_121},
    "resume": {98: 1_563, 274: 3_662},
    "gunnels": {12: 587, 34: 1_004},
    "cells": {180: 269, 503: 783},
    "email": {92: 339, 257: 1_312},
    "insurance": {164: 309, 458: 903},
    "wells": {434: 661, 1_216: 1_960},
    "frogs": {20: 52, 55: 119},
    "bank": {452: 2_248},
    "default": {3_000: 5_880},
    "occupancy": {975: 1_110},
    "online": {1_233: 2_155},
}

# One setting is changed at a time on these suite cases: an easy one, a large target, and rare successes.
_VARIED_TARGETS = {"churn": 177, "mortgage": 200, "gunnels": 12}


@dataclass(frozen=True)
class Setup:
    """A case with its settings. `setting` names the one that is not the default, if any."""

    group: str
    pool: str
    target: int
    setting: str = ""
    periods: int = 3
    risk: float = 0.05
    model: str = "forest"
    expected_rate: float | None = None


def setups_of(group: str) -> list[Setup]:
    if group == "settings":
        return [setup for pool, target in _VARIED_TARGETS.items() for setup in _varied(pool, target)]
    return [Setup(group, case.pool, case.target) for case in pools.cases_of(group)]


def _varied(pool: str, target: int) -> list[Setup]:
    plain = Setup("settings", pool, target)
    rate = float(pools.pool_named(pool).labels.mean())
    return [
        replace(plain, setting="2 rounds", periods=2),
        replace(plain, setting="5 rounds", periods=5),
        replace(plain, setting="1% risk", risk=0.01),
        replace(plain, setting="20% risk", risk=0.2),
        replace(plain, setting="logistic model", model="logistic"),
        replace(plain, setting="expected rate right", expected_rate=rate),
        replace(plain, setting="expected rate 5 times too high", expected_rate=min(5 * rate, 1)),
        replace(plain, setting="expected rate 5 times too low", expected_rate=rate / 5),
    ]
