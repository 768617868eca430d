"""Finds the files under the paths that a user names. Nothing is ever written there."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from store.catalog.records import Stamp

# What editors, browsers and file managers leave behind, or have not finished writing.
_TEMPORARY_PREFIXES = (".", "~$")
_TEMPORARY_SUFFIXES = ("~", ".tmp", ".part", ".partial", ".crdownload", ".swp")
_SYSTEM_NAMES = frozenset({"thumbs.db", "desktop.ini", "@eadir", "$recycle.bin", "__macosx"})


@dataclass(frozen=True, slots=True)
class FoundFile:
    path: Path
    root: Path  # the path that was named: this file, or a folder above it
    stamp: Stamp

    @property
    def folder(self) -> str:
        """Where it lies, from the named folder down: `archive/2024`."""
        top = self.path.parent if self.path == self.root else self.root
        return self.path.parent.relative_to(top.parent).as_posix().removeprefix(".")


@dataclass(frozen=True, slots=True)
class Unreachable:
    path: Path
    reason: str


def discover(paths: Iterable[Path], avoid: Path | None = None) -> Iterator[FoundFile | Unreachable]:
    """Files in name order. Links are followed, each folder once; `avoid` is never entered."""
    seen: set[tuple[int, int]] = set()
    avoided = _identity(avoid.stat()) if avoid and avoid.is_dir() else None
    for path in paths:
        yield from _walk(absolute(path), seen, avoided)


def absolute(path: Path) -> Path:
    return Path(os.path.abspath(path))  # noqa: PTH100 (`resolve` would rename a linked file)


def _walk(
    root: Path, seen: set[tuple[int, int]], avoided: tuple[int, int] | None
) -> Iterator[FoundFile | Unreachable]:
    waiting = [str(root)]  # as text, which takes a fraction of the memory in a large folder
    while waiting:
        path = Path(waiting.pop())
        try:
            status = path.stat()
            if stat.S_ISREG(status.st_mode):
                yield FoundFile(path, root, Stamp.of(status))
            elif stat.S_ISDIR(status.st_mode) and _identity(status) not in seen:
                if path == root or _identity(status) != avoided:
                    seen.add(_identity(status))
                    waiting += sorted(_wanted_in(path), reverse=True)
            elif path == root and not stat.S_ISDIR(status.st_mode):
                yield Unreachable(path, "It is a pipe or a device. Save it as a file first.")
        except OSError as error:
            yield Unreachable(path, cannot_open(error))


def cannot_open(error: OSError) -> str:
    return f"It cannot be opened ({error.strerror}). Check that it is there and may be read."


def _identity(status: os.stat_result) -> tuple[int, int]:
    return status.st_dev, status.st_ino


def _wanted_in(folder: Path) -> list[str]:
    with os.scandir(folder) as entries:
        return [entry.path for entry in entries if is_wanted(entry.name)]


def is_wanted(name: str) -> bool:
    name = name.lower()
    return not (
        name.startswith(_TEMPORARY_PREFIXES)
        or name.endswith(_TEMPORARY_SUFFIXES)
        or name in _SYSTEM_NAMES
    )
