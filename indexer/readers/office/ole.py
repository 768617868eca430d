"""The properties of a compound file, as Office wrote them until 2003."""

from __future__ import annotations

import datetime
from pathlib import Path

import olefile

_WESTERN = 1252


def ole_properties(path: Path) -> tuple[str | None, str | None]:
    """The title, and the day it was made."""
    try:
        with olefile.OleFileIO(str(path)) as file:
            summary = file.get_metadata()
    except (OSError, ValueError, OverflowError):
        return None, None
    title, created = summary.title, summary.create_time
    if isinstance(title, bytes):
        title = title.decode(code_page((summary.codepage or _WESTERN) & 0xFFFF), "replace")
    known = isinstance(created, datetime.datetime) and created.year > 1980
    return title or None, created.date().isoformat() if known else None


def code_page(number: int) -> str:
    """Python's name for a Windows code page, or for the Western one if it is unknown."""
    others = {1200: "utf-16-le", 10000: "mac-roman", 20866: "koi8-r", 50220: "iso2022-jp"}
    iso = f"iso8859-{number - 28590}" if 28590 < number < 28606 else None
    name = others.get(number) or iso or f"cp{number}"
    try:
        "".encode(name)
    except LookupError:
        return f"cp{_WESTERN}"
    return name
