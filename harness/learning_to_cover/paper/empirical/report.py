"""The report of the empirical reproduction: a study's report, with the paper's claims after page one."""

from pathlib import Path

from learning_to_cover.paper.empirical.claims import claims
from learning_to_cover.study.report.pages import first_page, later_pages
from learning_to_cover.study.results import StudyResults
from learning_to_cover.typeset.claims import claims_table
from learning_to_cover.typeset.document import Document
from learning_to_cover.typeset.style import drawing


def draw_empirical_report(folder: Path) -> Path:
    """Write report.pdf and figures/ from the results in `folder`, and return the path of the PDF."""
    results = StudyResults.read(folder)
    with drawing(results.names):
        document = first_page(folder, results, "Learning to cover, on real data")
        _claims(document, results)
        later_pages(document, results)
    return document.save()


def _claims(document: Document, results: StudyResults) -> None:
    found = claims(results)
    if not found:
        return
    document.page_break()
    document.heading("The paper's claims")
    claims_table(document, found, "Each claim in our words, measured with the forest, as in the paper.")
