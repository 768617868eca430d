"""The folders of other formats than today's. An earlier one is searched until it is replaced."""

from __future__ import annotations

import shutil
from pathlib import Path

from store.errors import NewerFormatError
from store.index.entries import INDEX_FORMAT
from store.index.tantivy.segments import has_index

# The first whose units today's code can read.
OLDEST_SEARCHED = 2


def folder_of(data: Path, number: int | None = None) -> Path:
    return data / "index" / f"format-{number or INDEX_FORMAT}"


def former_index(data: Path) -> Path | None:
    folders = (folder_of(data, each) for each in range(INDEX_FORMAT - 1, OLDEST_SEARCHED - 1, -1))
    return next(filter(has_index, folders), None)


def drop_former(data: Path) -> None:
    for number in range(1, INDEX_FORMAT):
        shutil.rmtree(folder_of(data, number), ignore_errors=True)


def refuse_newer(data: Path) -> None:
    for other in (data / "index").glob("format-*"):
        number = other.name.removeprefix("format-")
        if number.isdecimal() and int(number) > INDEX_FORMAT:
            raise NewerFormatError(
                f"The index {other} has format {number}, and this pagehound reads up to "
                f"{INDEX_FORMAT}. Nothing was changed. Upgrade pagehound."
            )
