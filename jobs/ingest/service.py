"""The worker that keeps running: it reads whatever is queued, and watches some folders."""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Protocol

from jobs.ingest import readable_types
from jobs.ingest.embedding import Embedder
from jobs.ingest.periodic import PeriodicTask, outbox_relay
from jobs.ingest.tagging import saved_search_tagger
from jobs.ingest.worker import Worker
from jobs.watch.watcher import Watcher
from store.catalog.records import Record
from store.errors import StoreError
from store.library import Library
from store.system.retry import ServiceDownError

log = logging.getLogger(__name__)

IDLE_SECONDS = 0.2
# Idle processes give their memory back after this long.
RELEASE_AFTER_SECONDS = 60.0
AFTER_ERROR_SECONDS = 5.0
EMBEDDING_PAUSE_SECONDS = 1.0


class WorkSource(Protocol):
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
        source: WorkSource = _OldestFirst(worker)
        if library.settings.broker_url:
            from jobs.broker.consumer import Consumer

            source = stack.enter_context(closing(Consumer(library, worker)))
        stack.enter_context(library.retry_policy.waiting(lambda _: keep_going()))
        watcher = stack.enter_context(closing(Watcher(library, folders)))
        ended = threading.Event()
        stack.enter_context(closing(_embedding(library, worker, ended.is_set)))
        stack.callback(ended.set)
        stack.enter_context(closing(saved_search_tagger(library)))
        _work(library, worker, source, watcher, keep_going)


def _embedding(library: Library, worker: Worker, has_ended: Callable[[], bool]) -> PeriodicTask:
    """Words come first, so it begins on no document while files are being read."""
    embedder, reported = Embedder(library, lambda: not has_ended()), set()

    def embed() -> None:
        try:
            while not (has_ended() or worker.readings) and embedder.advance():
                pass
        except ServiceDownError:
            raise  # and is waited out
        except Exception as error:  # search by words must go on whatever happens here
            if str(error) not in reported:
                reported.add(str(error))
                log.error("Vectors cannot be computed: %s", error)

    return PeriodicTask(library, embed, EMBEDDING_PAUSE_SECONDS)


def _work(
    library: Library,
    worker: Worker,
    source: WorkSource,
    watcher: Watcher,
    keep_going: Callable[[], bool],
) -> None:
    last_busy: float | None = None
    needs_reset, is_starting = False, True
    while keep_going():
        try:
            if needs_reset:  # repeated until it works, or else the leases would be waited out
                worker.release()
                needs_reset = False
            if is_starting:
                readable_types.reconsider(library)
                is_starting = False
            scanning = watcher.advance()
            ended = worker.advance(source.claim)
            source.tend()
            if ended or worker.readings:
                last_busy = time.monotonic()
            elif last_busy and time.monotonic() - last_busy > RELEASE_AFTER_SECONDS:
                last_busy = None
                worker.release()
            elif not scanning:
                source.wait(IDLE_SECONDS)
        except (StoreError, OSError) as error:
            needs_reset = True
            _report(error, keep_going)


def relay_outbox(library: Library, keep_going: Callable[[], bool]) -> None:
    """For a server with no worker, as workers on other machines cannot write to its index."""
    with closing(outbox_relay(library)) as relay, closing(saved_search_tagger(library)):
        while keep_going():
            try:
                relay.check()
                time.sleep(IDLE_SECONDS)
            except (StoreError, OSError) as error:
                _report(error, keep_going)


def _report(error: Exception, keep_going: Callable[[], bool]) -> None:
    log.error("%s", error)
    deadline = time.monotonic() + AFTER_ERROR_SECONDS
    while keep_going() and time.monotonic() < deadline:
        time.sleep(IDLE_SECONDS)
