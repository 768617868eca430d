"""One run of `index`, `retry` or `reindex`: it ends when all of its files have."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import NamedTuple, Protocol

from jobs import intake
from jobs.discovery import Found, Unreachable, discover
from jobs.following.grounds import Grounds
from jobs.progress import Progress
from jobs.worker import Worker
from store.catalog.records import Record, State
from store.categories.labels import Spellings
from store.categories.placing import LABEL
from store.library import Library

# Entering files takes turns with tending the pool, so that reading starts at once.
ENTERING_SECONDS = 0.1
# How often, and how many at a time, the documents under way are asked about.
POLL_SECONDS = 0.1
POLLED = 500
LOOKED_UP_AT_ONCE = 200
# Entering keeps only this far ahead of reading, so memory does not grow with the files.
MOST_AHEAD = 2000
# A run waits this long for a service to come back. What it has queued stays queued.
OUTAGE_SECONDS = 600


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
    category = spellings.spelled(found.path.parent.name if by_folder else choices.category)
    if category and record.labels.get(LABEL) != category:
        library.catalog.label(document_id, {LABEL: category})
    if _is_worth_reading_again(record, choices.lang):
        return Wanted(intake.retry(library, record, choices.lang or record.lang), found.path)
    if known and record.state is State.INDEXED:
        return Outcome("unchanged", found.path)
    return Wanted(document_id, found.path, record.ended)


def _is_worth_reading_again(record: Record, lang: str | None) -> bool:
    if record.refusal and record.refusal.passing:
        return True
    has_scans = record.summary is None or record.summary.scanned_pages > 0
    return bool(lang) and lang != record.lang and has_scans and record.state is not State.SKIPPED


class Crew(Protocol):
    """Gets a run's documents read, and counts their pages."""

    def advance(self, next_id: Callable[[], str | None]) -> bool:
        """Works for a moment. Returns whether it has more to do in this process."""

    def ended(self, records: Iterable[Record]) -> None: ...

    def close(self) -> None: ...


class _LocalCrew:
    def __init__(self, library: Library, progress: Progress) -> None:
        self._worker = Worker(library)
        self._progress = progress

    def advance(self, next_id: Callable[[], str | None]) -> bool:
        claims = filter(None, map(self._worker.claim, iter(next_id, None)))
        self._progress.update(
            self._worker.advance(lambda: next(claims, None)), self._worker.readings
        )
        return bool(self._worker.held)

    def ended(self, records: Iterable[Record]) -> None:
        pass  # the worker's own readings were counted

    def close(self) -> None:
        self._worker.close()


@dataclass(slots=True)
class Run:
    """Reads its own files only. One that another process has taken is waited for."""

    library: Library
    progress: Progress
    _unclaimed: deque[Wanted] = field(default_factory=deque)
    _under_way: deque[Wanted] = field(default_factory=deque)

    def outcomes(
        self, files: Iterator[Wanted | Outcome], show: Callable[[Progress], None]
    ) -> Iterator[Outcome]:
        library = self.library
        library.pairing.ensure()  # a service that is down from the start is not waited for
        with (
            closing(self._crew()) as crew,
            library.patience.waiting(lambda seconds: seconds < OUTAGE_SECONDS),
        ):
            entering = True
            while entering or self._unclaimed or self._under_way:
                ended: list[Outcome] = []
                has_room = entering and len(self._unclaimed) + len(self._under_way) < MOST_AHEAD
                if has_room:
                    entering = self._enter_some(files, ended)
                busy = crew.advance(self._next_id)
                if not (has_room or busy or library.patience.run(self._settle)):
                    time.sleep(POLL_SECONDS if self._under_way else 0)
                ended += self._poll(crew)
                self.progress.files_done += len(ended)
                show(self.progress)
                yield from ended
            library.patience.run(library.settle_all)

    def _crew(self) -> Crew:
        if not self.library.settings.broker_url:
            return _LocalCrew(self.library, self.progress)
        from jobs.broker.remote import RemoteCrew

        return RemoteCrew(self.library, self.progress)

    def _settle(self) -> int:
        return self.library.settle(POLL_SECONDS)

    def _enter_some(self, files: Iterator[Wanted | Outcome], ended: list[Outcome]) -> bool:
        deadline = time.monotonic() + ENTERING_SECONDS
        for file in files:
            if isinstance(file, Outcome):
                ended.append(file)
            else:
                (self._under_way if file.is_read else self._unclaimed).append(file)
            if time.monotonic() > deadline:
                return True
        return False

    def _next_id(self) -> str | None:
        if not self._unclaimed:
            return None
        self._under_way.append(wanted := self._unclaimed.popleft())
        return wanted.document_id

    def _poll(self, crew: Crew) -> Iterator[Outcome]:
        polled = [self._under_way.popleft() for _ in range(min(len(self._under_way), POLLED))]
        records = self.library.catalog.records(wanted.document_id for wanted in polled)
        crew.ended(record for record in records.values() if record.ended)
        for wanted in polled:
            record = records.get(wanted.document_id)
            if record is None:
                yield from self._follow_change(wanted)
            elif record.ended:
                yield _outcome(record, wanted.name)
            else:
                queued = record.state is State.QUEUED
                (self._unclaimed if queued else self._under_way).append(wanted)

    def _follow_change(self, wanted: Wanted) -> Iterator[Outcome]:
        seen = self.library.catalog.sighting(wanted.name) if isinstance(wanted.name, Path) else None
        if seen and seen.document_id:
            self._unclaimed.append(Wanted(seen.document_id, wanted.name))
        else:
            yield Outcome("skipped", wanted.name, ("It was removed while it was being read.",))


def _outcome(record: Record, name: Path | str) -> Outcome:
    if record.refusal:
        return Outcome(record.state.value, name, (record.refusal.reason,))
    return Outcome("indexed", name, record.summary.warnings if record.summary else ())
