"""Turns the bytes that users hand us into text."""

from __future__ import annotations

import codecs
import os
import unicodedata

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode_text(data: bytes) -> str:
    """A small text file, as Notepad or Excel saved it."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    return data.decode("utf-8-sig", "replace")


def printable(name: str | os.PathLike[str]) -> str:
    """A file's name as safe text, whatever bytes and control characters the disk allows."""
    text = os.fsencode(name).decode("utf-8", "replace")
    return "".join(
        " " if unicodedata.category(char) == "Cc" else char
        for char in unicodedata.normalize("NFC", text)
    )
