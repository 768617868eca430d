"""Who holds a lease, and whether they are still there to hold it."""

from __future__ import annotations

import os
import secrets
import socket
import time

import psutil

from store.catalog.base import Queue

# Only another machine's leases are waited out. Those of a dead process here are freed at once.
LEASE_SECONDS = 90.0


def new_owner() -> str:
    """The start time tells this process from a later one that gets the same id."""
    started = psutil.Process().create_time()
    return f"{socket.gethostname()} {os.getpid()} {started:.0f} {secrets.token_hex(4)}"


def release_abandoned(queue: Queue) -> None:
    for owner, until in queue.owners().items():
        host, pid, started, _ = owner.rsplit(" ", 3)
        if until < time.time() or (host == socket.gethostname() and _died(int(pid), int(started))):
            queue.release(owner)


def _died(pid: int, started: int) -> bool:
    try:
        process = psutil.Process(pid)
        # Start times are derived from the boot time, which wavers as the clock is adjusted.
        return process.status() == psutil.STATUS_ZOMBIE or abs(process.create_time() - started) > 2
    except psutil.NoSuchProcess:
        return True
    except psutil.AccessDenied:
        return False
