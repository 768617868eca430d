"""A small disk that can be filled: a tmpfs in a mount namespace of its own, on Linux."""

from __future__ import annotations

import os
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from store.settings import MEGABYTE

# Several times what a thousand kills' files need.
SIZE_MB = 256
_MOUNT = f'mount -t tmpfs -o size={SIZE_MB}m disk "$0" && echo mounted && exec cat'


class Disk:
    """Where the system allows no such namespace, it is a plain folder that cannot be filled."""

    def __init__(self, folder: Path) -> None:
        folder.mkdir()
        self.folder = folder
        self.entering: list[str] = []  # goes before a command that is to see it
        self._holder: subprocess.Popen[bytes] | None = None
        if shutil.which("unshare") and shutil.which("nsenter"):
            self._holder = subprocess.Popen(
                ["unshare", "--map-root-user", "--mount", "sh", "-c", _MOUNT, folder],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
            )
            if self._holder.stdout and self._holder.stdout.readline():
                target = f"--target={self._holder.pid}"
                self.entering = ["nsenter", target, "--user", "--mount", "--preserve-credentials"]

    @property
    def can_fill(self) -> bool:
        return bool(self.entering)

    @contextmanager
    def full(self, but_for_mb: int = 0) -> Iterator[None]:
        assert self._holder and self.can_fill
        filler = Path(f"/proc/{self._holder.pid}/root{self.folder}/filler")
        with filler.open("wb", buffering=0) as out, suppress(OSError):
            for _ in range(SIZE_MB + 1):
                out.write(bytes(MEGABYTE))
        os.truncate(filler, filler.stat().st_size - but_for_mb * MEGABYTE)
        try:
            yield
        finally:
            filler.unlink()

    def close(self) -> None:
        if self._holder:
            self._holder.communicate()
