"""The report of the empirical reproduction: the paper's own protocol first, then what is ours."""

from pathlib import Path

from learning_to_cover.common.text import counted
from learning_to_cover.paper.empirical.claims import claims, size_differences
from learning_to_cover.paper.empirical.misses import misses_section
from learning_to_cover.paper.empirical.protocol import OUR_READING, protocol_findings, protocol_section
from learning_to_cover.paper.empirical.results import EmpiricalResults
from learning_to_cover.paper.empirical.setting import setting_findings, setting_section
from learning_to_cover.study.report.pages import later_pages
from learning_to_cover.study.results import StudyResults
from learning_to_cover.typeset.claims import claims_table, claims_tally
from learning_to_cover.typeset.document import Document
from learning_to_cover.typeset.style import drawing


def draw_empirical_report(folder: Path) -> Path:
    """Write report.pdf and figures/ from the results in `folder`, and return the path of the PDF.

    A section is left out if the folder holds no data for it.
    """
    results = EmpiricalResults.read(folder)
    ours, protocol = results.ours, results.protocol
    subtitle = f"{counted(ours.spec['reps'], 'simulated campaign')} for each policy"
    document = Document(folder, "Learning to cover, on real data", subtitle)
    with drawing(ours.names):
        if protocol is None:
            setting_section(document, ours)
            _claims(document, ours)
            misses_section(document, results)
        else:
            document.answer([*protocol_findings(protocol), *setting_findings(ours)])
            protocol_section(document, protocol)
            _claims(document, protocol)
            setting_section(document, ours)
            misses_section(document, results)
        later_pages(document, ours)
    return document.save()


def _claims(document: Document, results: StudyResults) -> None:
    found = claims(results)
    if not found:
        return
    document.heading("The paper's claims")
    document.answer([claims_tally(found)])
    drawn = "with replacement, as in the paper" if results.spec["replacement"] else "without replacement"
    caption = f"Each claim in our words, measured with the forest and {drawn}. {OUR_READING}"
    claims_table(document, found, caption)
    if differences := size_differences(results):
        document.paragraph(" ".join(differences))
