"""Takes in a file from a form."""

from __future__ import annotations

import re
from tempfile import SpooledTemporaryFile
from typing import IO

from flask import Flask, Request
from werkzeug.datastructures import FileStorage

from jobs.ingest import intake
from server.context import library, settings
from store.catalog.records import Record
from store.display import printable
from store.settings import MEGABYTE
from store.system.scratch import incoming

LONGEST_NAME = 255
LONGEST_FOLDER = 1000
# As Werkzeug has it. A list of queries is then answered even when the disk is full.
IN_MEMORY_BYTES = MEGABYTE // 2


class _Request(Request):
    def _get_file_stream(self, *_: object, **__: object) -> IO[bytes]:
        """Werkzeug's hook. The system's temporary folder may be small, or be memory."""
        return SpooledTemporaryFile(IN_MEMORY_BYTES, dir=str(incoming(settings().data)))


def install(app: Flask) -> None:
    app.request_class = _Request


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
