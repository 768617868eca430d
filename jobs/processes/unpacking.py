"""Takes the inner files out of a file. It runs in a disposable process."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from indexer.errors import ExtractionError
from indexer.readers import InnerFile, inner_files
from jobs.processes.messages import naming_setting
from jobs.processes.tasks import Job, check_size


class Unpacked(NamedTuple):
    key: str
    name: str
    folder: str
    modified: datetime | None
    size: int = 0
    digest: str = ""
    path: Path | None = None
    error: ExtractionError | None = None  # instead of the three before it


def unpack(job: Job, folder: Path, max_file_mb: int) -> Iterator[Unpacked]:
    """Each is saved under its number, so that no name decides where anything is written."""
    files = inner_files(job.path, job.options, name=job.name, depth=job.depth)
    for number, file in enumerate(files):
        folder.mkdir(parents=True, exist_ok=True)
        about, path = (file.key, file.name, file.folder, file.modified), folder / str(number)
        try:
            yield Unpacked(*about, *_save(file, path, max_file_mb), path)
        except ExtractionError as error:
            path.unlink(missing_ok=True)
            yield Unpacked(*about, error=naming_setting(error))


def _save(file: InnerFile, path: Path, max_file_mb: int) -> tuple[int, str]:
    digest, size = hashlib.sha256(), 0
    with path.open("wb") as out:
        for chunk in file.chunks():
            check_size(size := size + len(chunk), max_file_mb, is_whole=False)
            digest.update(chunk)
            out.write(chunk)
    return size, digest.hexdigest()
