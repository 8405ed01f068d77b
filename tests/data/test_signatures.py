"""Formats that are named, and not read."""

import gzip
import io
import pickle
import zipfile

import numpy as np
import pytest

from learning_to_cover.common.errors import InputError
from learning_to_cover.data import read_table


def zipped(*members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in members:
            archive.writestr(name, content)
    return file.getvalue()


def written(write):
    file = io.BytesIO()
    write(file, np.eye(2))
    return file.getvalue()


def compound_file(part):
    entry = part.encode("utf-16-le").ljust(66, b"\0") + b"\x02"
    return b"\xd0\xcf\x11\xe0".ljust(512, b"\0") + entry.ljust(512, b"\0")


FOREIGN = [
    ("RIS", b"TY  - JOUR\r\nTI  - Dose, route and timing\r\nER  - \r\n"),
    ("RIS", "Provider: a library\n\nTY  - JOUR\nAU  - A, B\n".encode("utf-16")),
    ("BibTeX", b"% Encoding: UTF-8\n\n@article{a2020,\n  title = {A, b}\n}\n"),
    ("PubMed", b"\nPMID- 123\nOWN - NLM\n"),
    ("EndNote", b"%0 Journal Article\n%T A title\n"),
    ("PDF", b"%PDF-1.7\n"),
    ("Word", zipped(("[Content_Types].xml", ""), ("word/document.xml", ""))),
    ("Word", compound_file("WordDocument")),
    ("OpenDocument", zipped(("mimetype", "application/vnd.oasis.opendocument.text"), ("content.xml", ""))),
    ("Numbers", zipped(("Index/Document.iwa", ""), ("preview.jpg", ""))),
    ("SQLite", b"SQLite format 3\0\x10\0"),
    ("Access", b"\0\1\0\0Standard ACE DB\0"),
    ("R data", b"X\n\0\0\0\3\0\4"),
    ("R data", b"RDX3\nX\n\0\0\0\3"),
    ("HDF5", b"\x89HDF\r\n\x1a\n"),
    ("pickle", pickle.dumps([1])),
    ("NumPy", written(np.save)),
    ("NumPy", written(np.savez)),
    ("web page", b"\xef\xbb\xbf<!-- saved -->\n<html>\n"),
    ("XML", b"<rows>\n<row a='1'/></rows>"),
    ("PNG", b"\x89PNG\r\n\x1a\n"),
    ("7z", b"7z\xbc\xaf\x27\x1c\0"),
    ("RAR", b"Rar!\x1a\x07\0"),
]


@pytest.mark.parametrize(("kind", "content"), FOREIGN, ids=[kind for kind, _ in FOREIGN])
def test_a_foreign_format_is_named_even_when_compressed(saved, kind, content):
    for each in (content, gzip.compress(content)):
        with pytest.raises(InputError, match=f"is .*{kind}.*, which cannot be read as a table"):
            read_table(saved(each))


@pytest.mark.parametrize(
    "first",
    [
        "PAR1",
        "FEA1",
        "ARROW1",
        "BM",
        "ORC",
        "GIF89a",
        "RIFF",
        "CDF",
        "PMID",
        "TY",
        "RDX2",
        "$FL2",
        "%PDF",
        "@relation",
        "@user",
        "<5",
        "<b>",
        "{id}",
        "[mg]",
        "X",
    ],
)
def test_a_csv_file_raises_no_false_alarm(saved, first):
    table = read_table(saved(f'{first},cited\n1,"@article{{a,\ntitle=b}}"\n2,"see\nTY  - JOUR\nTI  - A"\n'))
    assert table.names == (first, "cited")


def test_a_csv_file_in_a_zip_is_preferred_to_its_copies_and_its_description(saved):
    content = zipped(("a.csv", "a,b\n1,2\n"), ("a.arff", ""), ("datapackage.json", "{}"), ("a.npy", ""))
    assert read_table(saved(content)).source == "a.csv"
