"""Work that a thread repeats in the background, so that the pool is never kept waiting for it."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable

from store.library import BATCH_DOCUMENTS, BATCH_SECONDS, Library

# Documents that end within this time share one commit.
SETTLE_SECONDS = 0.4
# Whoever else holds the lock is paying the same debts.
LOCK_SECONDS = 0.1


class Chore:
    """It waits out a service that is down."""

    def __init__(self, library: Library, action: Callable[[], object], pause: float) -> None:
        self._library = library
        self._action = action
        self._pause = pause
        self._stop = threading.Event()
        self._error: Exception | None = None
        self._thread = threading.Thread(target=self._run, name="chore", daemon=True)
        self._thread.start()

    def check(self) -> None:
        """Raises here what went wrong there. The chore keeps trying meanwhile."""
        error, self._error = self._error, None
        if error:
            raise error

    def close(self) -> None:
        self._stop.set()
        self._thread.join()

    def _run(self) -> None:
        patience = self._library.patience
        with patience.waiting(lambda _: not self._stop.is_set()):
            while not self._stop.wait(self._pause):
                try:
                    patience.run(self._action)
                except Exception as error:
                    self._error = error
        self._library.close()  # this thread's connection


def settler(library: Library, gathering: float = 0.0) -> Chore:
    """Pays the index's debts, and erases removed text from it.

    Unless it falls behind, it lets debts gather for that many seconds, to spare commits.
    """
    not_before = time.monotonic() + gathering

    def settle() -> None:
        nonlocal not_before
        if (started := time.monotonic()) < not_before:
            return
        paid = library.settle(LOCK_SECONDS)
        if paid < BATCH_DOCUMENTS and time.monotonic() - started < BATCH_SECONDS:
            not_before = time.monotonic() + gathering
        library.erase_if_due(LOCK_SECONDS)

    return Chore(library, settle, SETTLE_SECONDS)
