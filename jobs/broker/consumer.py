"""A Celery worker whose tasks hand their documents to our own, and end when it has done with them.

Celery's pool is threads that only wait. The reading stays in our disposable processes, with their
budgets and their sharing of long files.
"""

from __future__ import annotations

import threading
import time
from collections import deque
from contextlib import suppress
from typing import NamedTuple

from celery.exceptions import Reject
from celery.worker import WorkController, state

from jobs.broker.connection import TASK, Broker
from jobs.broker.dispatch import DISPATCH_SECONDS, dispatch
from jobs.chores import Chore
from jobs.worker import Worker
from store.catalog.base import IDENTITY
from store.catalog.records import Record
from store.errors import StoreError
from store.library import Library
from store.owners import new_owner

# One task more than there are processes is taken, so that none waits for Redis.
SPARE_TASKS = 1
# Celery sends acknowledgements only when its loop wakes, which else may take a second.
WAKE_SECONDS = 0.05
STOP_SECONDS = 5.0
ANNOUNCE_SECONDS = 1.0
# After Redis restarts, Celery at times stays silent. A worker that is given none of the waiting
# tasks for this long takes documents from the catalog, until tasks come again.
STALL_SECONDS = 5.0


class _Delivery(NamedTuple):
    document_id: str
    ended: threading.Event


class Consumer:
    def __init__(self, library: Library, worker: Worker) -> None:
        self._library = library
        self._worker = worker
        self._broker = Broker(library.settings)
        self._name = new_owner()
        self._arrived: deque[_Delivery] = deque()
        self._claimed: list[_Delivery] = []
        self._arrival = threading.Event()
        self._closed = threading.Event()
        self._announced = 0.0
        self._served = time.monotonic()  # when it last had a task, or none was waiting
        self._stalled = False
        self._thread = threading.Thread(target=self._consume, name="celery", daemon=True)
        self._thread.start()
        self._dispatcher = Chore(library, self._keep_up, DISPATCH_SECONDS)

    def claim(self) -> Record | None:
        while self._arrived:
            delivery = self._arrived[0]
            record = self._worker.claim(delivery.document_id)
            self._claimed.append(self._arrived.popleft())
            if record:
                return record
        return self._worker.claim() if self._stalled else None

    def tend(self) -> None:
        """Ends the tasks whose documents are stored, refused, or not ours to read."""
        held = self._worker.held
        for delivery in [each for each in self._claimed if each.document_id not in held]:
            self._claimed.remove(delivery)
            delivery.ended.set()
        if not self._thread.is_alive():
            raise RuntimeError("Celery's consumer has stopped. The reason is above.")
        self._dispatcher.check()

    def wait(self, seconds: float) -> None:
        self._arrival.wait(seconds)
        self._arrival.clear()

    def close(self) -> None:
        self._closed.set()
        state.should_stop = 0  # the exit code with which Celery's loop ends itself
        self._thread.join(STOP_SECONDS)
        self._dispatcher.close()
        with suppress(StoreError):
            self._announce(present=False)
        self._broker.close()

    def _read(self, document_id: str) -> None:
        with suppress(StoreError):
            self._broker.note_received(document_id)
        self._arrived.append(delivery := _Delivery(str(document_id), threading.Event()))
        self._served, self._stalled = time.monotonic(), False
        self._arrival.set()
        while not delivery.ended.wait(WAKE_SECONDS * 4):
            if self._closed.is_set():
                raise Reject(requeue=True)

    def _consume(self) -> None:
        app = self._broker.app
        app.set_default()  # the pool's threads look their task up there

        @app.task(name=TASK, shared=False, lazy=False)  # type: ignore[untyped-decorator]
        def read(document_id: str) -> None:
            self._read(document_id)

        state.should_stop = None
        controller = WorkController(
            app=app,
            pool_cls="threads",
            concurrency=self._library.settings.workers + SPARE_TASKS,
            without_gossip=True,
            without_mingle=True,
            without_heartbeat=True,
        )
        controller.timer.call_repeatedly(WAKE_SECONDS, lambda: None)
        controller.start()

    def _keep_up(self) -> None:
        if time.monotonic() - self._announced > ANNOUNCE_SECONDS:
            self._announce(present=True)
            self._announced = time.monotonic()
        dispatch(self._library.catalog, self._broker)
        if self._arrived or self._claimed or not self._broker.waiting():
            self._served = time.monotonic()
        self._stalled = time.monotonic() - self._served > STALL_SECONDS

    def _announce(self, present: bool) -> None:
        self._broker.announce(self._name, self._library.catalog.note(IDENTITY) or "", present)
