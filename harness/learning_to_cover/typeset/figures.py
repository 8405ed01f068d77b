"""The files of a report's figures.

Matplotlib spends longer on embedding the fonts of a PDF than on drawing it. So it draws all the figures as the
pages of one PDF, and typst cuts each figure's own PDF from that.
"""

import io
from dataclasses import dataclass
from pathlib import Path

import matplotlib as mpl
import typst
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.text import Text

from learning_to_cover.common.files import safe_name, write_atomically
from learning_to_cover.typeset.fonts import fonts_for
from learning_to_cover.typeset.style import drawing

_DOTS_PER_INCH = 150
_ONE_PAGE = """
#set document(date: none)
#set page(width: auto, height: auto, margin: 0pt)
#image("figures.pdf", page: int(sys.inputs.page))
"""


@dataclass(frozen=True)
class _Added:
    figure: Figure
    stem: Path


class FigureFiles:
    """Saves figures as figures/NAME.png and figures/NAME.pdf in a folder.

    Attributes:
        words: The text of all the figures so far.
    """

    def __init__(self, folder: Path) -> None:
        self._folder = folder / "figures"
        self._added: list[_Added] = []
        self.words = ""

    def add(self, figure: Figure, name: str) -> int:
        """Save a finished figure's PNG, and return the page that it will have in `write_pages`."""
        labels = figure.findobj(Text)
        words = "".join(label.get_text() for label in labels)
        self.words += words
        fonts = fonts_for(words)
        if fonts.extra:
            for label in labels:
                label.set_fontfamily(fonts.families)
        self._folder.mkdir(parents=True, exist_ok=True)
        stem = self._folder / safe_name(name)
        raster = io.BytesIO()
        figure.savefig(raster, format="png", dpi=_DOTS_PER_INCH)
        write_atomically(stem.with_suffix(".png"), raster.getvalue())
        figure.set_layout_engine(None)  # The PDF keeps the layout that was found for the PNG.
        self._added.append(_Added(figure, stem))
        return len(self._added)

    def write_pages(self, scratch: Path) -> None:
        """Write scratch/figures.pdf, with a page for each figure, and then each figure's own PDF."""
        if not self._added:
            return
        font_type = fonts_for(self.words).pdf_type
        pages = PdfPages(scratch / "figures.pdf", metadata={"CreationDate": None})
        with drawing([self.words]), mpl.rc_context({"pdf.fonttype": font_type}), pages:
            for added in self._added:
                pages.savefig(added.figure)

        source = scratch / "figure.typ"
        source.write_text(_ONE_PAGE, encoding="utf-8")
        no_fonts = typst.Fonts(include_system_fonts=False, include_embedded_fonts=False)
        for page, added in enumerate(self._added, start=1):
            pdf = typst.compile(source, font_paths=no_fonts, sys_inputs={"page": str(page)})
            write_atomically(added.stem.with_suffix(".pdf"), pdf)
