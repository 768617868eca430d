"""Progress and messages, on stderr."""

from __future__ import annotations

import logging
import sys
import time
from pathlib import Path
from typing import TYPE_CHECKING

import click

from store.display import counted, printable
from store.system import logs

if TYPE_CHECKING:
    from jobs.ingest.progress import Progress

# A terminal redraws one line. A log gets a new one, seldom enough to stay readable.
REDRAW_SECONDS = 0.2
LOG_SECONDS = 10.0
_CLEAR_LINE = "\r\x1b[K"


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.1f} s" if seconds < 10 else f"{seconds:.0f} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes} min" if hours else f"{minutes} min"


def say(text: str) -> None:
    if logs.is_json():
        logging.getLogger("pagehound").info("%s", click.unstyle(text))
    else:
        click.echo(_CLEAR_LINE * sys.stderr.isatty() + text, err=True)


def log_to_stderr() -> None:
    from store.settings import Settings

    logs.configure(Settings.load().log_format, logging.INFO)


def say_about(label: str, path: Path | str, reason: str) -> None:
    colour = "red" if label == "failed" else "yellow"
    say(f"{click.style(label, fg=colour)}  {printable(path)}: {printable(reason)}")


class StatusLine:
    def __init__(self) -> None:
        self._terminal = sys.stderr.isatty() and not logs.is_json()
        self._shown = time.monotonic()

    def is_due(self) -> bool:
        return time.monotonic() - self._shown >= (REDRAW_SECONDS if self._terminal else LOG_SECONDS)

    def show(self, text: str) -> None:
        self._shown = time.monotonic()
        if self._terminal:
            click.echo(_CLEAR_LINE + text, err=True, nl=False)
        else:
            say(text)


class ProgressLine(StatusLine):
    def __call__(self, progress: Progress) -> None:
        if not self.is_due():
            return
        parts = [
            f"{progress.files_done:,} of {counted(progress.files, 'file')}",
            counted(progress.pages_done, "page"),
            f"{progress.pages_per_second:.1f} pages/s",
        ]
        if (left := progress.seconds_left) is not None:
            parts.append(f"about {duration(left)} left")
        self.show(", ".join(parts))
