"""Enters the files of a run in the catalog, and says which of them are yet to be read."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from jobs import intake
from jobs.discovery import Found, Unreachable, discover
from jobs.following.grounds import Grounds
from store.catalog.records import Record, State
from store.categories.labels import Spellings
from store.categories.placing import LABEL
from store.library import Library

LOOKED_UP_AT_ONCE = 200


class Outcome(NamedTuple):
    label: str  # indexed, unchanged, failed or skipped
    name: Path | str
    notes: tuple[str, ...] = ()  # the reason for a refusal, or the warnings


class Wanted(NamedTuple):
    """A file of the run, and the document that it is."""

    document_id: str
    name: Path | str
    is_read: bool = False  # before the run


@dataclass(frozen=True, slots=True)
class Choices:
    lang: str | None = None
    category: str | None = None
    category_by_folder: bool = False


def count_files(library: Library, paths: Iterable[Path]) -> int:
    return sum(1 for _ in discover(paths, avoid=library.settings.data))


def enter_paths(
    library: Library, paths: Iterable[Path], choices: Choices
) -> Iterator[Wanted | Outcome]:
    grounds, spellings = Grounds(library), _spellings(library, choices)
    is_plain = choices == Choices()  # or else an unchanged file may need something done
    everything = discover(paths, avoid=library.settings.data)
    while batch := list(islice(everything, LOOKED_UP_AT_ONCE)):
        indexed = library.catalog.indexed_at([each.path for each in batch]) if is_plain else {}
        for found in batch:
            if isinstance(found, Unreachable):
                yield Outcome("failed", found.path, (found.reason,))
                continue
            grounds.note(found)
            if indexed.get(found.path) == found.stamp:
                yield Outcome("unchanged", found.path)
            else:
                yield _enter(library, found, choices, spellings)


def enter_labelled(
    library: Library, files: Mapping[Path, str], lang: str | None
) -> Iterator[Wanted | Outcome]:
    spellings = Spellings.of(library)
    for path, category in files.items():
        for found in discover([path]):
            if isinstance(found, Unreachable):
                yield Outcome("failed", found.path, (found.reason,))
            else:
                yield _enter(library, found, Choices(lang, category), spellings)


def _spellings(library: Library, choices: Choices) -> Spellings:
    labels = choices.category or choices.category_by_folder
    return Spellings.of(library) if labels else Spellings()


def _enter(
    library: Library, found: Found, choices: Choices, spellings: Spellings
) -> Wanted | Outcome:
    location, seen = intake.location_of(found), library.catalog.sighting(found.path)
    known = seen.document_id if seen and seen.stamp == location.stamp else None
    document_id = known or intake.enter(library, found.path, location)
    if not (record := library.catalog.records([document_id]).get(document_id)):
        return Wanted(document_id, found.path)
    # A folder's name does not undo a correction that was made since the last run.
    by_folder = choices.category_by_folder and not record.labels
    category = spellings.spelled(_top_folder(found) if by_folder else choices.category)
    if category and record.labels.get(LABEL) != category:
        library.catalog.label(document_id, {LABEL: category})
    if _is_worth_reading_again(record, choices.lang):
        return Wanted(intake.retry(library, record, choices.lang or record.lang), found.path)
    if known and record.state is State.INDEXED:
        return Outcome("unchanged", found.path)
    return Wanted(document_id, found.path, record.ended)


def _top_folder(found: Found) -> str:
    """`invoice`, for `sorted/invoice/2024/a.pdf` when `sorted` was named."""
    return found.folder.split("/")[:2][-1]


def _is_worth_reading_again(record: Record, lang: str | None) -> bool:
    if record.refusal and record.refusal.passing:
        return True
    has_scans = record.summary is None or record.summary.scanned_pages > 0
    return bool(lang) and lang != record.lang and has_scans and record.state is not State.SKIPPED
