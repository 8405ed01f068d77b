"""Drawing a folder's report, whatever kind of results the folder holds."""

import os
from pathlib import Path
from pkgutil import resolve_name

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.folder import MANIFEST, read_manifest
from learning_to_cover.common.locks import locked

# Each subject draws its own report. They are named and not imported, so that only the one needed is loaded.
_DRAWERS = {
    "run": "study.report.pages:draw_study_report",
    "curve": "study.report.pages:draw_study_report",
    "empirical": "paper.empirical.report:draw_empirical_report",
    "theory": "paper.theory.report:draw_theory_report",
    "network": "paper.network.report:draw_network_report",
    "campaign": "campaign.report:draw_campaign_report",
}


def draw_report(folder: str | os.PathLike[str]) -> Path:
    """Draw the PDF and figures of a results folder or a campaign again.

    It reads what is stored there, and loads no other data.

    Args:
        folder: A folder that a study, a reproduction or a campaign wrote.

    Returns:
        The path of the PDF.

    Raises:
        InputError: The folder holds no results, or they are unfinished or damaged.
    """
    folder = Path(folder)
    _kind_of(folder)  # A folder that is not ours gets no lock file.
    with locked(folder):
        try:
            return draw_locked_folder(folder)
        except InputError:
            raise
        except (KeyError, IndexError, TypeError, ValueError, AttributeError) as error:
            raise InputError(
                f"The results in {folder} are damaged or were edited ({type(error).__name__}: {error}). "
                "Run the study again to rewrite them."
            ) from error


def draw_locked_folder(folder: Path) -> Path:
    """Draw the report of a folder whose lock the caller holds."""
    draw = resolve_name(f"learning_to_cover.{_DRAWERS[_kind_of(folder)]}")
    return Path(draw(folder))


def _kind_of(folder: Path) -> str:
    if (folder / "campaign.json").is_file() and not (folder / MANIFEST).exists():
        return "campaign"
    manifest = read_manifest(folder)
    kind = str(manifest.get("kind"))
    if kind not in _DRAWERS:
        raise InputError(f"{folder} holds results of an unknown kind ({kind}). Upgrade learning-to-cover.")
    spec = manifest.get("spec")
    if kind == "run" and isinstance(spec, dict) and spec.get("paper_claims"):
        return "empirical"
    return kind
