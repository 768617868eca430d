"""One run of `index`, `retry` or `reindex`: it ends when all of its files have."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

from jobs.entering import Outcome, Wanted
from jobs.progress import Progress
from jobs.worker import Worker
from store.catalog.records import Record, State
from store.library import Library

# Entering files takes turns with tending the pool, so that reading starts at once.
ENTERING_SECONDS = 0.1
# How often, and how many at a time, the documents under way are asked about.
POLL_SECONDS = 0.1
POLLED = 500
# Entering keeps only this far ahead of reading, so memory does not grow with the files.
MOST_AHEAD = 2000
# Each commit has a cost of its own. A run's last one does not wait for this.
GATHERING_SECONDS = 3.0
# A run waits this long for a service to come back. What it has queued stays queued.
OUTAGE_SECONDS = 600


class Crew(Protocol):
    """Gets a run's documents read, and counts their pages."""

    def advance(self, next_id: Callable[[], str | None]) -> bool:
        """Works for a moment. Returns whether it has more to do in this process."""

    def ended(self, records: Iterable[Record]) -> None: ...

    def close(self) -> None: ...


class _LocalCrew:
    def __init__(self, library: Library, progress: Progress) -> None:
        self._worker = Worker(library, GATHERING_SECONDS)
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
