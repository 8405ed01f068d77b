"""Typesetting a document so that its pages are full.

A figure stays where it was added if it fits there. One that would leave a large gap floats to the top of a later
page, and what follows it fills the gap. A heading waits for the figures before it, unless they land by the next
page. Typst floats a figure always or never, so these choices are made here, from the places that the template reports.
"""

import json
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any, TypedDict, cast

import typst

_LARGE_GAP = 0.2  # of the page's height, with the bottom margin: about ten lines of text


class _Place(TypedDict):
    """Where a block ends. `depth` runs from 0 at the top of the page to 1 at its foot."""

    index: int
    kind: str
    page: int
    depth: float


def typeset(document: Mapping[str, Any], scratch: Path, font_folders: Collection[Path]) -> bytes:
    """The PDF of a document.

    Args:
        document: What template.typ reads.
        scratch: A folder to work in. It holds figures.pdf, if the document has figures.
        font_folders: Where to look for fonts, besides the system's usual folders.
    """
    fonts = typst.Fonts(font_paths=list(font_folders))
    source = scratch / "report.typ"
    source.write_bytes(Path(__file__).with_name("template.typ").read_bytes())
    floating: list[int] = []
    waiting: list[int] = []
    while True:
        inputs = {"document": json.dumps({**document, "floating": floating, "waiting": waiting})}
        compiler = typst.Compiler(source, font_paths=fonts, sys_inputs=inputs)
        places = json.loads(compiler.query("<place>", field="value"))
        misplaced = _first_misplaced(places, floating, waiting)
        if misplaced is None:
            return cast(bytes, compiler.compile())  # Only a picture comes as a list of pages.
        if misplaced["kind"] == "figure":
            floating.append(misplaced["index"])
        else:
            waiting.append(misplaced["index"])
            # All that follows the heading now moves, so its figures are placed afresh.
            floating = [index for index in floating if index < misplaced["index"]]


def _first_misplaced(places: list[_Place], floating: list[int], waiting: list[int]) -> _Place | None:
    """The first block that leaves a large gap, or that runs ahead of a floating figure."""
    before: _Place | None = None
    last_float_page = 0
    for place in sorted(places, key=lambda place: place["index"]):
        if place["index"] in floating:
            last_float_page = place["page"]
            continue
        if place["index"] in waiting:
            before = None  # Nothing after this heading can fill a gap before it.
            continue
        if place["kind"] == "heading" and place["page"] + 1 < last_float_page:
            return place
        if place["kind"] == "figure" and (place["page"] < last_float_page or _leaves_gap(before, place)):
            return place
        if place["kind"] != "heading":  # A heading moves to the next page with what follows it.
            before = place
    return None


def _leaves_gap(before: _Place | None, place: _Place) -> bool:
    return before is not None and before["page"] < place["page"] and before["depth"] < 1 - _LARGE_GAP
