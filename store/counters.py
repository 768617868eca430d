"""Counts that all of a library's processes add to, on whatever machine, for its metrics."""

from __future__ import annotations

import threading
import time
from collections import defaultdict
from contextlib import suppress

from store.catalog.base import Catalog
from store.catalog.note_table import NoteTable
from store.errors import StoreError

PAGES_READ, FILES_READ, FILES_FAILED = "pages_read", "files_read", "files_failed"
# A process saves its counts no more often than this, so that counting costs the work nothing.
SAVE_SECONDS = 5.0


class Counters:
    def __init__(self, catalog: Catalog) -> None:
        self._table = NoteTable(catalog, "counters")
        self._unsaved: dict[str, float] = defaultdict(float)
        self._lock = threading.Lock()
        self._saved = time.monotonic()

    def add(self, amounts: dict[str, float]) -> None:
        with self._lock:
            for name, amount in amounts.items():
                self._unsaved[name] += amount

    def save_if_due(self) -> None:
        if time.monotonic() - self._saved > SAVE_SECONDS:
            self.save()

    def save(self) -> None:
        """While the catalog cannot be written, they wait for the next time."""
        with self._lock:
            amounts, self._unsaved = self._unsaved, defaultdict(float)
            self._saved = time.monotonic()
        if amounts:
            with suppress(StoreError):
                self._table.change(
                    lambda old: old | {name: old.get(name, 0) + x for name, x in amounts.items()}
                )
                return
            self.add(amounts)

    def read(self) -> dict[str, float]:
        """Only what is saved, so that a count never seems to fall from one process to the next."""
        self.save()
        return defaultdict(float, self._table.read())
