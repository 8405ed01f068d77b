import pytest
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


@pytest.mark.parametrize("has_text", [False, True])
def test_a_heading_is_never_left_with_only_a_pointer(tmp_path, has_text):
    document = Document(tmp_path, "Title")
    with drawing():
        document.figure(panels(1, 1, 3)[0], "short", "A short figure.")
        document.heading("Tall things")
        document.figure(panels(1, 1, 7)[0], "tall", "A tall figure.")
    if has_text:
        document.paragraph("More on them.")
    document.heading("The end")
    document.paragraph("Last words.")
    first, second = (" ".join(page.extract_text().split()) for page in PdfReader(document.save()).pages)
    assert "The end" in first
    assert ("Tall things" in first) == ("see Figure 2" in first) == has_text
    assert ("Tall things. A tall figure." in second) != has_text


def test_a_figure_that_fits_only_without_its_heading_stays_below_the_title(tmp_path):
    document = Document(tmp_path, "Title")
    with drawing():
        document.figure(panels(1, 1, 3)[0], "short", "A short figure.")
        document.heading("Tall things")
        document.figure(panels(1, 1, 5.6)[0], "tall", "A tall figure.")
    document.heading("The end")
    document.paragraph("Last words.")
    heights = {}

    def note_height(text, page_matrix, text_matrix, *_font):
        heights[text.strip()] = page_matrix[5] + page_matrix[3] * text_matrix[5]

    PdfReader(document.save()).pages[0].extract_text(visitor_text=note_height)
    assert heights["A tall figure."] < heights["Title"]


def test_a_section_does_not_run_far_ahead_of_earlier_figures(tmp_path):
    document = Document(tmp_path, "Title")
    with drawing():
        for number, height in enumerate([3, 7, 7, 7], start=1):
            document.figure(panels(1, 1, height)[0], f"figure-{number}", f"Caption {number}.")
    document.heading("The next subject")
    document.paragraph("Last words.")
    text = "".join(page.extract_text() for page in PdfReader(document.save()).pages)
    assert text.index("Caption 4") < text.index("The next subject")


def test_no_figure_floats_into_the_appendix(tmp_path):
    document = Document(tmp_path, "Title")
    with drawing():
        document.figure(panels(1, 1, 3)[0], "short", "A short figure.")
        document.figure(panels(1, 1, 7)[0], "tall", "A tall figure.")
    document.table(["Name"], [["A cell"]], "Details.", appendix=True)
    text = "".join(page.extract_text() for page in PdfReader(document.save()).pages)
    assert text.index("A tall figure") < text.index("Appendix")


def test_a_row_of_a_table_stays_on_one_page(tmp_path):
    document = Document(tmp_path, "Title")
    rows = [["Opening " + "word " * 150 + "closing"] for _ in range(25)]
    document.table(["Text"], rows, "Tall rows.")
    pages = [page.extract_text() for page in PdfReader(document.save()).pages]
    assert len(pages) > 2
    assert [page.count("Opening") for page in pages] == [page.count("closing") for page in pages]
