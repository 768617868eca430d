"""Temporary folders that do not pile up when their process is killed."""

from __future__ import annotations

import fcntl
import os
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

from store.system.locks import file_lock

_FOLDER, _LOCK = "incoming", "incoming.lock"


class Scratch:
    """It is locked while in use, and the system frees the lock of a process that dies."""

    def __init__(self, data: Path) -> None:
        (data / _FOLDER).mkdir(exist_ok=True)
        with file_lock(data / _LOCK):
            self.name = tempfile.mkdtemp(dir=data / _FOLDER)
            self._descriptor = os.open(self.name, os.O_RDONLY)
            fcntl.flock(self._descriptor, fcntl.LOCK_EX)

    def __enter__(self) -> str:
        return self.name

    def __exit__(self, *details: object) -> None:
        self.cleanup()

    def cleanup(self) -> None:
        shutil.rmtree(self.name, ignore_errors=True)
        os.close(self._descriptor)


def sweep_abandoned(data: Path) -> None:
    with file_lock(data / _LOCK):
        for folder in (data / _FOLDER).glob("*"):
            with suppress(OSError):
                _remove_unless_locked(folder)


def _remove_unless_locked(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        shutil.rmtree(folder)
    finally:
        os.close(descriptor)
