"""Commands that we print, quoted for the shell of this machine.

A manifest holds its command with POSIX quoting on every machine, so that a folder can be moved.
"""

import os
import re
import shlex
import sys

_PLAIN_ON_WINDOWS = re.compile(r"[\w%+=:./\\-]+")
_BACKSLASHES_BEFORE_A_QUOTE = re.compile(r'(\\+)(?="|\Z)')


def command_line(*words: str | os.PathLike[str]) -> str:
    """The words as they are typed here. A path is written so that it is never taken for a flag."""
    quote = _quoted_for_windows if _on_windows() else shlex.quote
    return " ".join(quote(_text_of(word)) for word in words)


def retyped(stored: str) -> str:
    """A manifest's command as it is typed here. A remark above it stays."""
    remark, words = split_command(stored)
    return remark + command_line(*words)


def split_command(stored: str) -> tuple[str, list[str]]:
    """The line of remark that a manifest's command begins with, if any, and the command's words."""
    remark = ""
    if stored.startswith("#"):
        remark = stored.splitlines(keepends=True)[0]
    try:
        return remark, shlex.split(stored.removeprefix(remark))
    except ValueError:  # An edit has left a quotation open.
        return remark, []


def _on_windows() -> bool:
    return sys.platform == "win32"


def _text_of(word: str | os.PathLike[str]) -> str:
    text = os.fspath(word)
    if isinstance(word, os.PathLike) and text.startswith("-"):
        return f".{os.sep}{text}"
    return text


def _quoted_for_windows(word: str) -> str:
    """Double quotes are the only ones that both cmd and PowerShell read."""
    if _PLAIN_ON_WINDOWS.fullmatch(word):
        return word
    escaped = _BACKSLASHES_BEFORE_A_QUOTE.sub(r"\1\1", word).replace('"', '""')
    return f'"{escaped}"'
