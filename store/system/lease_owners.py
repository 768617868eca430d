"""Names the holder of a lease, so that its death can be seen from the same machine."""

from __future__ import annotations

import os
import secrets
import socket

import psutil


def new_owner() -> str:
    """The start time tells this process from a later one that gets the same id."""
    started = psutil.Process().create_time()
    return f"{socket.gethostname()} {os.getpid()} {started:.0f} {secrets.token_hex(4)}"


def died_here(owner: str) -> bool:
    host, pid, started, _ = owner.rsplit(" ", 3)
    if host != socket.gethostname():
        return False
    try:
        process = psutil.Process(int(pid))
        # Start times are derived from the boot time, which wavers as the clock is adjusted.
        reused = abs(process.create_time() - int(started)) > 2
        return reused or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
    except psutil.AccessDenied:
        return False
