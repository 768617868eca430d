"""Registers files in the catalog, and puts documents back in its queue."""

from __future__ import annotations

import os
from pathlib import Path

from indexer.errors import (
    ExtractionError,
    LimitError,
    OcrUnavailableError,
    UnreadableFileError,
    UnsupportedTypeError,
)
from indexer.ocr.languages import check_language
from jobs.ingest.discovery import FoundFile, cannot_open
from jobs.processes.messages import MachineError
from jobs.processes.tasks import check_file
from store.catalog.ids import placeholder_id
from store.catalog.records import Failure, Location, Record, State
from store.display import printable
from store.inner_files import follow_parent, parent_of_unread
from store.library import Library, file_id, stamp_of


def failure_for(error: ExtractionError) -> Failure:
    state = State.SKIPPED if isinstance(error, UnsupportedTypeError) else State.FAILED
    return Failure(
        state, str(error), isinstance(error, OcrUnavailableError | LimitError | MachineError)
    )


def location_of(found: FoundFile) -> Location:
    return Location(printable(found.path.name), printable(found.folder), found.stamp, found.path)


def register_file(library: Library, path: Path, location: Location) -> str:
    """Returns the id of the document at `path`, which is queued if it is new.

    A file that is refused at sight is not worth hashing, and goes by an id made from its path.
    """
    try:
        check_file(path, library.settings.max_file_mb, location.name, library.settings.skip_types)
        if not (document_id := file_id(path)):
            raise UnreadableFileError("The file cannot be read to its end. Check its disk.")
    except (ExtractionError, OSError) as error:
        failure = failure_for(
            UnreadableFileError(cannot_open(error)) if isinstance(error, OSError) else error
        )
        # Its permissions or a limit can change while its stamp does not.
        failure = Failure(failure.state, failure.reason, transient=failure.state is State.FAILED)
        library.catalog.add(placeholder_id(path), location, failure)
        return placeholder_id(path)
    placeholder = library.catalog.records([placeholder_id(path)]).values()
    library.catalog.add(document_id, location, source=path)
    for labels in (unread.labels for unread in placeholder if unread.labels):
        library.catalog.label(document_id, labels | library.record(document_id).labels)
    _follow_move(library, document_id)
    return document_id


def retry(library: Library, record: Record, lang: str | None = None) -> str:
    """Has a document read again, and returns its id, which is new if its file has changed."""
    check_language(library.settings.indexer_options(lang))
    return requeue(library.for_changing(record), record, lang)


def requeue(library: Library, record: Record, lang: str | None) -> str:
    if parent := parent_of_unread(record):
        for holder in library.catalog.records([parent]).values():
            return requeue(library, holder, holder.lang)
    document_id = refresh(library, record)
    if document_id != placeholder_id(record.locations[0].path or Path()):
        library.catalog.requeue(document_id, lang)
    return document_id


def refresh(library: Library, record: Record) -> str:
    """Registers again those of a document's files that have changed. Returns the first one's id."""
    ids = []
    for location in record.locations:
        path = location.path
        stamp = stamp_of(path) if path else None
        if path and stamp and (stamp != location.stamp or record.id == placeholder_id(path)):
            ids.append(
                register_file(library, path, Location(location.name, location.folder, stamp, path))
            )
        else:
            ids.append(record.id)
    return record.id if record.id in ids else ids[0]


def forget(library: Library, record: Record, path: Path) -> None:
    """That file of the document is no longer there."""
    library.catalog.forget(path)
    follow_parent(library, record.id)


def _follow_move(library: Library, document_id: str) -> None:
    for record in library.catalog.records([document_id]).values():
        for location in record.locations[:-1]:
            if location.path and not os.path.lexists(location.path):
                forget(library, record, location.path)
                if record.failure and record.failure.transient:  # it may have moved before its turn
                    library.catalog.requeue(record.id, record.lang)
