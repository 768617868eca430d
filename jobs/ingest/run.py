"""One run of `index`, `retry` or `reindex`: it ends when all of its files have."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

from jobs.ingest.enqueue import Outcome, QueuedFile
from jobs.ingest.progress import Progress
from jobs.ingest.worker import Worker
from store.catalog.records import Record, State
from store.inner_files import may_have_inner_files
from store.library import Library

# Enqueuing files takes turns with tending the pool, so that reading starts at once.
ENQUEUE_SECONDS = 0.1
# How often, and how many at a time, the documents under way are asked about.
POLL_SECONDS = 0.1
POLLED = 500
# While there is reading to tend, the pause after asking is this many times its length.
POLLING_REST = 20
# Enqueuing keeps only this far ahead of reading, so memory does not grow with the files.
MOST_AHEAD = 2000
# Each commit has a cost of its own. A run's last one does not wait for this.
COMMIT_DELAY_SECONDS = 3.0
# A run waits this long for a service to come back. What it has queued stays queued.
OUTAGE_SECONDS = 600


class Executor(Protocol):
    """Gets a run's documents read, and counts their pages."""

    def advance(self, next_id: Callable[[], str | None]) -> bool:
        """Works for a moment. Returns whether it has more to do in this process."""

    def ended(self, records: Iterable[Record]) -> None: ...

    def close(self) -> None: ...


class _LocalExecutor:
    def __init__(self, library: Library, progress: Progress) -> None:
        self._worker = Worker(library, COMMIT_DELAY_SECONDS)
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
class IndexRun:
    """Reads its own files and those in them. One that another process has taken is waited for."""

    library: Library
    progress: Progress
    _unclaimed: deque[QueuedFile] = field(default_factory=deque)
    _under_way: deque[QueuedFile] = field(default_factory=deque)
    _extras: set[str] = field(default_factory=set)  # so that each is reported once

    def outcomes(
        self, files: Iterator[QueuedFile | Outcome], show: Callable[[Progress], None]
    ) -> Iterator[Outcome]:
        library = self.library
        library.index_identity.ensure()  # a service that is down from the start is not waited for
        with (
            closing(self._executor()) as executor,
            library.retry_policy.waiting(lambda seconds: seconds < OUTAGE_SECONDS),
        ):
            enqueuing, next_poll = True, 0.0
            while enqueuing or self._unclaimed or self._under_way:
                ended: list[Outcome] = []
                has_room = enqueuing and len(self._unclaimed) + len(self._under_way) < MOST_AHEAD
                if has_room:
                    enqueuing = self._enqueue_some(files, ended)
                busy = executor.advance(self._next_id)
                if not (has_room or busy or library.retry_policy.run(self._flush)):
                    time.sleep(POLL_SECONDS if self._under_way else 0)
                if not busy or time.monotonic() > next_poll:
                    polling = time.thread_time()
                    ended += self._poll(executor)
                    rest = (time.thread_time() - polling) * POLLING_REST
                    next_poll = time.monotonic() + max(POLL_SECONDS, rest)
                self.progress.files_done += len(ended)
                show(self.progress)
                yield from ended
            library.retry_policy.run(library.flush_all)

    def _executor(self) -> Executor:
        if not self.library.settings.broker_url:
            return _LocalExecutor(self.library, self.progress)
        from jobs.broker.remote import BrokerExecutor

        return BrokerExecutor(self.library, self.progress)

    def _flush(self) -> int:
        return self.library.flush(POLL_SECONDS)

    def _enqueue_some(self, files: Iterator[QueuedFile | Outcome], ended: list[Outcome]) -> bool:
        deadline = time.monotonic() + ENQUEUE_SECONDS
        for file in files:
            if isinstance(file, Outcome):
                ended.append(file)
            else:
                self._take(file)
            if time.monotonic() > deadline:
                return True
        return False

    def _take(self, file: QueuedFile) -> None:
        if file.is_extra:
            if file.document_id in self._extras:
                return
            self._extras.add(file.document_id)
            self.progress.files += 1
        (self._under_way if file.is_read else self._unclaimed).append(file)

    def _take_inner_files(self, parent: Record, name: Path | str) -> None:
        newest_first = [
            QueuedFile(record.id, Path(name, record.name), record.ended, is_extra=True)
            for record in self.library.all_records(parent=parent.id)
        ]
        for file in reversed(newest_first):
            self._take(file)

    def _next_id(self) -> str | None:
        if not self._unclaimed:
            return None
        self._under_way.append(file := self._unclaimed.popleft())
        return file.document_id

    def _poll(self, executor: Executor) -> Iterator[Outcome]:
        polled = [self._under_way.popleft() for _ in range(min(len(self._under_way), POLLED))]
        records = self.library.catalog.records(file.document_id for file in polled)
        executor.ended(record for record in records.values() if record.ended)
        for file in polled:
            record = records.get(file.document_id)
            if record is None:
                yield from self._follow_change(file)
            elif record.ended:
                if may_have_inner_files(record):
                    self._take_inner_files(record, file.name)
                yield _outcome(record, file.name)
            else:
                queued = record.state is State.QUEUED
                (self._unclaimed if queued else self._under_way).append(file)

    def _follow_change(self, file: QueuedFile) -> Iterator[Outcome]:
        seen = self.library.catalog.file_state(file.name) if isinstance(file.name, Path) else None
        if seen and seen.document_id:
            self._unclaimed.append(QueuedFile(seen.document_id, file.name))
        elif file.is_extra:  # it went with its parent's change
            self.progress.files -= 1
        else:
            yield Outcome("skipped", file.name, ("It was removed while it was being read.",))


def _outcome(record: Record, name: Path | str) -> Outcome:
    if record.failure:
        return Outcome(record.state.value, name, (record.failure.reason,))
    return Outcome("indexed", name, record.summary.warnings if record.summary else ())
