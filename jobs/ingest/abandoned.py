"""Puts back in the queue what a worker held when it died."""

from __future__ import annotations

import time
from pathlib import Path

from store.catalog.base import Queue
from store.system.lease_owners import died_here, is_here, token_of
from store.system.scratch import is_abandoned

# Only another machine's leases are waited out. Those of a dead process here are freed at once.
LEASE_SECONDS = 90.0


def release_abandoned(queue: Queue, shared_data: Path | None = None) -> None:
    """With a data folder that every worker uses, a death in another container shows there."""
    for owner, until in queue.owners().items():
        left = shared_data and not is_here(owner) and is_abandoned(shared_data, token_of(owner))
        if until < time.time() or died_here(owner) or left:
            queue.release(owner, died=True)
