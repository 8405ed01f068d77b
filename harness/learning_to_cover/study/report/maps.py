"""The maps of a study whose facilities and customers have coordinates."""

from pathlib import Path

from learning_to_cover.common.text import counted
from learning_to_cover.study.maps import MAPPED_REP, read_map
from learning_to_cover.study.report.wording import policy_and_model, rate_clause
from learning_to_cover.study.results import BENCHMARK, Case, StudyResults, of_row, select
from learning_to_cover.typeset.coverage_map import draw_map
from learning_to_cover.typeset.document import Document


def add_maps(document: Document, folder: Path, results: StudyResults) -> None:
    """Add a map of one replication for each dataset, if the study has coordinates."""
    if results.mapped.empty:
        return
    document.heading("One campaign on the map")
    for number, case in enumerate(results.main_cases(), start=1):
        name = "map" if number == 1 else f"map-{number}"
        _add_map(document, folder, results, case, name)


def _add_map(document: Document, folder: Path, results: StudyResults, case: Case, name: str) -> None:
    """The map is of the recommended policy. Where there is none, it is of the study's first."""
    units = results.units
    row = case.recommended()
    role = "the recommended policy"
    if row is None:
        row = case.rows.iloc[0]
        role = "a benchmark" if row["policy"] == BENCHMARK else "the first policy, since none is recommended"
    attempts = of_row(results.mapped, row)
    terms = read_map(folder, case.dataset, units.gain_name)
    figure = draw_map(
        terms,
        attempts["row"].to_numpy() - 1,
        attempts["period"].to_numpy(),
        attempts["success"].to_numpy() == 1,
    )
    played = select(of_row(results.replications, row), rep=MAPPED_REP).iloc[0]
    caption = (
        f"Replication {MAPPED_REP} of {policy_and_model(results, row)}, {role}, on {case.dataset}. The map "
        f"always shows this replication, whatever its result. It took {units.cost_text(played['cost'])} and "
        f"covered {units.gain_text(played['gain'])}, for a target of {units.target_number(case.target)} in "
        f"{counted(case.periods, 'round')}. The policy has {rate_clause(results, row)}."
    )
    document.figure(figure, name, caption)
