"""Measures how `pagehound index` grows with files and with pages: `python -m tools.growth`."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import psutil
from reportlab.pdfgen.canvas import Canvas

from store.settings import MEGABYTE, PREFIX

LINES_ON_A_PAGE = 30
FILES_IN_A_FOLDER = 100


def write_pages(folder: Path, count: int) -> None:
    canvas = Canvas(str(folder / "long.pdf"))
    for page in range(count):
        for line in range(LINES_ON_A_PAGE):
            text = f"Gauge {page * 31 + line} on the river stood at {line * 7} feet that morning."
            canvas.drawString(72, 760 - 16 * line, text)
        canvas.showPage()
    canvas.save()


def write_files(folder: Path, count: int) -> None:
    for number in range(count):
        path = folder / str(number // FILES_IN_A_FOLDER) / f"{number}.txt"
        path.parent.mkdir(exist_ok=True)
        path.write_text(f"Gauge {number} on the river stood high that morning.")


def measure(write: Callable[[Path, int], None], count: int) -> str:
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as data:
        write(Path(folder), count)
        variables = {name: text for name, text in os.environ.items() if not name.startswith(PREFIX)}
        command = [str(Path(sys.executable).with_name("pagehound")), "index", folder, "--workers=2"]
        peaks, seconds = _watch(command, variables | {f"{PREFIX}DATA": data}, data)
    return (
        f"{seconds:6.1f} s of CPU, {peaks[0]:4.0f} MB in the command, {peaks[1]:4.0f} in a reader"
    )


def _watch(command: list[str], variables: dict[str, str], cwd: str) -> tuple[list[float], float]:
    """Processor time, as the clock's depends on whatever else runs."""
    peaks, before = [0.0, 0.0], os.times()
    with subprocess.Popen(command, env=variables, cwd=cwd, stderr=subprocess.DEVNULL) as run:
        while run.poll() is None:
            with suppress(psutil.Error):
                parent = psutil.Process(run.pid)
                for each in (parent, *parent.children()):
                    role = int(each is not parent)
                    peaks[role] = max(peaks[role], _own_mb(each))
            time.sleep(0.05)
    if run.returncode:
        raise SystemExit(f"{' '.join(command)} failed.")
    return peaks, sum(os.times()[2:4]) - sum(before[2:4])


def _own_mb(process: psutil.Process) -> float:
    """Without mapped files, such as the index, which the system drops when it needs the room."""
    memory = process.memory_info()
    return float(memory.rss - getattr(memory, "shared", 0)) / MEGABYTE


if __name__ == "__main__":
    for noun, writer, counts in (
        ("pages", write_pages, (200, 2000)),
        ("files", write_files, (3000, 15_000)),
    ):
        for size in counts:
            print(f"{size:6,} {noun}: {measure(writer, size)}", flush=True)
