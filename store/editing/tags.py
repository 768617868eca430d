"""Tagging many documents at once, and undoing that."""

from __future__ import annotations

import json
import re
import secrets
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from store.catalog.edits import Edits
from store.editing.changes import MOST_TAGS, one_line, tag_list
from store.errors import ConflictError, NotFoundError, RefusedError
from store.fields import grouped_counts
from store.library import OWN_CHANGE_SECONDS, Library
from store.query.filter_values import category_key
from store.query.model import Field, Kind, Term
from store.search.request import Request
from store.search.results import records_in_order
from store.search.search import Search
from store.system.retry import ServiceDownError

# Each is one write to the catalog, and is then indexed again.
MOST_TAGGED = 10_000
MOST_LISTED = 1000
# The latest taggings can be undone. Each has a note, which a later one takes over.
UNDOABLE = 16
_LATEST = "latest tagging"


class Tagging(NamedTuple):
    tag: str
    removed: bool
    documents: list[str]  # those that it changed
    undo: str | None = None


def known_tags(library: Library) -> dict[str, int]:
    """How many searchable documents have each, commonest first."""
    counts = library.view().facets(Term(Field.KIND, Kind.DOCUMENT), [Field.TAG], MOST_LISTED)
    return grouped_counts(Field.TAG, counts[Field.TAG])


def found_for_tagging(library: Library, request: Request) -> list[str]:
    """Of those found, the ones that the user may change."""
    return changeable(library, Search(library, request).document_ids(MOST_TAGGED, "tagged"))


def changeable(library: Library, document_ids: list[str]) -> list[str]:
    return [each.id for each in records_in_order(library, document_ids) if library.may_change(each)]


def tag_documents(
    library: Library, typed: str, document_ids: list[str], remove: bool = False
) -> Tagging:
    if not (tag := one_line("tag", typed)):
        raise RefusedError("The tag is empty. Type a name for it.")
    key = category_key(tag)
    for record in records_in_order(library, document_ids):
        library.for_changing(record)
        is_full = not remove and len(record.edits.tags) >= MOST_TAGS
        if is_full and key not in map(category_key, record.edits.tags):
            raise ConflictError(
                f"{record.name} has {MOST_TAGS} tags, which is the limit. Nothing was tagged. "
                "Take one of its tags away first."
            )
    changed = set_tag(library, tag, document_ids, remove)
    if not changed:
        return Tagging(tag, remove, [])
    latest = library.catalog.note(_LATEST)
    undo = f"{(int((latest or '0')[0], 16) + 1) % UNDOABLE:x}{secrets.token_hex(8)}"
    library.catalog.set_note(
        _note_of(undo), json.dumps(done := Tagging(tag, remove, changed, undo))
    )
    library.catalog.set_note(_LATEST, undo)
    return done


def find_tagging(library: Library, undo: str) -> Tagging | None:
    stored = library.catalog.note(_note_of(undo)) if re.fullmatch("[0-9a-f]+", undo) else None
    done = Tagging(*json.loads(stored)) if stored else None
    return done if done and done.undo == undo else None


def undo_tagging(library: Library, undo: str | None = None) -> Tagging:
    """By default the latest. Documents that had the tag before it keep that."""
    undo = undo or library.catalog.note(_LATEST) or "0"
    if not (done := find_tagging(library, undo)):
        raise NotFoundError(
            f"That tagging is undone already, or is not among the last {UNDOABLE}. Search for its "
            "tag, and take that away."
        )
    changed = set_tag(library, done.tag, changeable(library, done.documents), not done.removed)
    library.catalog.set_note(_note_of(undo), "")
    return Tagging(done.tag, not done.removed, changed)


def set_tag(library: Library, tag: str, document_ids: Iterable[str], remove: bool) -> list[str]:
    """Gives the ids of those that it changed. One that has no room for the tag stays as it is."""
    change = partial(_without if remove else _with, tag)
    changed = [each for each in dict.fromkeys(document_ids) if library.catalog.edit(each, change)]
    with suppress(ServiceDownError):  # one batch; a worker flushes the rest
        if changed:
            library.flush(OWN_CHANGE_SECONDS)
    return changed


def _with(tag: str, edits: Edits) -> Edits:
    return replace(edits, tags=tag_list((*edits.tags, tag)[:MOST_TAGS]))


def _without(tag: str, edits: Edits) -> Edits:
    key = category_key(tag)
    return replace(edits, tags=tuple(each for each in edits.tags if category_key(each) != key))


def _note_of(undo: str) -> str:
    return f"tagging {undo[0]}"
