"""The worker that keeps running: it reads whatever is queued, and follows some folders."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from pathlib import Path

from jobs import intake
from jobs.discovery import Found, Unreachable, discover
from jobs.indexing import ENTERING_SECONDS
from jobs.worker import Worker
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


def work(library: Library, folders: Sequence[Path], keep_going: Callable[[], bool]) -> None:
    scanner = Scanner(library, folders)
    with closing(Worker(library)) as worker:
        last_busy: float | None = None
        while keep_going():
            try:
                scanning = scanner.advance()
                if worker.advance(worker.claim) or worker.readings:
                    last_busy = time.monotonic()
                elif last_busy and time.monotonic() - last_busy > REST_AFTER_SECONDS:
                    last_busy = None
                    worker.rest()
                elif not scanning:
                    time.sleep(IDLE_SECONDS)
            except StoreError as error:
                log.error("%s", error)
                time.sleep(AFTER_ERROR_SECONDS)
                with suppress(StoreError):
                    worker.rest()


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
