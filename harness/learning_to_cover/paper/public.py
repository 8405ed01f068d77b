"""`ltc reproduce`."""

import os
from collections.abc import Sequence
from pathlib import Path

from learning_to_cover.common.errors import unknown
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
    """Reproduce parts of the paper, with a results folder and a PDF for each.

    Args:
        parts: Any of "empirical", "theory" and "network", or "all".
        quick: Use fewer replications and smaller cases, for a first look.
        out: The folder of a single part, or the parent of a folder for each of several.
            The default is results/PART, or results/PART-quick.
        data_dir: A folder of UCI's own files, tried before the cache and the network.
        reps: The campaigns simulated for each policy in the empirical part. The default is its spec's.
        jobs: The worker processes of the empirical part. The default is one for each core.
        scheduler: The address of a dask scheduler, to run the empirical part there.
        progress: Called with a stage's name, the tasks done and the tasks in all.

    Returns:
        The path of each part's PDF, by the part's name.

    Raises:
        InputError: A part is unknown, a setting is out of range, a dataset cannot be read, or the folder is
            in use or holds other results. A quick run never replaces a full theory or network one.
        RunError: The empirical part began and could not finish. What had finished is saved.
    """
    chosen = _chosen_parts(parts)
    reports = {}
    for part in chosen:
        folder = _folder_of(part, out, quick=quick, alone=len(chosen) == 1)
        # Each part is imported only when it runs, since the libraries behind it are slow to load.
        if part == "empirical":
            from learning_to_cover.paper.empirical.run import run_empirical_study

            reports[part] = run_empirical_study(
                folder,
                quick=quick,
                data_dir=data_dir,
                reps=reps,
                jobs=jobs,
                scheduler=scheduler,
                progress=progress,
            )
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


def _chosen_parts(parts: str | Sequence[str]) -> list[str]:
    """The parts asked for, each once and in the order of `PARTS`. Asking for none means the empirical one."""
    asked = [parts] if isinstance(parts, str) else list(parts)
    for part in asked:
        if part not in (*PARTS, "all"):
            raise unknown("part", part, (*PARTS, "all"))
    if not asked:
        return ["empirical"]
    if "all" in asked:
        return list(PARTS)
    return [part for part in PARTS if part in asked]


def _folder_of(part: str, out: str | os.PathLike[str] | None, *, quick: bool, alone: bool) -> Path:
    """Where a part's results go. `alone` says that no other part was asked for."""
    if out is None:
        return Path("results") / (f"{part}-quick" if quick else part)
    return Path(out) if alone else Path(out) / part
