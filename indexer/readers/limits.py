"""The refusals that the readers of office files, mail and archives share."""

from __future__ import annotations

from indexer.errors import LimitError, PasswordError, UnreadableFileError
from indexer.options import Options

_MEGABYTE = 2**20


class CellCount:
    """Counts the cells of all tables in a file."""

    def __init__(self, options: Options) -> None:
        self._limit = options.max_cells
        self._count = 0

    def add(self, cells: int) -> None:
        self._count += cells
        if self._count > self._limit:
            raise LimitError(
                f"The file has more than {self._limit:,} cells, which is the limit. "
                "Split it, or raise the limit.",
                "max_cells",
            )


def check_unpacked(size: int, options: Options) -> None:
    if size > options.max_unpacked_bytes:
        raise LimitError(
            f"The file unpacks to more than {options.max_unpacked_bytes / _MEGABYTE:,.0f} MB, "
            "which is the limit. Unpack it and index the files inside, or raise the limit.",
            "max_unpacked_bytes",
        )


def check_members(count: int, options: Options) -> None:
    if count > options.max_members:
        raise LimitError(
            f"The file holds more than {options.max_members:,} files or mails, which is the "
            "limit. Split it, or raise the limit.",
            "max_members",
        )


def check_part(size: int, options: Options) -> None:
    """For what must be held in memory whole."""
    if size > options.max_part_bytes:
        raise LimitError(
            f"The file, or one part of it, has more than {options.max_part_bytes / _MEGABYTE:,.0f} "
            "MB, which is the limit for its type. Split it, or raise the limit.",
            "max_part_bytes",
        )


def damaged(label: str) -> UnreadableFileError:
    return UnreadableFileError(
        f"This {label} file is damaged or cut short. Copy it again, or open it in the program "
        "that made it and save a new copy."
    )


def locked() -> PasswordError:
    return PasswordError(
        "This file needs a password to open. Open it with the password, save a copy without "
        "one, and index the copy."
    )
