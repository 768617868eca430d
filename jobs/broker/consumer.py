"""A Celery worker whose tasks hand their documents to our own, and end when it has done with them.

Celery's pool is threads that only wait. The reading stays in our disposable processes, with their
budgets and their sharing of long files.
"""

from __future__ import annotations

import logging
import threading
import time
from collections import deque
from contextlib import suppress
from typing import NamedTuple

from celery.exceptions import Reject

from jobs.broker.celery_thread import CeleryThread
from jobs.broker.connection import TASK, Broker
from jobs.broker.dispatch import DISPATCH_SECONDS, dispatch
from jobs.ingest.periodic import PeriodicTask
from jobs.ingest.worker import Worker
from store.catalog.base import IDENTITY
from store.catalog.records import Record
from store.errors import StoreError
from store.library import Library
from store.system.lease_owners import new_owner

log = logging.getLogger(__name__)

# One task more than there are processes is taken, so that none waits for Redis.
SPARE_TASKS = 1
CLOSE_CHECK_SECONDS = 0.2
ANNOUNCE_SECONDS = 1.0
# Celery may be slow to connect again after an outage. A worker that is given none of the waiting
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
        slots = library.settings.workers + SPARE_TASKS
        self._thread = CeleryThread(self._broker.app, TASK, self._read, slots)
        self._dispatcher = PeriodicTask(library, self._keep_up, DISPATCH_SECONDS)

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
        self._thread.stop()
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
        while not delivery.ended.wait(CLOSE_CHECK_SECONDS):
            if self._closed.is_set():
                raise Reject(requeue=True)

    def _keep_up(self) -> None:
        try:
            self._dispatch()
        except StoreError:
            self._served = time.monotonic()  # an outage is no stall
            raise

    def _dispatch(self) -> None:
        if time.monotonic() - self._announced > ANNOUNCE_SECONDS:
            self._announce(present=True)
            self._announced = time.monotonic()
        dispatch(self._library.catalog, self._broker)
        if self._arrived or self._claimed or not self._broker.waiting():
            self._served = time.monotonic()
        stalled = time.monotonic() - self._served > STALL_SECONDS
        if stalled and not self._stalled:
            log.warning("Celery brings no tasks, so documents are taken from the catalog.")
        self._stalled = stalled

    def _announce(self, present: bool) -> None:
        self._broker.announce(self._name, self._library.catalog.note(IDENTITY) or "", present)
