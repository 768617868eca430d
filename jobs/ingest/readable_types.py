"""Keeps a library in step with the types that can be read.

They change with an upgrade, with PAGEHOUND_SKIP_TYPES, and when LibreOffice is installed.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from indexer.errors import ExtractionError, UnreadableFileError
from indexer.readers.office.libreoffice_program import find_libreoffice
from indexer.readers.registry import FILE_TYPES, detect_type
from jobs.ingest import intake
from jobs.processes.tasks import left_out
from store.catalog.ids import placeholder_id
from store.catalog.records import Record, State
from store.errors import NotFoundError
from store.library import Library, stamp_of
from store.settings import Settings

# The catalog's note of the types that could be read when it was last looked through.
_NOTE = "readable types"
# Its note of the numbers of the text documents whose files were out of reach then.
_UNCHECKED = "unchecked types"
_FETCHED_AT_ONCE = 500
_CONVERTED = ("doc", "ppt")


def reconsider(library: Library) -> list[str]:
    """Queues what can now be read, and returns the ids. Drops the text of what is now left out."""
    now, before = _readable(library.settings), (library.catalog.note(_NOTE) or "").split()
    noted = library.catalog.note(_UNCHECKED) or ""
    due = set(map(int, noted.split()))
    if now == before and not due:
        return []
    has_more, queued, unchecked = not set(now) <= set(before), [], []
    for record in _numbered(library, sorted(due)) if now == before else library.all_records():
        file_type = read_as = record.summary.file_type if record.summary else None
        if read_as == "text" and (has_more or record.number in due):
            if detected := _type_now(library, record):
                file_type = detected
            else:
                unchecked.append(str(record.number))
        if file_type in library.settings.skip_types:
            library.catalog.prune_inner(record.id)
            library.catalog.discard(record.id, intake.failure_for(left_out(file_type)))
            library.drop_pictures(record.id)
        elif file_type != read_as or (has_more and record.state is State.SKIPPED):
            queued.append(_queue(library, record))
    if (left := " ".join(unchecked)) != noted:  # first, so that a crash forgets none
        library.catalog.set_note(_UNCHECKED, left)
    library.catalog.set_note(_NOTE, " ".join(now))
    return queued


def reconsider_next_time(library: Library) -> None:
    """For documents that come from another library."""
    library.catalog.set_note(_NOTE, "")


def _readable(settings: Settings) -> list[str]:
    missing = () if find_libreoffice() else _CONVERTED
    return sorted(FILE_TYPES.keys() - {*settings.skip_types, *missing})


def _numbered(library: Library, numbers: Sequence[int]) -> Iterator[Record]:
    for start in range(0, len(numbers), _FETCHED_AT_ONCE):
        ids = library.catalog.ids(numbers[start : start + _FETCHED_AT_ONCE])
        yield from library.catalog.records(ids.values()).values()


def _type_now(library: Library, record: Record) -> str | None:
    """Mail, web pages, CSV and Markdown were once read as plain text. None if out of reach."""
    try:
        with library.scratch() as scratch:
            return detect_type(library.original(record, Path(scratch)), record.name)
    except (NotFoundError, UnreadableFileError, OSError):
        return None
    except ExtractionError:
        return "text"


def _queue(library: Library, record: Record) -> str:
    place = record.locations[0]
    is_unread = place.path and record.id == placeholder_id(place.path)
    if place.path and is_unread and record.failure and not stamp_of(place.path):
        # Its disk may be away. Such a failure is tried again when the file is back.
        library.catalog.add(record.id, place, replace(record.failure, transient=True))
        return record.id
    return intake.requeue(library, record, record.lang)
