"""A scratch copy of the examples, and the shortcuts that keep the manual's commands quick to test."""

import shutil
import sys
from pathlib import Path

import learning_to_cover

ROOT = Path(__file__).resolve().parents[1]
LEAST_EFFORT = {
    "run_study": {"reps": 2, "curve_reps": 2, "max_samples": 30, "jobs": 1},
    "learning_curves": {"reps": 2, "max_samples": 30, "jobs": 1},
}


def enter_scratch_clone(folder, monkeypatch):
    """Work in `folder`, with the files that a user has at the top of a clone."""
    for name in ("examples", "experiments", "datasets"):
        shutil.copytree(ROOT / name, folder / name)
    monkeypatch.chdir(folder)
    monkeypatch.setattr(sys, "path", [*sys.path, str(folder)])


def skip_drawing(monkeypatch):
    """Draw no PDF, of any kind. Each kind of report has tests of its own."""

    def draw_nothing(folder):
        return folder / "report.pdf"

    monkeypatch.setattr("learning_to_cover.typeset.drawers.resolve_name", lambda name: draw_nothing)


def shorten_studies(monkeypatch):
    """Make the public functions run few replications, whatever they are asked for."""
    for name, effort in LEAST_EFFORT.items():
        monkeypatch.setattr(learning_to_cover, name, _overriding(getattr(learning_to_cover, name), effort))


def _overriding(function, overrides):
    return lambda *arguments, **settings: function(*arguments, **(settings | overrides))
