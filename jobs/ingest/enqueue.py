"""Registers the files of a run in the catalog, and says which of them are yet to be read."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from jobs.ingest import intake, readable_types
from jobs.ingest.discovery import FoundFile, Unreachable, absolute, discover
from jobs.ingest.priority import SORTED_AT_ONCE, by_priority
from jobs.watch.mounts import Mounts
from store.catalog.records import Record, State
from store.categories.assignment import LABEL
from store.categories.labels import CategoryNames
from store.inner_files import is_under
from store.library import Library

LOOKED_UP_AT_ONCE = 200


class Outcome(NamedTuple):
    label: str  # indexed, unchanged, failed or skipped
    name: Path | str
    notes: tuple[str, ...] = ()  # the reason for a failure, or the warnings


class QueuedFile(NamedTuple):
    """A file of the run, and the document that it is."""

    document_id: str
    name: Path | str
    is_read: bool = False  # before the run
    is_extra: bool = False  # not among the files that were counted: an inner file, for one


@dataclass(frozen=True, slots=True)
class IngestOptions:
    lang: str | None = None
    category: str | None = None
    category_by_folder: bool = False


def count_files(library: Library, paths: Iterable[Path]) -> int:
    return sum(1 for _ in discover(paths, avoid=library.settings.data))


def enqueue_paths(
    library: Library, paths: Iterable[Path], options: IngestOptions
) -> Iterator[QueuedFile | Outcome]:
    paths = [absolute(path) for path in paths]
    yield from _left_over(library, paths)
    mounts, category_names = Mounts(library), _category_names(library, options)
    is_plain = options == IngestOptions()  # or else an unchanged file may need something done
    everything = discover(paths, avoid=library.settings.data)
    waiting: list[FoundFile] = []

    def enqueued() -> Iterator[QueuedFile | Outcome]:
        yield from (_enqueue(library, x, options, category_names) for x in by_priority(waiting))
        waiting.clear()

    while batch := list(islice(everything, LOOKED_UP_AT_ONCE)):
        indexed = library.catalog.indexed_at([each.path for each in batch]) if is_plain else {}
        for found in batch:
            if isinstance(found, Unreachable):
                yield Outcome("failed", found.path, (found.reason,))
                continue
            mounts.note(found)
            if indexed.get(found.path) == found.stamp:
                yield Outcome("unchanged", found.path)
            else:
                waiting.append(found)
        if len(waiting) >= SORTED_AT_ONCE:
            yield from enqueued()
    yield from enqueued()


def _left_over(library: Library, roots: Sequence[Path]) -> Iterator[QueuedFile]:
    """What a walk would not meet: newly readable files elsewhere, and unfinished inner files."""
    for document_id in readable_types.reconsider(library):
        for record in library.catalog.records([document_id]).values():
            if not (record.ended or is_under(library, record, roots)):
                yield _extra(record)
    for record in library.all_records(State.QUEUED, State.WORKING, State.FAILED):
        is_due = not record.ended or (record.failure and record.failure.transient)
        if is_due and record.parent_ids and is_under(library, record, roots):
            queued = intake.requeue(library, record, record.lang) if record.ended else record.id
            if queued == record.id:  # or else it is its parent, which a walk may or may not meet
                yield _extra(record)
            else:
                yield from map(_extra, library.catalog.records([queued]).values())


def _extra(record: Record) -> QueuedFile:
    within = Path(record.parent.name, record.name) if record.parent else record.name
    return QueuedFile(record.id, record.locations[0].path or within, is_extra=True)


def enqueue_labelled(
    library: Library, files: Mapping[Path, str], lang: str | None
) -> Iterator[QueuedFile | Outcome]:
    category_names = CategoryNames.of(library)
    for path, category in files.items():
        for found in discover([path]):
            if isinstance(found, Unreachable):
                yield Outcome("failed", found.path, (found.reason,))
            else:
                yield _enqueue(library, found, IngestOptions(lang, category), category_names)


def _category_names(library: Library, options: IngestOptions) -> CategoryNames:
    labels = options.category or options.category_by_folder
    return CategoryNames.of(library) if labels else CategoryNames()


def _enqueue(
    library: Library, found: FoundFile, options: IngestOptions, category_names: CategoryNames
) -> QueuedFile | Outcome:
    location, seen = intake.location_of(found), library.catalog.file_state(found.path)
    known = seen.document_id if seen and seen.stamp == location.stamp else None
    document_id = known or intake.register_file(library, found.path, location)
    if not (record := library.catalog.records([document_id]).get(document_id)):
        return QueuedFile(document_id, found.path)
    # A folder's name does not undo a correction that was made since the last run.
    by_folder = options.category_by_folder and not record.labels
    category = category_names.spelled(_top_folder(found) if by_folder else options.category)
    if category and record.labels.get(LABEL) != category:
        library.catalog.label(document_id, {LABEL: category})
    if _is_worth_reading_again(record, options.lang):
        return QueuedFile(intake.retry(library, record, options.lang or record.lang), found.path)
    if known and record.state is State.INDEXED:
        return Outcome("unchanged", found.path)
    return QueuedFile(document_id, found.path, record.ended)


def _top_folder(found: FoundFile) -> str:
    """`invoice`, for `sorted/invoice/2024/a.pdf` when `sorted` was named."""
    return found.folder.split("/")[:2][-1]


def _is_worth_reading_again(record: Record, lang: str | None) -> bool:
    if record.failure and record.failure.transient:
        return True
    has_scans = record.summary is None or record.summary.scanned_pages > 0
    return bool(lang) and lang != record.lang and has_scans and record.state is not State.SKIPPED
