"""`ltc report`."""

import os
from importlib import import_module
from pathlib import Path

from learning_to_cover.errors import InputError
from learning_to_cover.folder import MANIFEST, locked, read_manifest

_DRAWERS = {
    "run": ("study_report", "draw_study_report"),
    "curve": ("study_report", "draw_study_report"),
    "theory": ("theory_report", "draw_theory_report"),
    "network": ("network_report", "draw_network_report"),
    "campaign": ("campaign_report", "draw_campaign_report"),
}


def draw_report(folder: str | os.PathLike[str]) -> Path:
    """Draw the PDF and figures of a results folder or a campaign again, and return the PDF's path.

    It reads stored results alone: no data is loaded and no classifier is fitted.
    """
    folder = Path(folder)
    is_campaign = (folder / "campaign.json").is_file() and not (folder / MANIFEST).exists()
    kind = "campaign" if is_campaign else str(read_manifest(folder).get("kind"))
    if kind not in _DRAWERS:
        raise InputError(f"{folder} holds results of an unknown kind ({kind}). Upgrade learning-to-cover.")
    module, function = _DRAWERS[kind]
    draw = getattr(import_module(f"learning_to_cover.report.{module}"), function)
    with locked(folder):
        try:
            return Path(draw(folder))
        except InputError:
            raise
        except (KeyError, IndexError, TypeError, ValueError, AttributeError) as error:
            raise InputError(
                f"The results in {folder} are damaged or were edited ({type(error).__name__}: {error}). "
                "Run the study again to rewrite them."
            ) from error
