"""Registers the files of a run in the catalog, and says which of them are yet to be read."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from jobs.ingest import intake
from jobs.ingest.discovery import FoundFile, Unreachable, discover
from jobs.watch.mounts import Mounts
from store.catalog.records import Record, State
from store.categories.assignment import LABEL
from store.categories.labels import CategoryNames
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
    mounts, category_names = Mounts(library), _category_names(library, options)
    is_plain = options == IngestOptions()  # or else an unchanged file may need something done
    everything = discover(paths, avoid=library.settings.data)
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
                yield _enqueue(library, found, options, category_names)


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
