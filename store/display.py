"""Names and counts as text for people."""

from __future__ import annotations

import os
import unicodedata

from indexer.readers.registry import FILE_TYPES


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def printable(name: str | os.PathLike[str]) -> str:
    """A file's name as safe text, whatever bytes and control characters the disk allows."""
    text = os.fsencode(name).decode("utf-8", "replace")
    return "".join(
        " " if unicodedata.category(char) == "Cc" else char
        for char in unicodedata.normalize("NFC", text)
    )


def type_name(file_type: str) -> str:
    """The known type's name for people. A later pagehound may have stored another."""
    label = FILE_TYPES[file_type].label if file_type in FILE_TYPES else file_type.upper()
    return label[:1].upper() + label[1:]
