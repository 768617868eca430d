"""Work that a thread repeats in the background, so that the pool is never kept waiting for it."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable

from store.library import BATCH_DOCUMENTS, BATCH_SECONDS, Library

# Documents that end within this time share one commit.
FLUSH_SECONDS = 0.4
# Whoever else holds the lock is flushing the same outbox.
LOCK_SECONDS = 0.1


class PeriodicTask:
    """It waits out a service that is down."""

    def __init__(self, library: Library, action: Callable[[], object], pause: float) -> None:
        self._library = library
        self._action = action
        self._pause = pause
        self._stop = threading.Event()
        self._error: Exception | None = None
        self._thread = threading.Thread(target=self._run, name="periodic", daemon=True)
        self._thread.start()

    def check(self) -> None:
        """Raises here what went wrong there. The task keeps trying meanwhile."""
        error, self._error = self._error, None
        if error:
            raise error

    def close(self) -> None:
        self._stop.set()
        self._thread.join()

    def _run(self) -> None:
        retry_policy = self._library.retry_policy
        with retry_policy.waiting(lambda _: not self._stop.is_set()):
            while not self._stop.wait(self._pause):
                try:
                    retry_policy.run(self._action)
                except Exception as error:
                    self._error = error
        self._library.close()  # this thread's connection


def outbox_relay(library: Library, commit_delay: float = 0.0) -> PeriodicTask:
    """Flushes the outbox to the index, and erases removed text from that.

    Unless it falls behind, it lets changes gather for that many seconds, to spare commits. The
    first do not wait, so that there is soon something to find.
    """
    not_before = 0.0

    def flush() -> None:
        nonlocal not_before
        if (started := time.monotonic()) < not_before:
            return
        flushed = library.flush(LOCK_SECONDS)
        keeps_up = flushed < BATCH_DOCUMENTS and time.monotonic() - started < BATCH_SECONDS
        if keeps_up and (flushed or not_before):
            not_before = time.monotonic() + commit_delay
        library.erase_if_due(LOCK_SECONDS)

    return PeriodicTask(library, flush, FLUSH_SECONDS)
