"""Puts back in the queue what a worker held when it died."""

from __future__ import annotations

import time

from store.catalog.base import Queue
from store.system.lease_owners import died_here

# Only another machine's leases are waited out. Those of a dead process here are freed at once.
LEASE_SECONDS = 90.0


def release_abandoned(queue: Queue) -> None:
    for owner, until in queue.owners().items():
        if until < time.time() or died_here(owner):
            queue.release(owner, died=True)
