"""Temporary folders that do not pile up when their process is killed."""

from __future__ import annotations

import fcntl
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from store.system.locks import file_lock

_FOLDER, _LOCK = "incoming", "incoming.lock"
_PREFIX = "tmp"


class Scratch:
    """It is locked while in use, and the system frees the lock of a process that dies."""

    def __init__(self, data: Path) -> None:
        with file_lock(data / _LOCK):
            self.name = tempfile.mkdtemp(prefix=_PREFIX, dir=incoming(data))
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
            with suppress(OSError), _locked(folder):
                shutil.rmtree(folder)


def is_abandoned(data: Path, name: str) -> bool:
    """Whether the process that made the folder of this name has ended."""
    try:
        with _locked(data / _FOLDER / name):
            pass
    except OSError as error:
        return name.startswith(_PREFIX) and isinstance(error, FileNotFoundError)
    return True


def incoming(data: Path) -> Path:
    (data / _FOLDER).mkdir(exist_ok=True)
    return data / _FOLDER


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Raises OSError if it is in use."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        yield
    finally:
        os.close(descriptor)
