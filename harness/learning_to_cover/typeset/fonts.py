"""Finding the system's fonts for characters that the bundled font lacks, such as Chinese and Japanese ones."""

from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from matplotlib import font_manager

from learning_to_cover.common.text import listed

BUNDLED = "DejaVu Sans"
_EMBEDDED, _OUTLINES = 42, 3  # PDF's numbers for these types of font
_UNREADABLE = (OSError, RuntimeError, ValueError)  # What a broken font file or a bitmap font raises.


class Fonts(NamedTuple):
    """The fonts that print a text.

    Attributes:
        extra: The file of each family that is needed besides the bundled one.
        missing: The characters that no font has.
    """

    extra: dict[str, Path]
    missing: frozenset[str]

    @property
    def families(self) -> list[str]:
        """The families in the order in which to try them."""
        return [BUNDLED, *self.extra]

    @property
    def pdf_type(self) -> int:
        """How matplotlib should put these fonts in a PDF.

        It labels every font that it embeds as TrueType, and a reader may refuse one that is not, such as Noto
        Sans CJK. Those are drawn as outlines.
        """
        all_true_type = all(file.suffix.lower() == ".ttf" for file in self.extra.values())
        return _EMBEDDED if all_true_type else _OUTLINES


def fonts_for(text: str) -> Fonts:
    """The fonts for a text. The one with most of its characters comes first, so that a name keeps one look."""
    missing = {char for char in set(text) if char.isprintable()}
    missing -= _characters(font_manager.findfont(BUNDLED))
    extra = {}
    installed = _installed() if missing else {}
    while installed:
        family = max(installed, key=lambda name: len(missing & _characters(installed[name])))
        held = missing & _characters(installed[family])
        if not held:
            break
        extra[family] = Path(installed[family])
        missing -= held
    return Fonts(extra, frozenset(missing))


def install_advice(missing: frozenset[str], folder: Path) -> str:
    """The warning that a report has characters that no font has, with what to do about it."""
    return (
        f"Warning: No installed font has {listed(sorted(missing), most=5)}, so the report shows empty boxes "
        "for them. For Chinese, Japanese or Korean, install Noto Sans CJK (on Debian or Ubuntu: apt install "
        "fonts-noto-cjk). For another script, install its Noto font. "
        f"Then draw the report again with `ltc report` on {folder}."
    )


def _installed() -> dict[str, str]:
    """A file of each family, in order of name.

    Matplotlib lists the fonts once and keeps that list on disk, so it is told here of any installed since.
    """
    manager = font_manager.fontManager
    known = {entry.fname for entry in manager.ttflist}
    for path in sorted(set(font_manager.findSystemFonts()) - known):
        with suppress(*_UNREADABLE):
            manager.addfont(path)
    files: dict[str, str] = {}
    for entry in sorted(manager.ttflist, key=lambda font: (font.name, font.fname)):
        draws_only_boxes = "Last Resort" in entry.name
        if not draws_only_boxes and Path(entry.fname).is_file():
            files.setdefault(entry.name, entry.fname)
    return files


@cache
def _characters(path: str) -> frozenset[str]:
    try:
        return frozenset(map(chr, font_manager.get_font(path).get_charmap()))
    except _UNREADABLE:
        return frozenset()
