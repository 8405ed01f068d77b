from pathlib import Path

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager
from pypdf import PdfReader

from learning_to_cover.typeset.document import Document
from learning_to_cover.typeset.fonts import Fonts
from learning_to_cover.typeset.style import drawing, panels, shortened

NAME = "北京の病院"
FAMILY = "Triangles"


def write_font(path, characters):
    """A font that draws each of these characters as a triangle."""
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    pen.lineTo((500, 800))
    pen.lineTo((1000, 0))
    pen.closePath()
    glyph_names = {ord(char): f"uni{ord(char):04X}" for char in characters}
    names = [".notdef", *glyph_names.values()]
    font = FontBuilder(1000)
    font.setupGlyphOrder(names)
    font.setupCharacterMap(glyph_names)
    font.setupGlyf(dict.fromkeys(names, pen.glyph()))
    font.setupHorizontalMetrics(dict.fromkeys(names, (1000, 0)))
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": FAMILY, "styleName": "Regular", "psName": FAMILY, "fullName": FAMILY})
    font.setupOS2()
    font.setupPost()
    font.save(path)


@pytest.fixture
def system_fonts(tmp_path, monkeypatch):
    """An empty folder that stands for the system's fonts."""
    folder = tmp_path / "fonts"
    folder.mkdir()
    bundled = [font for font in font_manager.fontManager.ttflist if font.name == "DejaVu Sans"]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", bundled)
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: list(map(str, folder.iterdir())))
    return folder


def draw(folder, title, label):
    document = Document(folder, title)
    with drawing():
        figure, (axes,) = panels(1, 1, 1)
        axes.set_title(label)
        document.figure(figure, "figure", "A figure.")
    return document.save()


def font_names(resources):
    """The fonts of a page, and of the figures in it."""
    for font in resources.get("/Font", {}).values():
        yield font["/BaseFont"]
    for figure in resources.get("/XObject", {}).values():
        yield from font_names(figure.get_object().get("/Resources", {}))


def embeds_the_font(path):
    return any(FAMILY in name for name in font_names(PdfReader(path).pages[0]["/Resources"]))


def test_a_newly_installed_font_prints_text_and_figures(system_fonts, tmp_path, caplog):
    write_font(system_fonts / "triangles.ttf", NAME)
    (system_fonts / "broken.ttf").write_bytes(b"no font")
    assert embeds_the_font(draw(tmp_path, NAME, NAME))
    assert embeds_the_font(tmp_path / "figures" / "figure.pdf")
    assert "No installed font" not in caplog.text


@pytest.mark.parametrize(("title", "label"), [(NAME, "plain"), ("plain", NAME)])
def test_without_a_font_one_warning_says_which_to_install(system_fonts, tmp_path, caplog, title, label):
    assert draw(tmp_path, title, label).exists()
    assert caplog.text.count("install Noto Sans CJK") == 1
    assert all(char in caplog.text for char in NAME)


@pytest.mark.parametrize(("file", "pdf_type"), [("a.ttf", 42), ("a.otf", 3), ("a.ttc", 3)])
def test_only_true_type_fonts_are_embedded_in_figures(file, pdf_type):
    assert Fonts({FAMILY: Path(file)}, frozenset()).pdf_type == pdf_type


def test_a_wide_character_takes_the_room_of_two():
    assert shortened("a" * 20, 20) == "a" * 20
    assert len(shortened("北" * 20, 20)) <= 10
