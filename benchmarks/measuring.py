"""Runs a command, and measures its time and the memory of its processes."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import click
import psutil

from store.settings import MEGABYTE, PREFIX

PAGEHOUND = str(Path(sys.executable).with_name("pagehound"))
# Looking more often would take a share of the cores that is worth measuring itself.
LOOK_SECONDS = 0.1


class Row(NamedTuple):
    """A line of the report."""

    work: str
    measured: str
    reach: str = ""
    met: bool | None = None


class Usage(NamedTuple):
    cpu: float  # seconds, of all its processes
    wall: float
    command_mb: float
    child_mb: float  # of the largest
    total_mb: float = 0.0  # of all at one moment


def environment(**settings: object) -> dict[str, str]:
    """Without the user's own settings, so that no real library is touched, and without models."""
    settings = {"models": os.devnull} | settings
    others = {name: text for name, text in os.environ.items() if not name.startswith(PREFIX)}
    ours = {f"{PREFIX}{name.upper()}": str(value) for name, value in settings.items()}
    return others | ours | {"OMP_THREAD_LIMIT": "1"}


def run(
    command: Sequence[object], variables: Mapping[str, str] | None = None, one_core: bool = False
) -> Usage:
    """In a folder of its own, where there is no `.env`."""
    words, peaks = [str(each) for each in command], [0.0, 0.0, 0.0]
    before, started = os.times(), time.perf_counter()
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as messages:
        process = subprocess.Popen(
            words,
            env=variables or environment(),
            cwd=folder,
            stdout=subprocess.DEVNULL,
            stderr=messages,
            preexec_fn=_keep_to_one_core if one_core else None,
        )
        while _goes_on(process):
            with suppress(psutil.Error):
                parent = psutil.Process(process.pid)
                own, children = own_mb(parent), list(map(own_mb, parent.children()))
                now = own, max(children, default=0.0), own + sum(children)
                peaks = list(map(max, peaks, now))
        wall = time.perf_counter() - started
        if process.returncode:
            messages.seek(0)
            said = messages.read().decode(errors="replace")[-1000:]
            raise click.ClickException(f"{' '.join(words[:3])} failed:\n{said}")
    return Usage(sum(os.times()[2:4]) - sum(before[2:4]), wall, *peaks)


def own_mb(process: psutil.Process) -> float:
    """Without mapped files, such as the index, which the system drops when it needs the room."""
    memory = process.memory_info()
    return float(memory.rss - getattr(memory, "shared", 0)) / MEGABYTE


def _goes_on(process: subprocess.Popen[bytes]) -> bool:
    deadline = time.monotonic() + LOOK_SECONDS
    while process.poll() is None and time.monotonic() < deadline:
        time.sleep(LOOK_SECONDS / 20)
    return process.returncode is None


def _keep_to_one_core() -> None:
    if hasattr(os, "sched_setaffinity"):  # macOS has none
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
