"""Learns and applies CV templates, each time in a disposable process. Nothing is kept."""

from __future__ import annotations

import base64
import tempfile
import threading
from collections.abc import Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, cast

from indexer.cv import api
from indexer.errors import ExtractionError
from jobs.page_images import ImageRequest, draw
from jobs.processes.messages import Failed, Lost, Task
from jobs.processes.process import Process
from store.errors import UnavailableError
from store.settings import Settings

PROCESSES = 2
# Short, so that a few slow files cannot hold all of the server's threads.
WAIT_SECONDS = 10
PICTURE_PIXELS = 1100

_turns = threading.Semaphore(PROCESSES)


@dataclass(frozen=True, slots=True)
class LearnRequest:
    path: Path
    page: int | None = None  # None reads them all
    corrections: Mapping[str, str] = field(default_factory=dict)
    picture: bool = False


@dataclass(frozen=True, slots=True)
class ApplyRequest:
    template: Path
    content: Path
    photo_files: bool = False  # never for a client of the server, who would choose the path
    pictures: bool = False


@dataclass(frozen=True, slots=True)
class Applied:
    pdf: bytes
    pages: int
    warnings: list[str]
    pictures: list[str]


def learn(job: LearnRequest, settings: Settings, lang: str | None = None) -> dict[str, Any]:
    return cast(dict[str, Any], _run(partial(_learn, job, _setup(settings, lang)), settings))


def apply(job: ApplyRequest, settings: Settings, lang: str | None = None) -> Applied:
    return cast(Applied, _run(partial(_apply, job, _setup(settings, lang)), settings))


def _setup(settings: Settings, lang: str | None) -> api.Setup:
    return api.Setup(settings.indexer_options(lang), settings.template_rules, settings.fonts)


def _learn(job: LearnRequest, setup: api.Setup) -> Iterator[object]:
    found = api.learn(job.path, setup, job.page, job.corrections)
    yield found | {"picture": _picture(job.path, found["page"])} if job.picture else found


def _apply(job: ApplyRequest, setup: api.Setup) -> Iterator[object]:
    rendered = api.apply(job.template, job.content, setup, photo_files=job.photo_files)
    pictures = []
    if job.pictures:
        # Beside the content, which its giver removes even if this process is killed.
        with tempfile.NamedTemporaryFile(dir=job.content.parent) as file:
            file.write(rendered.pdf)
            file.flush()
            pictures = [_picture(Path(file.name), page + 1) for page in range(rendered.pages)]
    yield Applied(rendered.pdf, rendered.pages, rendered.warnings, pictures)


def _picture(path: Path, page: int) -> str:
    data = b"".join(draw(path, ImageRequest(page, PICTURE_PIXELS)))
    return f"data:image/jpeg;base64,{base64.b64encode(data).decode()}"


def _run(task: Task, settings: Settings) -> object:
    if not _turns.acquire(timeout=WAIT_SECONDS):
        raise UnavailableError("Too many templates are being worked on. Try again in a moment.")
    try:
        with closing(Process(settings.worker_memory_mb)) as process:
            result, message = process.run(task, settings.page_seconds)
    finally:
        _turns.release()
    if isinstance(message, Failed):
        raise message.error
    if isinstance(message, Lost):
        raise ExtractionError(f"This file {message.reason}. Print it to a new PDF, and try that.")
    return result
