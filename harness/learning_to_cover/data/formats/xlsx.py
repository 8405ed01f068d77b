"""The parts of an xlsx package, searched for what python-calamine does not tell."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from urllib.parse import unquote
from xml.etree import ElementTree

from learning_to_cover.data.formats.markup import DAY_ZERO_1904, Markup

_PIECE_BYTES = 4 * 1024 * 1024
# Any tag may have a prefix, as in <x:row>.
_CELL = rb'<(?:\w+:)?c\ [^<>]*?\br="(?P<column>[A-Z]+)(?P<row>\d+)"[^<>/]*>\s*'
_FILLED_CELL = re.compile(_CELL + rb"<[^/]")
_FORMULA_TAG = re.compile(rb"[<:]f[ >]")
_FORMULA_CELL = re.compile(
    _CELL
    + rb"""
    <(?:\w+:)?f\b [^<>]* > (?: [^<]* </(?:\w+:)?f> )? \s*
    (?: <(?:\w+:)?v> (?P<value>[^<]*) )?
    """,
    re.VERBOSE,
)
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row (?=[^<>]*\bhidden="(?:1|true)")[^<>]*?\br="(\d+)"')
_USES_1904 = re.compile(rb'date1904="(?:1|true)"')
_NEVER_CALCULATED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
# python-calamine fails on a date or a duration of a billion days or more, in either direction.
_HUGE_VALUE = rb"v>-?(?:\d{10}|[\d.]+[eE]\+?\d)"
_STYLE_OF_HUGE = re.compile(
    rb' s="\d+"(?=[^<>]*>\s*(?:<[^<>]*f\b[^<>]*>[^<]*)*<(?:\w+:)?' + _HUGE_VALUE + b")"
)


def workbook_part(archive: zipfile.ZipFile) -> str | None:
    """The name of the part that lists the sheets, or None if the archive is not an Excel workbook."""
    members = archive.namelist()
    for usual in ("xl/workbook.xml", "xl/workbook.bin"):
        if usual in members:
            return usual
    if "[Content_Types].xml" not in members or "_rels/.rels" not in members:
        return None
    types = archive.read("[Content_Types].xml")
    if b"spreadsheetml" not in types and b"ms-excel" not in types:
        return None
    for link in _links(archive, ""):
        if link.get("Type", "").endswith("/officeDocument"):
            part = _target(archive, "", link)
            return part if part and b"workbook" in archive.read(part) else None
    return None


def sheet_part(archive: zipfile.ZipFile, title: str) -> str | None:
    """The name of the part that holds a sheet as XML, if there is one."""
    book = workbook_part(archive)
    if book is None or book.endswith(".bin"):
        return None
    links = {link.get("Id"): link for link in _links(archive, book)}
    for sheet in ElementTree.fromstring(archive.read(book)).iterfind(".//{*}sheet"):
        link_id = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        if sheet.get("name") == title and link_id in links:
            return _target(archive, book, links[link_id])
    return None


def _links(archive: zipfile.ZipFile, part: str) -> list[ElementTree.Element]:
    """The links from one part to others. The package's own are those of the part ''."""
    folder, name = posixpath.split(part)
    member = _member(archive, posixpath.join(folder, "_rels", f"{name}.rels"))
    return list(ElementTree.fromstring(archive.read(member))) if member else []


def _target(archive: zipfile.ZipFile, part: str, link: ElementTree.Element) -> str | None:
    path = posixpath.join(posixpath.dirname(part), unquote(link.get("Target", "")))
    return _member(archive, posixpath.normpath(path).lstrip("/"))


def _member(archive: zipfile.ZipFile, path: str) -> str | None:
    """A part's name as the archive spells it, which may be in another case or with backslashes."""
    spellings = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
    return spellings.get(path.lower())


def _pieces(archive: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    """A sheet's XML in pieces that end with a row, so that no cell is cut in two."""
    rest = b""
    with archive.open(part) as stream:
        while piece := stream.read(_PIECE_BYTES):
            rows, row_end, unfinished = piece.rpartition(b"row>")
            yield rest + rows + row_end
            rest = unfinished
    yield rest


def xlsx_markup(archive: zipfile.ZipFile, title: str) -> Markup:
    """The hidden rows, the formulas with no saved value and the day zero of a sheet."""
    markup = Markup()
    book, part = workbook_part(archive), sheet_part(archive, title)
    if book is None or part is None:
        return markup
    settings = archive.read(book)
    if _USES_1904.search(settings):
        markup.day_zero = DAY_ZERO_1904
    zeros: dict[int, list[int]] = {}
    calculated = set()
    for piece in _pieces(archive, part):
        if b"hidden=" in piece:
            markup.hidden += [range(number, number + 1) for number in map(int, _HIDDEN_ROW.findall(piece))]
        if not _FORMULA_TAG.search(piece):
            continue
        for cell in _FORMULA_CELL.finditer(piece):
            position, number = _position(cell["column"]), int(cell["row"])
            is_text = b't="str"' in cell[0] or b't="inlineStr"' in cell[0]  # A saved text may be empty.
            if cell["value"] == b"0":
                zeros.setdefault(position, []).append(number)
            elif cell["value"] or is_text:
                calculated.add(position)
            else:
                markup.unsaved.setdefault(position, []).append(number)
    if _NEVER_CALCULATED.search(settings):  # Some libraries save a 0 for every formula.
        markup.unsaved |= {position: rows for position, rows in zeros.items() if position not in calculated}
    return markup


def farthest_cells(archive: zipfile.ZipFile, part: str) -> list[str]:
    """The names of the filled cells that lie farthest down and farthest right, such as ['GR1048576']."""
    corners = []
    for piece in _pieces(archive, part):
        cells = _FILLED_CELL.findall(piece)
        if cells:
            corners += [max(cells, key=_downward), max(cells, key=_rightward)]
    if not corners:
        return []
    farthest = dict.fromkeys([max(corners, key=_downward), max(corners, key=_rightward)])
    return [(column + row).decode() for column, row in farthest]


def _downward(cell: tuple[bytes, bytes]) -> tuple[int, int]:
    column, row = cell
    return int(row), _position(column)


def _rightward(cell: tuple[bytes, bytes]) -> tuple[int, int]:
    column, row = cell
    return _position(column), int(row)


def _position(letters: bytes) -> int:
    """A column's position from its letters: 0 for A, 26 for AA."""
    number = 0
    for letter in letters:
        number = 26 * number + (letter - ord("A") + 1)
    return number - 1


def with_huge_numbers_plain(content: bytes) -> bytes:
    """The workbook with no format on any huge number, so that none is taken for a date or a duration."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = [name for name in archive.namelist() if name.lower().endswith(".xml")]
        affected = [part for part in parts if any(map(_has_huge_number, _pieces(archive, part)))]
        if not affected:
            return content
        copy = io.BytesIO()
        with zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as mended:
            for part in dict.fromkeys(archive.namelist()):
                with mended.open(part, "w", force_zip64=True) as stream:
                    for piece in _pieces(archive, part):
                        stream.write(_STYLE_OF_HUGE.sub(b"", piece) if part in affected else piece)
    return copy.getvalue()


def _has_huge_number(piece: bytes) -> bool:
    return bool(re.search(_HUGE_VALUE, piece) and _STYLE_OF_HUGE.search(piece))
