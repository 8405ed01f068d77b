"""Storing the results of the theory and network parts."""

from collections.abc import Callable, Mapping
from pathlib import Path

import pandas as pd

from learning_to_cover.common.files import require_replaceable, write_atomically
from learning_to_cover.common.folder import claim, refuse_quick_over_full, write_manifest


def compute_and_store(
    out: Path,
    part: str,
    compute: Callable[[], Mapping[str, pd.DataFrame]],
    settings: Mapping[str, object],
    *,
    quick: bool,
    digits: int,
) -> None:
    """Claim a folder, compute a part's tables, and store them there with a manifest.

    Args:
        out: The results folder.
        part: The part's name, which is the kind of its results.
        compute: Returns the tables, by the name of their CSV file.
        settings: What the manifest says of how they were made.
        quick: Whether this is a quick run, which never replaces a full one.
        digits: The significant digits stored of each number.

    Raises:
        InputError: The folder is in use, or holds something that must not be replaced.
    """
    command = f"ltc reproduce {part}"
    if quick:
        command += " --quick"
    manifest = {"quick": quick, **settings, "command": command}
    with claim(out, part) as earlier:
        refuse_quick_over_full(out, earlier, quick)
        require_replaceable(out.glob("*.csv"))  # Say so before the long work, and not only after it.
        if not (earlier and earlier.get("complete")):
            write_manifest(out, part, {**manifest, "complete": False})
        tables = compute()
        require_replaceable(out / f"{name}.csv" for name in tables)
        write_manifest(out, part, {**manifest, "complete": False})
        for name, table in tables.items():
            text = table.to_csv(index=False, float_format=f"%.{digits}g", lineterminator="\n")
            write_atomically(out / f"{name}.csv", text)
        write_manifest(out, part, {**manifest, "complete": True})
