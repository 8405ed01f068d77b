"""Do the policies keep their promise, and at what cost? Writes reports/guarantee/.

    python benchmarks/guarantee.py [GROUP]...    # run what is missing, then write the report
    python benchmarks/guarantee.py --summarise   # write the report from what is stored

The groups are suite, hard and settings, which run by default, and paper and held-out. The paper's four tables
are downloaded, unless LTC_DATA_DIR names a folder of them. Never tune a policy on the held-out tables.

Results are saved under --out as they arrive, so the command resumes. They are kept by the digest of the
algorithms, and the report covers all that is stored for one digest. It exits 1 if a limit is missed.
"""

import argparse
import sys
from collections import Counter
from pathlib import Path

import pandas as pd

from learning_to_cover.study.digest import algorithms_digest
from learning_to_cover.study.journal import Journal
from promise.cases import DEFAULT_GROUPS, GROUPS, POLICIES, setups_of
from promise.figures import draw_figures
from promise.limits import checks_of
from promise.page import checks_table, page_of
from promise.replications import run_missing
from promise.summary import summary_of


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=", ".join(GROUPS))
    parser.add_argument("--reps", type=int, default=200, help="replications of each case (default: 200)")
    parser.add_argument("--policy", action="append", choices=POLICIES, help="may be repeated (default: all)")
    parser.add_argument("--jobs", type=int, default=-1, help="processes (default: one for each core)")
    parser.add_argument(
        "--out", type=Path, default=Path("results/guarantee"), help="where results are stored"
    )
    parser.add_argument("--report", type=Path, default=Path("reports/guarantee"), help="the report's folder")
    parser.add_argument("--summarise", action="store_true", help="run nothing, and only write the report")
    parser.add_argument("--digest", help="with --summarise: report on the results of other code than this")
    arguments = parser.parse_args()
    for group in arguments.groups:
        if group not in GROUPS:
            parser.error(f"There is no group {group}. Choose from {', '.join(GROUPS)}.")
    if arguments.reps < 1 or arguments.jobs == 0:
        parser.error("--reps must be at least 1, and --jobs cannot be 0.")
    if arguments.digest and not arguments.summarise:
        parser.error("--digest needs --summarise.")
    if arguments.summarise and (arguments.groups or arguments.policy):
        parser.error("--summarise covers all that is stored, so it takes no group or policy.")
    return arguments


def stored_campaigns(journal: Journal, digest: str) -> pd.DataFrame:
    """A row for each campaign that the algorithms with this digest have played."""
    records = [record for record in journal.values() if isinstance(record, dict)]
    wanted = [record for record in records if record["digest"] == digest]
    if not wanted:
        counts = Counter(record["digest"] for record in records)
        others = ", ".join(f"{other} ({count:,} campaigns)" for other, count in counts.items())
        sys.exit(f"Nothing is stored for the digest {digest}. Digests stored: {others or 'none'}.")
    return pd.DataFrame(wanted).astype({"stated_last": float, "stated_middle": float})


def main() -> int:
    arguments = parse_arguments()
    journal = Journal(arguments.out)
    digest = arguments.digest or algorithms_digest()
    if not arguments.summarise:
        arguments.out.mkdir(parents=True, exist_ok=True)
        groups = dict.fromkeys(arguments.groups or DEFAULT_GROUPS)
        setups = [setup for group in groups for setup in setups_of(group)]
        run_missing(journal, setups, arguments.policy or POLICIES, arguments.reps, arguments.jobs)

    campaigns = stored_campaigns(journal, digest)
    summary = summary_of(campaigns)
    checks = checks_of(summary)
    folder = arguments.report
    folder.mkdir(parents=True, exist_ok=True)
    summary.round(4).to_csv(folder / "summary.csv", index=False)
    (folder / "README.md").write_text(page_of(summary, checks, digest), encoding="utf-8")
    draw_figures(summary, campaigns, folder)
    print(checks_table(checks))
    print(f"\nThe report is in {folder}.")
    return int(any(check.missed for check in checks))


if __name__ == "__main__":
    sys.exit(main())
