"""`ltc reproduce empirical`: run the study in the bundled spec of the paper's experiments."""

import os
from pathlib import Path

from learning_to_cover.common.files import bundled
from learning_to_cover.common.progress import Progress
from learning_to_cover.data import TableOptions
from learning_to_cover.study.public import design_study, run_design


def run_empirical_study(
    out: Path,
    *,
    quick: bool,
    data_dir: str | os.PathLike[str] | None = None,
    reps: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Path:
    """Fill `out` with the study's results and its report, and return the path of the PDF.

    The arguments are those of `reproduce`.
    """
    spec = bundled("experiments") / ("paper-quick.toml" if quick else "paper.toml")
    options = TableOptions(data_dir=None if data_dir is None else os.fspath(data_dir))
    design, _ = design_study("run", spec, options, None, {"reps": reps})
    command = "ltc reproduce"
    if quick:
        command += " --quick"
    if reps:
        command += f" --reps {reps}"
    return run_design(design, command, out, jobs=jobs, scheduler=scheduler, progress=progress).report
