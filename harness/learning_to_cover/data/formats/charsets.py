"""Text in any common encoding, as UTF-8."""

import codecs
import re

from learning_to_cover.common.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Python's "surrogateescape" gives a byte that it cannot decode this code point plus the byte's value.
_ESCAPE_BASE = 0xDC00
# From an escaped byte to its character. The five bytes that cp1252 leaves undefined are read as Latin-1.
_CP1252 = {
    _ESCAPE_BASE + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}
_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")
_DECODED_BEYOND_ASCII = re.compile("[\x80-\ud7ff\ue000-\U0010ffff]")
_HIGH_BYTES = re.compile(rb"[\x80-\xff]+")
_CONTROL_BYTE = re.compile(rb"[\x01-\x08\x0e-\x19]")
_END_OF_FILE = b"\x1a"
_HEAD_BYTES = 4096
_SAMPLE = 1_000_000
_NAME_IT = "Save it as UTF-8, or name its encoding, as in --encoding cp1251."


def to_utf8(
    content: bytes, source: str, encoding: str | None = None, remedy: str = _NAME_IT
) -> tuple[bytes, list[str]]:
    """Recode text, and note any guess. Tries a byte-order mark, then UTF-8, then cp1252.

    Byte-order marks go wherever they stand, as do the NULs and end-of-file marks of old exports.
    """
    notes = []
    encoding = encoding or _evident_encoding(content)
    if encoding:
        try:
            content = content.decode(encoding).encode()
        except UnicodeError:
            raise InputError(f"{source} is not valid {encoding} text, or is cut short. {remedy}") from None
    elif _is_binary(content):
        raise InputError(f"{source} is not text, or is damaged. Export it again as CSV or xlsx.")
    elif not _is_utf8(content):
        content, note = _from_western(content, source, remedy)
        notes.append(note)
    if not content.isascii():
        content = content.replace(codecs.BOM_UTF8, b"")
    return content.replace(b"\0", b"").rstrip(_END_OF_FILE), notes


def _is_binary(content: bytes) -> bool:
    """Whether the first bytes hold more control characters than text does: two, and one in fifty."""
    head = content[:_HEAD_BYTES]
    return len(_CONTROL_BYTE.findall(head)) > 2 + len(head) / 50


def _evident_encoding(content: bytes) -> str | None:
    """The encoding that a byte-order mark names, or UTF-16 if every other byte is mostly NUL."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0:2000:2], content[1:2000:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 20:
            return encoding
    return None


def _is_utf8(content: bytes) -> bool:
    if content.isascii():
        return True
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(content), _SAMPLE):
            decoder.decode(content[start : start + _SAMPLE])
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def _from_western(content: bytes, source: str, remedy: str) -> tuple[bytes, str]:
    """Text that is not valid UTF-8, with its stray bytes or all of it read as cp1252, and a note."""
    text = content.decode(errors="surrogateescape")
    head = text[:_SAMPLE]
    stray = len(_ESCAPED_BYTE.findall(head))
    decoded = len(_DECODED_BEYOND_ASCII.findall(head))
    if decoded >= max(stray, 1):
        note = f"{source} is UTF-8 with some stray bytes, which were read as Windows Western (cp1252)."
        return text.translate(_CP1252).encode(), note
    # Western words have an accent here and there. Other scripts are high bytes from end to end.
    runs = [len(run) for run in _HIGH_BYTES.findall(content[:_SAMPLE])]
    if sum(length for length in runs if length > 3) > sum(runs) / 3:
        raise InputError(f"The encoding of {source} is neither UTF-8 nor Windows Western. {remedy}")
    note = f"{source} was read as Windows Western (cp1252). If its text looks wrong, use --encoding."
    return content.decode("ascii", "surrogateescape").translate(_CP1252).encode(), note
