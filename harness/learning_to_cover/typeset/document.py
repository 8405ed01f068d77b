"""A report as a list of blocks, typeset by typst. Every string is passed as data, never as markup.

The folder that it is saved in is claimed through `learning_to_cover.common.folder`.
"""

import json
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Literal

from matplotlib.figure import Figure

from learning_to_cover.common.files import write_atomically
from learning_to_cover.common.progress import log
from learning_to_cover.common.text import printable
from learning_to_cover.typeset.figures import FigureFiles
from learning_to_cover.typeset.flow import typeset
from learning_to_cover.typeset.fonts import fonts_for, install_advice

PAPER = (
    "Jacquillat and Li, “Learning to cover: online learning and optimization with irreversible decisions”, "
    "arXiv 2406.14777"
)
LONG_TABLE = 16  # rows: about a third of a page


@dataclass(frozen=True)
class Span:
    """A run of text in one style."""

    style: Literal["bold", "code", "math"]
    text: str


Text = str | Span | Sequence[str | Span]


def bold(text: str) -> Span:
    """Text in bold."""
    return Span("bold", text)


def code(text: str) -> Span:
    """Text in the fixed-width font."""
    return Span("code", text)


def math(source: str) -> Span:
    """Typst mathematics. It is evaluated, so it must be a constant of ours and never stored text."""
    return Span("math", source)


def _data(text: Text) -> object:
    """Text as the JSON value that the template reads."""
    if isinstance(text, str):
        return printable(text)
    if isinstance(text, Span):
        return asdict(Span(text.style, printable(text.text)))
    return [_data(part) for part in text]


def _first_sentence(text: Text) -> str:
    """The first sentence of a text, without its styles or its full stop."""
    parts = [text] if isinstance(text, str | Span) else text
    words = "".join(part if isinstance(part, str) else part.text for part in parts)
    return printable(words.split(". ")[0].removesuffix("."))


def with_minus(number: str) -> str:
    """A formatted number, with a true minus sign in place of a hyphen."""
    return number.replace("-", "−")


class Document:
    """A report under construction.

    Add blocks in reading order, then `save`. Draw and add figures inside `style.drawing()`.
    """

    def __init__(self, folder: Path, title: str, subtitle: str = "") -> None:
        self._folder = folder
        self._head = {"title": printable(title), "subtitle": printable(subtitle)}
        self._blocks: list[dict[str, object]] = []
        self._appendix: list[dict[str, object]] = []
        self._figures = FigureFiles(folder)

    def _add(self, kind: str, **fields: object) -> None:
        self._blocks.append({"kind": kind, **fields})

    def heading(self, text: Text, level: int = 1) -> None:
        self._add("heading", text=_data(text), level=level)

    def paragraph(self, *parts: str | Span) -> None:
        self._add("paragraph", text=_data(parts))

    def bullets(self, items: Iterable[Text]) -> None:
        self._add("bullets", items=[_data(item) for item in items])

    def answer(self, paragraphs: Iterable[Text]) -> None:
        """Add the shaded box that gives page one's answer."""
        self._add("answer", items=[_data(item) for item in paragraphs])

    def formula(self, source: str) -> None:
        """Displayed mathematics; see `math`."""
        self._add("formula", text=source)

    def command(self, text: str) -> None:
        self._add("command", text=printable(text))

    def table(
        self,
        header: Sequence[Text],
        rows: Iterable[Sequence[Text]],
        caption: Text,
        *,
        align: str = "",
        rules: Iterable[int] = (),
        appendix: bool | None = False,
    ) -> None:
        """Add a table.

        Args:
            header: The heading of each column.
            rows: The cells of each row.
            caption: What the table holds. Its first sentence also points to a table in the appendix.
            align: An l or an r for each column.
            rules: The rows that have a line above them.
            appendix: Whether the table goes to the appendix, and leaves a pointer here. With None, it goes
                if it is long.
        """
        cells = [[_data(cell) for cell in row] for row in rows]
        table = {
            "kind": "table",
            "header": [_data(cell) for cell in header],
            "rows": cells,
            "caption": _data(caption),
            "align": align.ljust(len(header), "l"),
            "rules": [int(row) for row in rules],
        }
        if appendix is None:
            appendix = len(cells) > LONG_TABLE
        if not appendix:
            self._blocks.append(table)
            return
        label = f"appendix-{len(self._appendix)}"
        self._appendix.append(table | {"label": label})
        self._add("pointer", label=label, text=_first_sentence(caption))

    def figure(self, figure: Figure, name: str, caption: Text) -> None:
        """Place a figure at its own size, and save it as figures/NAME.pdf and figures/NAME.png.

        A figure that does not fit on its page floats to the next, so the text should not say "below".
        """
        page = self._figures.add(figure, name)
        self._add("figure", page=page, caption=_data(caption), text=_first_sentence(caption))

    def save(self) -> Path:
        """Typeset report.pdf in the folder, and return its path. Characters that no font has get a warning."""
        content = {**self._head, "blocks": self._blocks, "appendix": self._appendix}
        fonts = fonts_for(json.dumps(content, ensure_ascii=False) + self._figures.words)
        if fonts.missing:
            log.warning(install_advice(fonts.missing, self._folder))
        font_folders = {file.parent for file in fonts.extra.values()}
        with tempfile.TemporaryDirectory() as scratch:
            self._figures.write_pages(Path(scratch))
            pdf = typeset(content | {"fonts": list(fonts.extra)}, Path(scratch), font_folders)
        path = self._folder / "report.pdf"
        write_atomically(path, pdf)
        return path
