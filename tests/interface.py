"""Describe the public interface of whichever `learning_to_cover` is imported.

Run as a script with a release on the path, it prints the content of `released_interface.json`.
"""

import contextlib
import csv
import dataclasses
import functools
import inspect
import io
import json
import shutil
import tempfile
from pathlib import Path

import learning_to_cover
from learning_to_cover.cli import main
from learning_to_cover.cli.parser import build_app

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
GOAL = "--target 20 --periods 2 --risk 0.1 --epsilon 0.4 --rate 0.5"
EFFORT = "--model logistic --reps 2 --max-samples 40 --jobs 1"
WRITING_COMMANDS = [
    f"run sites.csv --label enrolled {EFFORT} --curve-reps 2 --out run",
    f"curve sites.csv --label enrolled {EFFORT} --out curve",
    "campaign start candidates.csv --id site --target 60 --periods 3 --model logistic --out campaign",
    f"network edges.csv {GOAL} --out rounds.csv",
    "reproduce theory network --quick --out reproduce",
]
JSON_COMMANDS = {
    "plan": f"plan {GOAL}",
    "plan --method": f"plan {GOAL} --method exact",
    "network": f"network edges.csv {GOAL}",
    "network --compare": f"network edges.csv {GOAL} --compare --time-limit 0.2 --draws 2000",
    "network --evaluate": f"network edges.csv {GOAL} --evaluate rounds.csv",
    "data show": "data show sites.csv --label enrolled",
    "campaign status": "campaign status campaign",
}


def signature_of(function):
    """The parameters and their defaults. `:name` is taken by keyword only, and `name/` by position only."""
    described = []
    for parameter in inspect.signature(function).parameters.values():
        if parameter.name == "self":
            continue
        name = str(parameter.replace(annotation=parameter.empty, default=parameter.empty))
        if parameter.kind is parameter.KEYWORD_ONLY:
            name = f":{name}"
        if parameter.kind is parameter.POSITIONAL_ONLY:
            name = f"{name}/"
        if parameter.default is not parameter.empty:
            name = f"{name}={default_of(parameter)}"
        described.append(name)
    return described


def default_of(parameter):
    """A plain default as written. Of a function or another object, only that there is one."""
    is_plain = isinstance(parameter.default, str | int | float | tuple | None)
    return repr(parameter.default) if is_plain else "..."


def public_methods(cls):
    for name in dir(cls):
        member = getattr(cls, name)
        is_ours = str(getattr(member, "__module__", "")).startswith("learning_to_cover")
        if not name.startswith("_") and inspect.isroutine(member) and is_ours:
            yield name, member


def signatures():
    found = {}
    for name in learning_to_cover.__all__:
        exported = getattr(learning_to_cover, name)
        if not inspect.isclass(exported):
            found[name] = signature_of(exported)
        elif not issubclass(exported, Exception):
            found[name] = signature_of(exported)
            for method_name, method in public_methods(exported):
                found[f"{name}.{method_name}"] = signature_of(method)
    return found


def attributes():
    """The fields and properties of each class, and the built-in bases of each exception."""
    found = {}
    for name in learning_to_cover.__all__:
        cls = getattr(learning_to_cover, name)
        if not inspect.isclass(cls):
            continue
        if issubclass(cls, Exception):
            found[name] = [base.__name__ for base in cls.__mro__ if base.__module__ == "builtins"]
            continue
        members = inspect.getmembers(cls, lambda each: isinstance(each, property | functools.cached_property))
        names = [member_name for member_name, _ in members]
        names += getattr(cls, "model_fields", [])
        if dataclasses.is_dataclass(cls):
            names += [field.name for field in dataclasses.fields(cls)]
        found[name] = sorted(each for each in names if not each.startswith("_"))
    return found


def commands(app, path="ltc"):
    """Each command under `app`, with its arguments."""
    for name in app:
        if name.startswith("-"):
            continue
        command = app[name]
        if command.default_command:
            defaults = build_app().default_parameter
            yield f"{path} {name}", command.assemble_argument_collection(default_parameter=defaults)
        yield from commands(command, f"{path} {name}")


def flags():
    found = {}
    for command, arguments in commands(build_app()):
        names = [name for argument in arguments if not argument.children for name in argument.names]
        found[command] = sorted(name for name in names if name.startswith("-"))
    return found


def command_inputs():
    """What each command takes by position, in order, and the flags that it cannot do without."""
    found = {}
    for command, arguments in commands(build_app()):
        found[command] = []
        for argument in arguments:
            if argument.index is not None:
                found[command].append(argument.name if argument.required else f"{argument.name}=...")
            elif argument.required and not argument.children:
                found[command].append(f":{argument.name}")
    return found


def printed_by(command):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        assert main(command.split()) == 0, command
    return printed.getvalue()


def nested_keys(name, value):
    """The keys of a JSON object and of the objects inside it, each under its path."""
    if isinstance(value, list) and value:
        yield from nested_keys(f"{name}[]", value[0])
    if isinstance(value, dict) and value:
        yield name, sorted(value)
        for key, inner in value.items():
            if name.endswith(".plans") and key != "no-learning":
                continue  # Every plan has the same keys, so one stands for all.
            yield from nested_keys(f"{name}.{key}", inner)


def outputs(folder):
    """Run the commands in an empty folder, and give their JSON keys and their CSV columns."""
    inputs = [Path(shutil.copy(table, folder)) for table in EXAMPLES.glob("*.csv")]
    keys = {}
    with contextlib.chdir(folder):
        for command in WRITING_COMMANDS:
            printed_by(command)
        for name, command in JSON_COMMANDS.items():
            keys.update(nested_keys(name, json.loads(printed_by(f"{command} --json"))))

    for path in sorted(folder.rglob("manifest.json")):
        keys[path.relative_to(folder).as_posix()] = sorted(json.loads(path.read_text(encoding="utf-8")))
    columns = {}
    for path in sorted(folder.rglob("*.csv")):
        if path not in inputs:
            lines = path.read_text(encoding="utf-8-sig").splitlines()
            columns[path.relative_to(folder).as_posix()] = next(csv.reader(lines))
    return {"keys": keys, "columns": columns}


def describe(folder):
    """The whole interface: for each section, a list of words under each name."""
    return {
        "names": {"learning_to_cover": sorted(learning_to_cover.__all__)},
        "signatures": signatures(),
        "attributes": attributes(),
        "flags": flags(),
        "command_inputs": command_inputs(),
        **outputs(folder),
    }


def as_json(interface):
    """JSON with one line a name."""
    sections = []
    for section, entries in interface.items():
        lines = [f"    {json.dumps(name)}: {json.dumps(words)}" for name, words in entries.items()]
        sections.append(f'  "{section}": {{\n' + ",\n".join(lines) + "\n  }")
    return "{\n" + ",\n".join(sections) + "\n}"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print(as_json(describe(Path(scratch))))
