"""Looks through the folders, a little at a time, so that reading goes on meanwhile."""

from __future__ import annotations

import logging
import os
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from indexer.errors import OcrUnavailableError
from jobs.ingest import intake
from jobs.ingest.discovery import FoundFile, Unreachable, absolute, discover
from jobs.ingest.priority import SORTED_AT_ONCE, by_priority
from jobs.ingest.run import ENQUEUE_SECONDS
from jobs.ingest.worker import MOST_DEATHS
from jobs.watch.debounce import Debouncer
from jobs.watch.events import FileEvents
from jobs.watch.mounts import Mounts
from store.catalog.records import Location, Record
from store.display import printable
from store.inner_files import is_under
from store.library import Library

log = logging.getLogger(__name__)

# The pause after a look through the folders is at least this many times its length, so polling
# takes a tenth of a core at most. After an event it may be shorter.
POLLING_REST = 10
EVENT_REST = 2
SHORTEST_PAUSE_SECONDS = 1.0
# What failed through the machine's fault, such as a full disk, is tried again this often.
RETRY_SECONDS = 600.0


class Watcher:
    def __init__(self, library: Library, folders: Sequence[Path]) -> None:
        self._library = library
        self._roots = [absolute(folder) for folder in folders]
        self._debouncer = Debouncer(library)
        self._events = FileEvents(self._roots, library.settings.data) if folders else None
        self._steps: Iterator[None] | None = None
        self._hurried = False
        self._soonest = self._latest = self._next_retry = self._worked = 0.0
        self._missing: set[Path] = set()
        self._unreachable: set[Path] = set()
        self._failing: dict[str, int] = {}  # tried again as soon as their files' condition changes

    def advance(self) -> bool:
        """Works for a moment. Returns whether it has more to do at once."""
        if not self._events:
            return False
        started, steps = time.monotonic(), self._steps or self._round(self._events)
        self._steps = None  # after an error it begins anew
        for _ in steps:
            if time.monotonic() - started > ENQUEUE_SECONDS:
                self._steps = steps
                self._worked += time.monotonic() - started
                return True
        return False

    def close(self) -> None:
        if self._events:
            self._events.close()

    def _round(self, events: FileEvents) -> Iterator[None]:
        written, shifted = events.take()
        self._hurried |= shifted
        for found in written:
            self._debouncer.offer(found)
            yield
        if time.monotonic() >= (self._soonest if self._hurried else self._latest):
            yield from self._look_through()
        elif self._hurried:
            return  # a file that seems changed may be part of a move
        yield from self._debouncer.admit()

    def _look_through(self) -> Iterator[None]:
        self._hurried = self._debouncer.overflowed = False
        self._worked = 0.0
        mounts = Mounts(self._library)
        yield from self._walk(mounts)
        if self._debouncer.overflowed:  # among those turned away may be one that seems deleted
            self._hurried = True
        else:
            yield from self._sweep(mounts)
        now, polling = time.monotonic(), self._library.settings.poll_seconds
        self._soonest = now + max(SHORTEST_PAUSE_SECONDS, self._worked * EVENT_REST)
        self._latest = now + max(polling, self._worked * POLLING_REST)

    def _walk(self, mounts: Mounts) -> Iterator[None]:
        unreachable = set()
        waiting: list[FoundFile] = []
        for found in discover(self._roots, avoid=self._library.settings.data):
            if isinstance(found, Unreachable):
                unreachable.add(found.path)
                if found.path not in self._unreachable:
                    log.warning("%s: %s", printable(found.path), found.reason)
            else:
                mounts.note(found)
                waiting.append(found)
            if len(waiting) >= SORTED_AT_ONCE:
                yield from self._offer(waiting)
            yield
        yield from self._offer(waiting)
        for root in self._roots:
            if root not in unreachable and mounts.has_left(root):
                unreachable.add(root)
                if root not in self._unreachable:
                    log.warning("%s seems unmounted. Its documents are kept.", printable(root))
        self._unreachable = unreachable

    def _offer(self, waiting: list[FoundFile]) -> Iterator[None]:
        for found in by_priority(waiting):
            self._debouncer.offer(found)
            yield
        waiting.clear()

    def _sweep(self, mounts: Mounts) -> Iterator[None]:
        """A file must be missed twice, with a whole walk between that would find it elsewhere."""
        missing, failing, arriving = set(), {}, self._debouncer.sizes()
        retrying = time.monotonic() >= self._next_retry
        for record in self._library.all_records():
            places = list(self._places(record))
            for path, location in places:
                if not mounts.is_deleted(path):
                    continue
                if path in self._missing and location.stamp.size not in arriving:
                    intake.forget(self._library, record, path)
                    log.info("forgot %s, which was deleted", printable(path))
                else:
                    missing.add(path)
            if places and record.failure and record.failure.transient:
                failing[record.id] = now = hash(tuple(_condition(path) for path, _ in places))
                if retrying or now != self._failing.get(record.id):
                    self._retry(record, [path for path, _ in places])
            elif retrying and record.parent and record.failure and record.failure.transient:
                self._retry_inner(record)
            yield
        self._hurried |= bool(missing)
        self._missing, self._failing = missing, failing
        if retrying:
            self._next_retry = time.monotonic() + RETRY_SECONDS

    def _places(self, record: Record) -> Iterator[tuple[Path, Location]]:
        for location in record.locations:
            if location.path and any(map(location.path.is_relative_to, self._roots)):
                yield location.path, location

    def _retry(self, record: Record, paths: list[Path]) -> None:
        if record.deaths < MOST_DEATHS and any(os.access(path, os.R_OK) for path in paths):
            with suppress(OcrUnavailableError):  # its language is still not installed
                intake.retry(self._library, record, record.lang)

    def _retry_inner(self, record: Record) -> None:
        if record.deaths < MOST_DEATHS and is_under(self._library, record, self._roots):
            intake.requeue(self._library, record, record.lang)


def _condition(path: Path) -> int | None:
    """Changes with a file's permissions, and when it goes or comes back."""
    try:
        return path.stat().st_ctime_ns
    except OSError:
        return None
