"""Pays the index's debts in the background, so that the pool is never kept waiting."""

from __future__ import annotations

import threading

from store.library import Library

# Documents that end within this time share one commit.
PAUSE_SECONDS = 0.4
# Whoever else holds the lock is paying the same debts.
LOCK_SECONDS = 0.1


class Settler:
    def __init__(self, library: Library) -> None:
        self._library = library
        self._stop = threading.Event()
        self._error: Exception | None = None
        self._thread = threading.Thread(target=self._run, name="settler", daemon=True)
        self._thread.start()

    def check(self) -> None:
        """Raises here what went wrong there. The settler keeps trying meanwhile."""
        error, self._error = self._error, None
        if error:
            raise error

    def close(self) -> None:
        self._stop.set()
        self._thread.join()

    def _run(self) -> None:
        while not self._stop.wait(PAUSE_SECONDS):
            try:
                self._library.settle(LOCK_SECONDS)
            except Exception as error:
                self._error = error
        self._library.close()  # this thread's connection
