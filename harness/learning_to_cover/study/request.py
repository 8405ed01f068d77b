"""From what a user asked for to a checked design, and to the command that would ask for it again."""

import os
import shlex
from collections.abc import Collection, Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from learning_to_cover.common.checks import warn_of_high_risk
from learning_to_cover.common.errors import InputError
from learning_to_cover.common.plugins import refuse_import_names
from learning_to_cover.common.progress import log
from learning_to_cover.data import Pool, TableOptions, load_pool
from learning_to_cover.learning.learner import Learner
from learning_to_cover.learning.models import learner_for
from learning_to_cover.policies.named import NamedPolicy, policy_for
from learning_to_cover.policies.registry import POLICIES
from learning_to_cover.policies.stakes.options import StakesOptions
from learning_to_cover.policies.stakes.reading import read_terms
from learning_to_cover.study.design import Design
from learning_to_cover.study.offline import read_offline
from learning_to_cover.study.spec import Spec, is_spec, read_spec, several

Data: TypeAlias = str | os.PathLike[str] | pd.DataFrame | Pool
# The default with costs, values or customers, which the paper's schedule cannot work with.
FAIR_POLICIES = ("no-learning", "no-model", "calibrated", "fully-learned")
_STAKES_KEYS = tuple(field.name for field in fields(StakesOptions))
_MADE_IN_PYTHON = "# Run from Python, with objects that have no name on the command line. The settings:\n"


def design_study(
    kind: str, data: Data | Sequence[Data], options: TableOptions, models: Any, settings: dict[str, Any]
) -> tuple[Design, str]:
    """The checked study, and the command that runs it. `settings` holds keys of a spec, or None for them."""
    sources = several(data)
    spec = _starting_spec(kind, sources)
    asked_policies = settings.get("policies")
    objects = _stakes_objects(settings)
    spec = spec.changed(**settings | _names_in_spec(settings) | {"policies": None})
    if kind == "run":
        warn_of_high_risk(spec.risk)
    offline_table = _offline_table(spec, settings) if kind == "run" else None
    named = spec.model_dump(include=set(_STAKES_KEYS)) if kind == "run" else {}
    stakes = StakesOptions(**named | objects)
    stakes.check()
    if stakes.given and "policies" not in spec.model_fields_set:
        spec = spec.changed(policies=FAIR_POLICIES)
    learners = _learners(spec, models)
    policies = _policies(spec, asked_policies) if kind == "run" else []
    keep_table = bool(stakes.given) or offline_table is not None
    pools = _pools(spec.data or sources, options, keep_table=keep_table)
    offline = {}
    if offline_table is not None:
        offline = {name: read_offline(pool, offline_table) for name, pool in pools.items()}
        pools = {name: each.pool for name, each in offline.items()}
    terms = {name: read_terms(pool, stakes) for name, pool in pools.items()}
    spec = spec.changed(data=list(pools), models=[learner.name for learner in learners])
    if kind == "run":
        spec = spec.changed(policies=[policy.name for policy in policies])

    given = [name for name, value in (settings | {"models": models}).items() if value is not None]
    command = _command(kind, sources, options, spec, given)
    parts = (*sources, *several(models), *several(asked_policies), *objects.values(), offline_table)
    if not all(isinstance(part, str | os.PathLike | None) for part in parts):
        command = _MADE_IN_PYTHON + command
    return Design(kind, spec, pools, learners, policies, terms, offline), command


def _offline_table(spec: Spec, settings: dict[str, Any]) -> Path | pd.DataFrame | None:
    given = settings.get("offline")
    if isinstance(given, pd.DataFrame):
        return given
    if isinstance(given, pd.Series):
        raise InputError("Give offline as a file or a DataFrame, with the features and the label column.")
    return None if spec.offline is None else Path(spec.offline)


def _stakes_objects(settings: dict[str, Any]) -> dict[str, Any]:
    """The costs, values and customers that were given as pandas objects, which a spec cannot hold."""
    return {
        name: settings[name]
        for name in _STAKES_KEYS
        if isinstance(settings.get(name), pd.Series | pd.DataFrame)
    }


def _names_in_spec(settings: dict[str, Any]) -> dict[str, str]:
    """What a spec holds in the place of each path or pandas object among the settings."""
    names = {}
    for key in (*_STAKES_KEYS, "offline"):
        given = settings.get(key)
        if isinstance(given, os.PathLike):
            names[key] = os.fspath(given)
        elif isinstance(given, pd.DataFrame):
            names[key] = "TABLE"
        elif isinstance(given, pd.Series):
            names[key] = "COLUMN"
    return names


def _starting_spec(kind: str, sources: Sequence[Any]) -> Spec:
    """The spec file that was named, or the defaults."""
    if not sources:
        raise InputError(
            f"Name the data, as in `ltc {kind} digits` or `ltc {kind} sites.csv --label enrolled`."
        )
    if not any(is_spec(source) for source in sources):
        return Spec()
    if len(sources) > 1:
        raise InputError("A spec names its own data. Give the spec alone.")
    return read_spec(Path(sources[0]))


def _pools(sources: Sequence[Data], options: TableOptions, *, keep_table: bool) -> dict[str, Pool]:
    pools: dict[str, Pool] = {}
    for source in sources:
        pool = source if isinstance(source, Pool) else load_pool(source, options, keep_table=keep_table)
        for note in pool.notes:
            log.warning(f"{pool.name}: {note}")
        pools[_unused_name(pool.name, pools)] = pool
    return pools


def _learners(spec: Spec, asked: Any) -> list[Learner]:
    if asked is None:
        refuse_import_names("model", spec.models)
        asked = spec.models
    learners: list[Learner] = []
    for learner in map(learner_for, several(asked)):
        if all(learner.identity != each.identity for each in learners):
            learner.name = _unused_name(learner.name, [each.name for each in learners])
            learners.append(learner)
    return learners


def _policies(spec: Spec, asked: Any) -> list[NamedPolicy]:
    """The built-in policies in the registry's order, then the user's in the order given."""
    if asked is None:
        refuse_import_names("policy", spec.policies)
        asked = spec.policies
    found = [policy_for(each) for each in several(asked)]
    built_in = {policy.name: policy for policy in found if policy.template is None}
    policies = [built_in[name] for name in POLICIES if name in built_in]
    for policy in found:
        if all(policy.identity != each.identity for each in policies):
            taken = [*POLICIES, *(each.name for each in policies)]
            policies.append(replace(policy, name=_unused_name(policy.name, taken)))
    return policies


def _unused_name(name: str, taken: Collection[str]) -> str:
    """The name itself, or else name-2, name-3 and so on."""
    unused = name
    copy = 1
    while unused in taken:
        copy += 1
        unused = f"{name}-{copy}"
    return unused


def _command(kind: str, sources: Sequence[Any], options: TableOptions, spec: Spec, given: list[str]) -> str:
    words = ["ltc", kind]
    words += [str(each) if isinstance(each, str | os.PathLike) else "TABLE" for each in sources]
    words += replace(options, data_dir=None).flags()
    for name in given:
        flag = _flag_for(kind, name)
        for value in several(getattr(spec, name)):
            if value is True:
                words.append(flag)
            elif value is not False:
                words += [flag, str(value)]
    return shlex.join(words)


def _flag_for(kind: str, setting: str) -> str:
    renamed = {"policies": "policy", "models": "model"}
    if kind == "curve":
        renamed["curve_reps"] = "reps"
    return "--" + renamed.get(setting, setting).replace("_", "-")
