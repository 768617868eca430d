"""The part of a run that leaves the reading to the workers."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable, Iterable

from jobs.broker.connection import Broker
from jobs.broker.dispatch import DISPATCH_SECONDS, dispatch
from jobs.ingest.progress import Progress
from store.catalog.base import IDENTITY
from store.catalog.records import Record, RecordFilter, State
from store.library import Library

log = logging.getLogger(__name__)

# A worker that was started together with the run gets this long to show itself.
NO_WORKER_SECONDS = 3.0
MOST_READINGS_COUNTED = 1000


class BrokerExecutor:
    def __init__(self, library: Library, progress: Progress) -> None:
        self._library = library
        self._progress = progress
        self._broker = Broker(library.settings)
        self._broker.waiting()  # so that a broker that is down is reported before anything is done
        self._identity = library.catalog.note(IDENTITY) or ""
        self._ours: set[str] = set()
        self._dispatched = 0.0
        self._warn_at: float | None = time.monotonic() + NO_WORKER_SECONDS
        self._opened: dict[str, tuple[int, int]] = {}

    def advance(self, next_id: Callable[[], str | None]) -> bool:
        self._ours.update(iter(next_id, None))
        if self._ours and time.monotonic() - self._dispatched > DISPATCH_SECONDS:
            self._library.retry_policy.run(self._keep_up)
            self._dispatched = time.monotonic()
        return False

    def ended(self, records: Iterable[Record]) -> None:
        read = {each.id: each.pages_read for each in records if each.id in self._ours}
        self._ours.difference_update(read)
        self._opened = {key: pages for key, pages in self._opened.items() if key in self._ours}
        self._progress.count(read.values(), list(self._opened.values()))

    def close(self) -> None:
        self._broker.close()

    def _keep_up(self) -> None:
        catalog = self._library.catalog
        dispatch(catalog, self._broker)
        self._opened = {
            each.id: (each.pages_read, each.page_count)
            for each in catalog.listing(RecordFilter((State.WORKING,), limit=MOST_READINGS_COUNTED))
            if each.page_count
        }
        if self._broker.workers(self._identity):
            self._warn_at = time.monotonic() + NO_WORKER_SECONDS
        elif self._warn_at and time.monotonic() > self._warn_at:
            self._warn_at = None
            log.warning(
                "The files are queued, but no worker is running for this library. Start "
                "`pagehound worker` with the same settings; Ctrl-C here leaves them queued."
            )
