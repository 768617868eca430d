"""Takes in a file from a form."""

from __future__ import annotations

import re

from werkzeug.datastructures import FileStorage

from jobs.ingest import intake
from server.context import library
from store.catalog.records import Record
from store.display import printable

LONGEST_NAME = 255
LONGEST_FOLDER = 1000


def receive(file: FileStorage, folder: str = "") -> Record:
    """The name and the folder are only labels: no path is ever made of them."""
    *above, name = _parts(file.filename or "") or ["upload"]
    label = "/".join(_parts(folder) or above)
    record = library().upload(file.stream, name[-LONGEST_NAME:], label[:LONGEST_FOLDER])
    if record.failure and record.failure.transient:
        return library().record(intake.retry(library(), record, record.lang))
    return record


def _parts(path: str) -> list[str]:
    parts = (part.strip() for part in re.split(r"[/\\]", printable(path)))
    return [part for part in parts if part not in ("", ".", "..")]
