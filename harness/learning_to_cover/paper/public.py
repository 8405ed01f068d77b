"""`ltc reproduce`."""

import os
from collections.abc import Sequence
from pathlib import Path

from learning_to_cover.common.errors import unknown
from learning_to_cover.common.files import bundled
from learning_to_cover.common.progress import Progress

PARTS = ("empirical", "theory", "network")


def reproduce(
    parts: str | Sequence[str] = "empirical",
    *,
    quick: bool = False,
    out: str | os.PathLike[str] | None = None,
    data_dir: str | os.PathLike[str] | None = None,
    reps: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> dict[str, Path]:
    """Reproduce parts of the paper, and return the path of each part's PDF.

    Args:
        parts: any of empirical, theory and network, or all.
        quick: fewer replications and smaller cases, for a first look.
        out: the folder of a single part, or the parent of a folder for each of several.
            The default is results/PART, or results/PART-quick.
        data_dir: a folder of UCI's own files, tried before the cache and the network.
        reps, jobs, scheduler: as for `run_study`. They apply to the empirical part.
        progress: called with a stage's name, the tasks done and the tasks in all.
    """
    asked = [parts] if isinstance(parts, str) else list(parts) or ["empirical"]
    for part in asked:
        if part not in (*PARTS, "all"):
            raise unknown("part", part, (*PARTS, "all"))
    chosen = [part for part in PARTS if part in asked or "all" in asked]
    reports = {}
    for part in chosen:
        if out is None:
            folder = Path("results") / (part + "-quick" * quick)
        else:
            folder = Path(out) / part if len(chosen) > 1 else Path(out)
        if part == "empirical":
            reports[part] = _empirical(folder, quick, data_dir, reps, jobs, scheduler, progress)
        elif part == "theory":
            from learning_to_cover.paper.theory.report import draw_theory_report
            from learning_to_cover.paper.theory.run import run_theory_study

            run_theory_study(folder, quick=quick, progress=progress)
            reports[part] = draw_theory_report(folder)
        else:
            from learning_to_cover.paper.network.report import draw_network_report
            from learning_to_cover.paper.network.run import run_network_study

            run_network_study(folder, quick=quick, progress=progress)
            reports[part] = draw_network_report(folder)
    return reports


def _empirical(
    folder: Path,
    quick: bool,
    data_dir: str | os.PathLike[str] | None,
    reps: int | None,
    jobs: int | None,
    scheduler: str | None,
    progress: Progress | None,
) -> Path:
    from learning_to_cover.data import TableOptions
    from learning_to_cover.study.public import design_study, run_design

    spec = bundled("experiments") / ("paper-quick.toml" if quick else "paper.toml")
    options = TableOptions(data_dir=None if data_dir is None else os.fspath(data_dir))
    design, _ = design_study("run", spec, options, None, {"reps": reps})
    command = "ltc reproduce" + " --quick" * quick + (f" --reps {reps}" if reps else "")
    return run_design(design, command, folder, jobs=jobs, scheduler=scheduler, progress=progress).report
