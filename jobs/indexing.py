"""One run of `index`, `retry` or `reindex`: it ends when all of its files have."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from jobs import intake
from jobs.discovery import Found, Unreachable, discover
from jobs.progress import Progress
from jobs.worker import Worker
from store.catalog.records import Record, State
from store.library import Library

# Entering files takes turns with tending the pool, so that reading starts at once.
ENTERING_SECONDS = 0.1
# How often, and how many at a time, the documents under way are asked about.
POLL_SECONDS = 0.1
POLLED = 500


class Outcome(NamedTuple):
    label: str  # indexed, unchanged, failed or skipped
    name: Path | str
    notes: tuple[str, ...] = ()  # the reason for a refusal, or the warnings


class Wanted(NamedTuple):
    """A file of the run, and the document that it is."""

    document_id: str
    name: Path | str


@dataclass(frozen=True, slots=True)
class Choices:
    lang: str | None = None
    category: str | None = None


def count_files(library: Library, paths: Iterable[Path]) -> int:
    return sum(1 for _ in discover(paths, avoid=library.settings.data))


def enter_paths(
    library: Library, paths: Iterable[Path], choices: Choices
) -> Iterator[Wanted | Outcome]:
    for found in discover(paths, avoid=library.settings.data):
        if isinstance(found, Unreachable):
            yield Outcome("failed", found.path, (found.reason,))
        else:
            yield _enter(library, found, choices)


def _enter(library: Library, found: Found, choices: Choices) -> Wanted | Outcome:
    location, seen = intake.location_of(found), library.catalog.sighting(found.path)
    known = seen.document_id if seen and seen.stamp == location.stamp else None
    document_id = known or intake.enter(library, found.path, location)
    if not (record := library.catalog.records([document_id]).get(document_id)):
        return Wanted(document_id, found.path)
    if choices.category and record.labels.get("category") != choices.category:
        library.catalog.label(document_id, {"category": choices.category})
    if _is_worth_reading_again(record, choices.lang):
        return Wanted(intake.retry(library, record, choices.lang or record.lang), found.path)
    if known and record.state is State.INDEXED:
        return Outcome("unchanged", found.path)
    return Wanted(document_id, found.path)


def _is_worth_reading_again(record: Record, lang: str | None) -> bool:
    if record.refusal and record.refusal.passing:
        return True
    has_scans = record.summary is None or record.summary.scanned_pages > 0
    return bool(lang) and lang != record.lang and has_scans and record.state is not State.SKIPPED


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
        with closing(Worker(self.library)) as worker:
            entering = True
            while entering or self._unclaimed or self._under_way:
                ended: list[Outcome] = []
                entering = entering and self._enter_some(files, ended)
                read = worker.advance(lambda: self._claim_next(worker))
                if not (entering or worker.readings) and not self.library.settle(POLL_SECONDS):
                    time.sleep(POLL_SECONDS if self._under_way else 0)
                ended += self._poll()
                self.progress.files_done += len(ended)
                self.progress.update(read, worker.readings)
                show(self.progress)
                yield from ended
        self.library.settle_all()

    def _enter_some(self, files: Iterator[Wanted | Outcome], ended: list[Outcome]) -> bool:
        deadline = time.monotonic() + ENTERING_SECONDS
        for file in files:
            if isinstance(file, Outcome):
                ended.append(file)
            else:
                self._unclaimed.append(file)
            if time.monotonic() > deadline:
                return True
        return False

    def _claim_next(self, worker: Worker) -> Record | None:
        while self._unclaimed:
            self._under_way.append(wanted := self._unclaimed.popleft())
            if record := worker.claim(wanted.document_id):
                return record
        return None

    def _poll(self) -> Iterator[Outcome]:
        polled = [self._under_way.popleft() for _ in range(min(len(self._under_way), POLLED))]
        records = self.library.catalog.records(wanted.document_id for wanted in polled)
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
