"""Keeps the C library from holding on to freed memory many times over."""

from __future__ import annotations

import ctypes
import platform
from functools import cache

_M_ARENA_MAX = -8


@cache
def share_one_heap() -> None:
    """Tantivy starts new threads for every batch, and glibc deals them out over eight heaps for
    each core. Each heap keeps what was freed in it, so in time each is as large as a batch."""
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)
