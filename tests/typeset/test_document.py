import pytest

from learning_to_cover.typeset.document import LONG_TABLE, Document
from tables import pdf_text


@pytest.mark.parametrize(
    ("rows", "appendix", "moved"),
    [
        (2, True, True),
        (LONG_TABLE, None, False),
        (LONG_TABLE + 1, None, True),
        (LONG_TABLE + 1, False, False),
    ],
)
def test_a_table_goes_to_the_appendix_when_asked_or_long(tmp_path, rows, appendix, moved):
    document = Document(tmp_path, "Title")
    document.table(["Name"], [["cell"]] * rows, "Every cost. More words.", appendix=appendix)
    document.paragraph("The end.")
    body, rest = pdf_text(document.save()).split("The end.")
    assert ("cell" in rest) == ("cell" not in body) == moved
    assert ("Every cost: see Table 1 in the appendix." in " ".join(body.split())) == moved
