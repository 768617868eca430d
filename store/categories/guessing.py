"""Gives every document a new model's guess. Only one whose categories change is indexed again."""

from __future__ import annotations

import time
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from store.catalog.records import Record, RecordFilter
from store.categories.assignment import CategoryAssignment
from store.categories.model_store import GUESSING_NOTE, Classifier
from store.errors import DamagedError, NotFoundError

if TYPE_CHECKING:
    from store.library import Library

# The catalog's lower locks are the search server's.
LOCK = 1000
RECORDS_AT_ONCE = 500


def guess_some(library: Library, wait: float | None, seconds: float) -> bool:
    """Goes on for that long from where the last call ended. Returns whether there was work."""
    catalog = library.catalog
    if not library.models.is_guessing():
        return False
    with catalog.lock(wait, LOCK) as is_locked:
        if not (is_locked() and (progress := catalog.note(GUESSING_NOTE))):
            return False
        training, _, before = progress.partition(" ")
        wanted = RecordFilter(before=int(before) if before else None, limit=RECORDS_AT_ONCE)
        classifier, deadline, reached = Classifier(library.models), time.monotonic() + seconds, ""
        for record in (records := catalog.listing(wanted)):
            with suppress(NotFoundError, DamagedError):  # `check` reports the second
                _guess(library, record.id, classifier)
            reached = f"{training} {record.number}"
            if time.monotonic() > deadline:
                break
        else:
            reached *= len(records) == RECORDS_AT_ONCE
        catalog.swap_note(GUESSING_NOTE, progress, reached)  # unless a newer model starts anew
    return True


def _guess(library: Library, document_id: str, classifier: Classifier) -> None:
    if library.catalog.outbox(1, document_id):  # a writer may be at it, with the model before
        library.catalog.mark_pending(document_id)
        return
    record = library.record(document_id)
    if not record.summary or classifier.has_guessed(record):
        return
    guess = classifier.guess(record, library.document(document_id))
    if _as_indexed(replace(record, guess=guess)) == _as_indexed(record):
        library.catalog.set_guess(document_id, guess)
    else:
        library.catalog.mark_pending(document_id)


def _as_indexed(record: Record) -> object:
    assignment, pages = CategoryAssignment(record), range(1, record.page_count + 1)
    return assignment.everywhere(), [assignment.on_pages([page]) for page in pages]
