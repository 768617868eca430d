"""The worker that keeps running: it reads whatever is queued, and follows some folders."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import Protocol

from jobs import intake
from jobs.chores import settler
from jobs.discovery import Found, Unreachable, discover
from jobs.indexing import ENTERING_SECONDS
from jobs.worker import Worker
from store.catalog.records import Record
from store.errors import StoreError
from store.library import Library
from store.wording import printable

log = logging.getLogger(__name__)

IDLE_SECONDS = 0.2
# Idle processes give their memory back after this long.
REST_AFTER_SECONDS = 60.0
AFTER_ERROR_SECONDS = 5.0
# Folders are looked through again after a pause, which keeps the walking to a tenth of the time.
RESCAN_SECONDS = 3.0
RESCAN_SECONDS_A_FILE = 0.001
# A file changed more recently than this may still be being written.
QUIET_SECONDS = 1.0


class Source(Protocol):
    """Where a worker learns which document to read next."""

    def claim(self) -> Record | None: ...

    def tend(self) -> None: ...

    def wait(self, seconds: float) -> None:
        """May end sooner if there is work."""


class _OldestFirst:
    def __init__(self, worker: Worker) -> None:
        self._worker = worker

    def claim(self) -> Record | None:
        return self._worker.claim()

    def tend(self) -> None:
        pass

    def wait(self, seconds: float) -> None:
        time.sleep(seconds)


def work(library: Library, folders: Sequence[Path], keep_going: Callable[[], bool]) -> None:
    with ExitStack() as stack:
        worker = stack.enter_context(closing(Worker(library)))
        source: Source = _OldestFirst(worker)
        if library.settings.broker_url:
            from jobs.broker.consumer import Consumer

            source = stack.enter_context(closing(Consumer(library, worker)))
        stack.enter_context(library.patience.waiting(lambda _: keep_going()))
        _work(worker, source, Scanner(library, folders), keep_going)


def _work(worker: Worker, source: Source, scanner: Scanner, keep_going: Callable[[], bool]) -> None:
    last_busy: float | None = None
    while keep_going():
        try:
            scanning = scanner.advance()
            ended = worker.advance(source.claim)
            source.tend()
            if ended or worker.readings:
                last_busy = time.monotonic()
            elif last_busy and time.monotonic() - last_busy > REST_AFTER_SECONDS:
                last_busy = None
                worker.rest()
            elif not scanning:
                source.wait(IDLE_SECONDS)
        except StoreError as error:
            _report(error, keep_going)
            with suppress(StoreError):
                worker.rest()


def keep_index(library: Library, keep_going: Callable[[], bool]) -> None:
    """For a server with no worker, as workers on other machines cannot write to its index."""
    with closing(settler(library)) as chore:
        while keep_going():
            try:
                chore.check()
                time.sleep(IDLE_SECONDS)
            except StoreError as error:
                _report(error, keep_going)


def _report(error: StoreError, keep_going: Callable[[], bool]) -> None:
    log.error("%s", error)
    deadline = time.monotonic() + AFTER_ERROR_SECONDS
    while keep_going() and time.monotonic() < deadline:
        time.sleep(IDLE_SECONDS)


class Scanner:
    """Enters new and changed files, a few at a time."""

    def __init__(self, library: Library, folders: Sequence[Path]) -> None:
        self._library = library
        self._folders = folders
        self._walk: Iterator[Found | Unreachable] | None = None
        self._next_walk = 0.0
        self._walked = 0
        self._reported: set[Path] = set()

    def advance(self) -> bool:
        """Whether it is in the middle of a walk."""
        started = time.monotonic()
        if self._walk is None:
            if started < self._next_walk:
                return False
            self._walk = discover(self._folders, avoid=self._library.settings.data)
            self._walked = 0
        for found in self._walk:
            self._walked += 1
            self._look_at(found)
            if time.monotonic() - started > ENTERING_SECONDS:
                return True
        self._walk = None
        self._next_walk = time.monotonic() + RESCAN_SECONDS + self._walked * RESCAN_SECONDS_A_FILE
        return False

    def _look_at(self, found: Found | Unreachable) -> None:
        if isinstance(found, Unreachable):
            if found.path not in self._reported:
                self._reported.add(found.path)
                log.warning("%s: %s", printable(found.path), found.reason)
            return
        location, seen = intake.location_of(found), self._library.catalog.sighting(found.path)
        quiet = abs(time.time() - found.stamp.modified_ns / 1e9) > QUIET_SECONDS
        if quiet and (seen is None or seen.stamp != location.stamp):
            intake.enter(self._library, found.path, location)
