"""Holds new and changed files back until they have been written to the end."""

from __future__ import annotations

import os
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from jobs.ingest import intake
from jobs.ingest.discovery import FoundFile
from jobs.watch.events import found_at
from store.catalog.ids import placeholder_id
from store.catalog.records import Stamp
from store.library import Library

# Measured on our own clock, as a share's may be wrong.
QUIET_SECONDS = 2.0
# A file that looks unfinished is read as it is after this long. If it then grows, it is replaced.
LONGEST_WAIT_SECONDS = 60.0
# More than this many are left to the next look, so memory does not grow with a large copy.
MOST_WAITING = 5000
# Readers look for a PDF's end this far back.
TAIL_BYTES = 1024
_FIRST_AND_LAST = {b"%PDF-": b"%%EOF", b"\x89PNG": b"IEND", b"\xff\xd8\xff": b"\xff\xd9"}


class _Waiting(NamedTuple):
    found: FoundFile
    since: float


class Debouncer:
    def __init__(self, library: Library) -> None:
        self._library = library
        self._waiting: dict[Path, _Waiting] = {}
        self.overflowed = False  # a file was turned away since this was last cleared

    def sizes(self) -> set[int]:
        return {each.found.stamp.size for each in self._waiting.values()}

    def offer(self, found: FoundFile) -> None:
        seen = self._library.catalog.file_state(found.path)
        if seen and seen.stamp == found.stamp:
            return
        is_old = time.time() - found.stamp.modified_ns / 1e9 > LONGEST_WAIT_SECONDS
        if is_old and not seen:
            self._enter(found)
        elif len(self._waiting) < MOST_WAITING:
            self._waiting.setdefault(found.path, _Waiting(found, time.monotonic()))
        else:
            self.overflowed = True

    def admit(self) -> Iterator[None]:
        """Enters those that are finished, and yields after each that it has looked at."""
        stamps = {each.found.stamp for each in self._waiting.values()}
        for path, (found, since) in list(self._waiting.items()):
            now, quiet = found_at(path, found.root), time.monotonic() - since
            if not now:
                del self._waiting[path]
            elif now != found:
                self._waiting[path] = _Waiting(now, time.monotonic())
            elif quiet > LONGEST_WAIT_SECONDS or (quiet > QUIET_SECONDS and _looks_whole(path)):
                self._take_over(found, stamps)
                del self._waiting[path]
            yield

    def _take_over(self, found: FoundFile, arriving: set[Stamp]) -> None:
        seen = self._library.catalog.file_state(found.path)
        if seen and seen.stamp == found.stamp:
            return
        if seen and seen.document_id and seen.document_id != placeholder_id(found.path):
            if not os.access(found.path, os.R_OK):
                return  # what was read before is better than nothing
            if seen.stamp in arriving:
                self._spare(found, seen.document_id, seen.stamp)
        self._enter(found)

    def _spare(self, found: FoundFile, document_id: str, stamp: Stamp) -> None:
        """As when two files swap names: what this path held must last until its new one is in.

        It gets a place that cannot exist, which is forgotten like any other.
        """
        place = replace(intake.location_of(found), stamp=stamp, path=found.path / "moving")
        self._library.catalog.add(document_id, place)

    def _enter(self, found: FoundFile) -> None:
        intake.register_file(self._library, found.path, intake.location_of(found))


def _looks_whole(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            head = file.read(TAIL_BYTES)
            file.seek(max(0, os.fstat(file.fileno()).st_size - TAIL_BYTES))
            tail = file.read()
    except OSError:
        return True  # entering it says what is wrong
    ends = (last in tail for first, last in _FIRST_AND_LAST.items() if head.startswith(first))
    return bool(head.strip(b"\0")) and all(ends)
