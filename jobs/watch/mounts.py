"""Tells a file that was deleted from one whose disk or share is away.

The catalog notes the device and inode of each folder that the user named, and of each mount point
below it. An empty mount point is another folder than the disk that covered it.
"""

from __future__ import annotations

import hashlib
import os
import socket
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from jobs.ingest.discovery import FoundFile, is_wanted
from store.library import Library


class _FolderIdentity(NamedTuple):
    device: int
    inode: int
    is_mount: int

    @staticmethod
    def of(folder: Path) -> _FolderIdentity:
        status = folder.stat()
        return _FolderIdentity(
            status.st_dev, status.st_ino, int(status.st_dev != folder.parent.stat().st_dev)
        )


class Mounts:
    """For one look through the folders, as it remembers what it has seen."""

    def __init__(self, library: Library) -> None:
        self._catalog = library.catalog
        # A shared catalog has the paths of other machines too.
        self._host = socket.gethostname() if library.settings.mongodb_url else ""
        self._last_noted: Path | None = None
        self._away: tuple[Path, bool] | None = None

    def note(self, found: FoundFile) -> None:
        if found.path.parent == self._last_noted:
            return
        self._last_noted = found.path.parent
        top = found.path.parent if found.path == found.root else found.root
        for folder in found.path.parents:
            with suppress(OSError):
                now = _FolderIdentity.of(folder)
                if folder == top or now.is_mount:
                    self._note(folder, now)
            if folder == top:
                break

    def is_deleted(self, path: Path) -> bool:
        try:
            path.stat()
        except (FileNotFoundError, NotADirectoryError):
            if not self._away or self._away[0] != path.parent:
                self._away = path.parent, self._is_away(path.parent)
            return not (self._away[1] or _leads_nowhere(path))
        except OSError:
            return False
        return path.is_dir()

    def knows(self, folder: Path) -> bool:
        return self._noted(folder) is not None

    def has_left(self, folder: Path) -> bool:
        return self.knows(folder) and self._is_away(folder)

    def _is_away(self, folder: Path) -> bool:
        """Also true where nothing is known of the folders above."""
        is_known = False
        for each in (*reversed(folder.parents), folder):
            if os.path.islink(each) and not os.path.exists(each):  # noqa: PTH110, PTH114 (no raising)
                return True
            if noted := self._noted(each):
                if _is_mounted(each, noted):
                    is_known = True
                elif noted.is_mount:
                    return True
        return not is_known

    def _note(self, folder: Path, now: _FolderIdentity) -> None:
        noted = self._noted(folder)
        if noted != now and (noted is None or _is_mounted(folder, noted)):
            self._catalog.set_note(self._key(folder), " ".join(map(str, now)))

    def _noted(self, folder: Path) -> _FolderIdentity | None:
        note = self._catalog.note(self._key(folder))
        return _FolderIdentity(*map(int, note.split())) if note else None

    def _key(self, folder: Path) -> str:
        return f"ground {hashlib.sha256(os.fsencode(f'{self._host} {folder}')).hexdigest()}"


def _is_mounted(folder: Path, noted: _FolderIdentity) -> bool:
    """Numbers change when a share is mounted again, so a folder with files in it counts too."""
    try:
        now = _FolderIdentity.of(folder)
    except OSError:
        return False
    return now == noted or (now.is_mount >= noted.is_mount and _has_files(folder))


def _leads_nowhere(path: Path) -> bool:
    """A link to a file whose whole folder is missing."""
    return path.is_symlink() and not _has_files(Path(os.path.realpath(path)).parent)


def _has_files(folder: Path) -> bool:
    try:
        with os.scandir(folder) as entries:
            return any(is_wanted(entry.name) for entry in entries)
    except OSError:
        return False
