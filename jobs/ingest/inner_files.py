"""Enters unpacked files in the catalog, as documents of their own."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime

from indexer.readers.registry import FILE_TYPES
from jobs.ingest.discovery import is_wanted
from jobs.ingest.intake import failure_for
from jobs.processes.unpacking import Unpacked
from store.catalog.ids import inner_id
from store.catalog.records import InnerEntry, Location, Member, Record, Stamp, Summary
from store.display import printable
from store.inner_files import ancestors, folder_within, unread_id
from store.library import Library

# In one write, so that others get the catalog in between.
ADDED_AT_ONCE = 200
_NANOSECONDS = 10**9
_LATEST_SECOND = (2**63 - 1) // _NANOSECONDS  # that a stamp can hold


def depth_of(library: Library, record: Record) -> int:
    """How many files hold it, by the shortest way."""
    for depth, level in enumerate(ancestors(library, record)):
        if any(not place.member for each in level for place in each.locations):
            return depth
    return 0


def register(
    library: Library, parent: Record, summary: Summary, files: Sequence[Unpacked], is_whole: bool
) -> Iterator[None]:
    """Adds these inner files, and drops the others if these are all. Yields after each write."""
    keep = set()
    if files:
        # An archive can be made to hold itself, and would then keep itself from being removed.
        above = {each.id for level in ancestors(library, parent) for each in level}
        is_archive = FILE_TYPES[summary.file_type].group == "archive"
        wanted = [f for f in files if f.digest not in above and not (is_archive and _is_hidden(f))]
        for start in range(0, len(wanted), ADDED_AT_ONCE):
            batch = wanted[start : start + ADDED_AT_ONCE]
            entries = [_entry(parent, summary, file) for file in batch]
            library.catalog.add_inner(parent.id, entries)
            keep |= {(e.document_id, e.location.member.key) for e in entries if e.location.member}
            yield
    if is_whole:
        library.catalog.prune_inner(parent.id, keep)


def _is_hidden(file: Unpacked) -> bool:
    """As it would be in a folder."""
    return not all(map(is_wanted, (*file.folder.split("/"), file.name)))


def _entry(parent: Record, summary: Summary, file: Unpacked) -> InnerEntry:
    member = Member(parent.id, printable(file.key), printable(file.folder))
    stamp = Stamp(file.size, _modified_ns(file, parent, summary))
    location = Location(printable(file.name), folder_within(parent, member), stamp, None, member)
    if file.error:
        return InnerEntry(unread_id(member), location, failure_for(file.error))
    return InnerEntry(inner_id(file.digest, parent.id), location, source=file.path)


def _modified_ns(file: Unpacked, parent: Record, summary: Summary) -> int:
    """An attachment has no time of its own, and takes that of its mail."""
    when = file.modified or (datetime.fromisoformat(summary.date) if summary.date else None)
    if not when:
        return parent.locations[0].stamp.modified_ns
    seconds = int(when.replace(tzinfo=UTC).timestamp())  # the day is the one that it states
    return max(-_LATEST_SECOND, min(seconds, _LATEST_SECOND)) * _NANOSECONDS
