"""Keeps the broker's queue filled from the catalog. Any number of processes may do it at once."""

from __future__ import annotations

from jobs.broker.connection import Broker
from jobs.ingest.abandoned import release_abandoned
from store.catalog.base import Queue

DISPATCH_SECONDS = 0.25
# Redis holds only the head of the catalog's queue, so a million files cost it nothing.
TASKS_AHEAD = 1000
REFILL_BELOW = TASKS_AHEAD // 2


def dispatch(queue: Queue, broker: Broker) -> None:
    release_abandoned(queue)
    if broker.waiting() < REFILL_BELOW:
        broker.send(queue.queued(TASKS_AHEAD))
