from pypdf import PdfReader

from learning_to_cover.typeset.document import Document
from learning_to_cover.typeset.style import drawing, panels


def pages_of(folder, heights):
    """The text of each page of a report that has figures of these heights, in inches, and then a paragraph."""
    document = Document(folder, "Title")
    with drawing():
        for number, height in enumerate(heights, start=1):
            figure, _ = panels(1, 1, height)
            document.figure(figure, f"figure-{number}", f"Caption {number}.")
    document.paragraph("The end.")
    return [page.extract_text() for page in PdfReader(document.save()).pages]


def test_a_figure_that_fits_stays_in_its_place(tmp_path):
    (page,) = pages_of(tmp_path, [2])
    assert page.index("Caption 1") < page.index("The end")


def test_text_fills_the_gap_that_a_tall_figure_leaves(tmp_path):
    first, second = pages_of(tmp_path, [3, 7])
    assert "The end" in first
    assert "Caption 2" in second


def test_figures_keep_their_order(tmp_path):
    text = "".join(pages_of(tmp_path, [3, 7, 1]))
    assert text.index("Caption 1") < text.index("Caption 2") < text.index("Caption 3")
