"""Names the holder of a lease, so that its death can be seen from the same machine."""

from __future__ import annotations

import os
import secrets
import socket
from functools import cache
from pathlib import Path

import psutil


@cache
def process_table() -> str:
    """The same wherever a process id means the same. Containers can share a host name."""
    try:
        boot = Path("/proc/sys/kernel/random/boot_id").read_text().strip()
        return f"{socket.gethostname()}/{boot}/{Path('/proc/self/ns/pid').stat().st_ino}"
    except OSError:  # as on macOS, which has no containers of its own
        return socket.gethostname()


def new_owner(token: str | None = None) -> str:
    """The start time tells this process from a later one that gets the same id."""
    started = psutil.Process().create_time()
    return f"{process_table()} {os.getpid()} {started:.0f} {token or secrets.token_hex(4)}"


def token_of(owner: str) -> str:
    return owner.rsplit(" ", 1)[-1]


def is_here(owner: str) -> bool:
    return owner.rsplit(" ", 3)[0] == process_table()


def died_here(owner: str) -> bool:
    if not is_here(owner):
        return False
    _, pid, started, _ = owner.rsplit(" ", 3)
    try:
        process = psutil.Process(int(pid))
        # Start times are derived from the boot time, which wavers as the clock is adjusted.
        reused = abs(process.create_time() - int(started)) > 2
        return reused or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
    except psutil.AccessDenied:
        return False
