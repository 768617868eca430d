"""How many cores this process may use, which in a container can be fewer than the machine's."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path


def usable_cores(root: Path = Path("/")) -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    return min([cores, *(math.ceil(quota) for quota in _quotas(root))])


def _quotas(root: Path) -> Iterator[float]:
    """In cores. Those of the groups above this process's hold too."""
    for folder in _groups(root):
        # Version 2 of cgroups has both numbers in one file, and version 1 has a file for each.
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            with suppress(OSError, ValueError):
                text = " ".join((folder / name).read_text() for name in names)
                quota, period = map(int, text.split())  # none is "max" or -1
                if quota > 0 and period > 0:
                    yield quota / period


def _groups(root: Path) -> Iterator[Path]:
    """A container may see its own group at the top, while its name is still the host's."""
    with suppress(OSError, ValueError):
        for line in os.fsdecode((root / "proc/self/cgroup").read_bytes()).splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                top, own = root / "sys/fs/cgroup" / ("cpu" if controllers else ""), name.strip("/")
                yield from (top / each for each in (Path(own), *Path(own).parents))
