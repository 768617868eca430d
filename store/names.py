"""Turns the names that users hand us into text."""

from __future__ import annotations

import os
import unicodedata


def printable(name: str | os.PathLike[str]) -> str:
    """A file's name as safe text, whatever bytes and control characters the disk allows."""
    text = os.fsencode(name).decode("utf-8", "replace")
    return "".join(
        " " if unicodedata.category(char) == "Cc" else char
        for char in unicodedata.normalize("NFC", text)
    )
