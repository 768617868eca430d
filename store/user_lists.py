"""Opens a list that a user hands in, of queries or of labels: text, CSV or XLSX."""

from __future__ import annotations

import io
import re
import zipfile
from itertools import islice

from indexer.errors import UnreadableFileError
from indexer.text.delimited import Rows
from indexer.text.encodings import decode
from store.errors import RefusedError
from store.settings import MEGABYTE

# Ten thousand queries of the longest kind take less.
LARGEST_LIST_MB = 32
LARGEST_LIST_BYTES = LARGEST_LIST_MB * MEGABYTE
# A formatted but empty column makes a sheet a million rows long.
MOST_SHEET_ROWS, MOST_SHEET_COLUMNS = 200_000, 50


def check_size(data: bytes) -> None:
    if len(data) > LARGEST_LIST_BYTES:
        raise RefusedError(f"The list is larger than {LARGEST_LIST_MB} MB. Split it.")


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def plain_text(data: bytes) -> tuple[str | None, str | None]:
    """None for what is not text; and any warning about its encoding."""
    text, warning = decode(data)
    text = re.sub("\r+\n?", "\n", text).rstrip("\x00\x1a")
    is_binary = "\x00" in text or data.startswith((b"%PDF-", b"\xd0\xcf\x11\xe0"))
    return None if is_binary else text, warning


def workbook_rows(data: bytes) -> Rows:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(each.file_size for each in archive.infolist()) > LARGEST_LIST_BYTES:
                raise ValueError(f"it unpacks to more than {LARGEST_LIST_MB} MB")
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        rows = book.worksheets[0].iter_rows(max_col=MOST_SHEET_COLUMNS, values_only=True)
        return [list(map(_cell_text, row)) for row in islice(rows, MOST_SHEET_ROWS)]
    except Exception as error:  # openpyxl has no class of its own for a damaged file
        raise UnreadableFileError(
            f"The workbook cannot be read ({error}). Save the list as CSV or text."
        ) from error


def _cell_text(value: object) -> str:
    return "" if value is None else str(value).removesuffix(" 00:00:00")
