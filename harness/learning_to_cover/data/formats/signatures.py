"""Which format a file is in, told by its content.

A signature must not fit the start of a CSV file. So each holds a byte that text does not have,
or enough of its format's grammar that no row of names would fit.
"""

import codecs
import io
import re
import zipfile
from typing import NamedTuple

from learning_to_cover.common.errors import InputError

ZIP = (b"PK\x03\x04", b"PK\x05\x06")
COMPOUND_FILE = b"\xd0\xcf\x11\xe0"  # The container of Office files up to 2003.
_HEAD_BYTES = 256 * 1024  # An ARFF file can begin with pages of comments.
_COMMENTS = rb"(?:\s*+%[^\r\n]*+)*+\s*+"

# The formats that have a reader of their own. Workbooks, archives and delimited text are told elsewhere.
_READABLE = {
    "parquet": rb"PAR1(?:.{0,252}\x00|\x15)",
    "feather": rb"ARROW1\x00\x00",
    "feather 1": rb"FEA1.{0,252}\x00",
    "arrow stream": rb"\xff\xff\xff\xff...\x00.\x00\x00\x00",
    "dta": rb"<stata_dta><header>|[\x66-\x73][\x01\x02]\x01",
    "sav": rb"\$FL[23].{60}(?:[\x02\x03]\x00\x00\x00|\x00\x00\x00[\x02\x03])",
    "por": rb"(?=.{0,80}SPSS PORT FILE).{400,500}SPSSPORT",
    "sas7bdat": rb"\x00{12}\xc2\xea\x81\x60",
    "xport": rb"HEADER RECORD\*{7}LIB",
    "arff": _COMMENTS + rb"(?i:@relation[ \t][^\r\n]*+" + _COMMENTS + rb"@attribute\s)",
    "json": rb'(?:\s*+(?:#|//|```)[^\n]*+)*+\s*+(?:\[\s*+)?\{\s*+"[^"\n]*+"\s*+:',
}


class _Foreign(NamedTuple):
    """A format that is not read: what it is, what to do about it, and its signature."""

    kind: str
    remedy: str
    mark: bytes


_EXPORT = "Export the table as CSV."
_COPY = "Copy the table into a spreadsheet, and save that as CSV or xlsx."
_REFERENCES = "Open it in a reference manager such as Zotero, and export it as CSV."
_UNPACK = "Unpack it first."
_FROM_PYTHON = "Load it in Python, and save the table as CSV with DataFrame.to_csv."
_WRONG_FILE = "Give the table itself, as CSV or xlsx."

# How each begins. The first that fits is taken.
_FOREIGN = (
    _Foreign(
        "a RIS file of references",
        _REFERENCES,
        rb'\s*+(?:[^\n"]*+\n){0,8}TY {1,2}- \w+\s+[A-Z][A-Z\d] {1,2}-',
    ),
    _Foreign(
        "a BibTeX file of references",
        _REFERENCES,
        rb'\s*+(?:[^\n"@]*+\n){0,30}@(?:\w+ ?\{[^,\n]*+,\s*+[\w-]+\s*=|(?i:string|comment|preamble)\{)',
    ),
    _Foreign("a PubMed (nbib) file of references", _REFERENCES, rb"\s*+PMID- ?\d+\s+[A-Z]{2,4} *-"),
    _Foreign("an EndNote file of references", _REFERENCES, rb"\s*+%0 [\w ]+[\r\n]+%\w "),
    _Foreign("a Web of Science file of references", _REFERENCES, rb"FN [^\r\n]*+[\r\n]+VR 1\.0"),
    _Foreign("an SDF or MOL file of molecules", _EXPORT, rb'(?:[^\n"]*+\n){3}[ \d]{6,40}V[23]000\s'),
    _Foreign("a web page", _COPY, rb"(?i)\s*+(?:<!--.*?-->\s*+)?<(?:!doctype html|(?:html|head|table)[\s>])"),
    _Foreign("XML", _EXPORT, rb"\s*+<(?:\?xml|[\w:]+\s+xmlns[:=]|[\w:]+>\s*+<[\w:]+[\s>])"),
    _Foreign("a JSON list of lists", _EXPORT, rb'\s*+\[\s*+\[\s*+(?:"|-?\d)[^\]]*+\]\s*+,\s*+\['),
    _Foreign("a PDF", _COPY, rb"%PDF-\d"),
    _Foreign("an RTF document", _COPY, rb"\{\\rtf1"),
    _Foreign("an SQLite database", _EXPORT, rb"SQLite format 3\x00"),
    _Foreign("a DuckDB database", _EXPORT, rb".{8}DUCK.\x00\x00\x00"),
    _Foreign("an Access database", _EXPORT, rb"\x00\x01\x00\x00Standard (?:Jet|ACE) DB"),
    _Foreign("a dBase table", _EXPORT, rb"[\x03\x30\x83\x8b].[\x01-\x0c][\x01-\x1f].{8}\x00\x00"),
    _Foreign("a shapefile", _EXPORT, rb"\x00\x00\x27\x0a\x00{20}"),
    _Foreign(
        "R data",
        "Load it in R, and save the table as CSV with write.csv.",
        rb"RD[XAB][23]\n[XAB]\n|X\n\x00\x00\x00[\x02\x03]",
    ),
    _Foreign("a SAS catalog", "Give the .sas7bdat file.", rb"\x00{12}\xc2\xea\x81\x63"),
    _Foreign("a SAS CPORT file", _EXPORT, rb"\*\*COMPRESSED\*\* \*\*COMPRESSED\*\*"),
    _Foreign("a MATLAB file", _EXPORT, rb"MATLAB \d\.\d MAT-file"),
    _Foreign("an HDF5 file", _FROM_PYTHON, rb"\x89HDF\r\n"),
    _Foreign("a NetCDF file", _FROM_PYTHON, rb"CDF[\x01\x02\x05]\x00"),
    _Foreign("a NumPy array", _FROM_PYTHON, rb"\x93NUMPY"),
    _Foreign(
        "a Python pickle", "If you trust it, load it in Python and save it as CSV.", rb"\x80[\x02-\x05]"
    ),
    _Foreign("an Avro file", _EXPORT, rb"Obj\x01.{0,4}avro\."),
    _Foreign("an ORC file", _EXPORT, rb"ORC[\x00-\x08\x11]|ORC.{1,16}\x00\x00"),
    _Foreign("a PNG image", _WRONG_FILE, rb"\x89PNG\r\n"),
    _Foreign("a JPEG image", _WRONG_FILE, rb"\xff\xd8\xff"),
    _Foreign("a GIF image", _WRONG_FILE, rb"GIF8[79]a.{0,8}\x00"),
    _Foreign("a TIFF image", _WRONG_FILE, rb"II\*\x00|MM\x00\*"),
    _Foreign("a BMP image", _WRONG_FILE, rb"BM.{4}\x00{4}"),
    _Foreign("an image, a sound or a video", _WRONG_FILE, rb"RIFF.{4}(?:WEBP|WAVE|AVI )|\x00{3}.ftyp"),
    _Foreign("a 7z archive", _UNPACK, rb"7z\xbc\xaf\x27\x1c"),
    _Foreign("a RAR archive", _UNPACK, rb"Rar!\x1a\x07"),
    _Foreign("a tar archive", _UNPACK, rb".{257}ustar(?:  )?\x00"),
    _Foreign("a Zstandard archive", _UNPACK, rb"\x28\xb5\x2f\xfd"),
    _Foreign("an LZ4 archive", _UNPACK, rb"\x04\x22\x4d\x18"),
    _Foreign("a Unix .Z archive", _UNPACK, rb"\x1f\x9d"),
    _Foreign("a Git LFS pointer", "Fetch the file itself with git lfs pull.", rb"version https://git-lfs"),
    # An OpenDocument file is a zip archive that begins with its type, uncompressed.
    _Foreign(
        "an OpenDocument text or presentation",
        _COPY,
        rb"PK\x03\x04.{26}mimetypeapplication/vnd\.oasis\.opendocument\.(?:text|presentation)",
    ),
)
# The formats that share a container, each with the name of a part that only it has.
_FOREIGN_PARTS = (
    _Foreign("a Word document", _COPY, rb"word/document\d*\.xml|WordDocument"),
    _Foreign("a PowerPoint presentation", _COPY, rb"ppt/presentation\.xml|PowerPoint Document"),
    _Foreign("an Outlook message", "Save its attachment, and give that.", rb"__properties_version1\.0"),
    _Foreign("an Apple Numbers or Pages document", _EXPORT, rb"(?:.*/)?Index/Document\.iwa"),
)
_NUMPY_ARCHIVE = _Foreign("a NumPy archive", _FROM_PYTHON, rb".*\.npy")  # Every part is so named.
# A compound file lists each part in an entry, which begins with the part's name in UTF-16.
_STREAM_ENTRY = re.compile(rb"((?:[ -~]\x00){4,31})\x00\x00")
_ENTRY_BYTES = 128
_ENTRY_TYPE_AT = 66
_STREAM = 2
_WORKBOOK_PARTS = {b"Workbook", b"Book"}


def readable_format(content: bytes) -> str | None:
    """The name of a file's format, if it is one of those with a reader of their own."""
    head = _head(content)
    return next((name for name, mark in _READABLE.items() if re.match(mark, head, re.DOTALL)), None)


def refuse_foreign(content: bytes, name: str) -> None:
    """Refuse a file in a known format that is not read, saying what it is and what to do."""
    foreign = _foreign_by_start(content) or _foreign_by_parts(content)
    if foreign:
        raise InputError(f"{name} is {foreign.kind}, which cannot be read as a table. {foreign.remedy}")


def is_recognised(start: bytes) -> bool:
    """Whether the start of a file shows that it is something other than delimited text."""
    return bool(start.startswith(COMPOUND_FILE) or readable_format(start) or _foreign_by_start(start))


def _head(content: bytes) -> bytes:
    """The start of a file. If a byte-order mark shows it to be text, it is given as UTF-8 without the mark."""
    head = content[:_HEAD_BYTES]
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return head.decode("utf-16", errors="replace").encode()
    return head.removeprefix(codecs.BOM_UTF8)


def _foreign_by_start(content: bytes) -> _Foreign | None:
    head = _head(content)
    return next((each for each in _FOREIGN if re.match(each.mark, head, re.DOTALL)), None)


def _foreign_by_parts(content: bytes) -> _Foreign | None:
    parts = _part_names(content)
    if _WORKBOOK_PARTS.intersection(parts):  # A workbook may have a document embedded in it.
        return None
    if parts and all(re.fullmatch(_NUMPY_ARCHIVE.mark, part) for part in parts):
        return _NUMPY_ARCHIVE
    for foreign in _FOREIGN_PARTS:
        if any(re.fullmatch(foreign.mark, part) for part in parts):
            return foreign
    return None


def _part_names(content: bytes) -> list[bytes]:
    """The names of the parts of a zip archive or a compound file. Any other file has none."""
    if content.startswith(COMPOUND_FILE):
        starts = range(0, len(content) - _ENTRY_TYPE_AT, _ENTRY_BYTES)
        streams = (start for start in starts if content[start + _ENTRY_TYPE_AT] == _STREAM)
        entries = (_STREAM_ENTRY.match(content, start, start + _ENTRY_BYTES) for start in streams)
        return [entry[1][::2] for entry in entries if entry]
    if not content.startswith(ZIP):
        return []
    try:
        return [member.encode() for member in zipfile.ZipFile(io.BytesIO(content)).namelist()]
    except (zipfile.BadZipFile, OSError, ValueError, RuntimeError):  # The unpacker reports the damage.
        return []
