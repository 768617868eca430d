"""Cached pictures of pages and figures, and searchable PDFs, made in disposable processes."""

from __future__ import annotations

import hashlib
import io
import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from queue import Empty, LifoQueue
from typing import IO, cast

from indexer.errors import ExtractionError
from indexer.model.document import Document
from indexer.model.geometry import Box
from indexer.options import Options
from jobs.processes.messages import Failed, Lost, Task
from jobs.processes.process import Process
from store.catalog.records import Record
from store.errors import UnavailableError
from store.library import Library
from store.settings import MEGABYTE

PROCESSES = 2
# Fewer than the server has threads, so that pages that hang cannot keep searches waiting.
MOST_WAITING = 16
# A page that hung or crashed is not tried again at every scroll.
REMEMBER_FAILURE_SECONDS = 300
# A full cache is cut back this far, so that it is not walked again at the next picture.
TRIM_TO_SHARE = 0.8
# Print shows no artefacts at this quality, and encodes ten times as fast as WebP.
JPEG_QUALITY = 85


@dataclass(frozen=True, slots=True)
class ImageRequest:
    page: int
    pixels: int  # a page's width, or a crop's longest side
    box: Box | None = None
    format: str = "jpeg"

    @property
    def file_name(self) -> str:
        crop = hashlib.sha256(repr(self.box).encode()).hexdigest()[:12] if self.box else "page"
        return f"{self.page}-{crop}-{self.pixels}.{self.format}"


def draw(
    path: Path, picture: ImageRequest, options: Options | None = None, name: str | None = None
) -> Iterator[bytes]:
    from indexer.writers.page_images import render_crop, render_page

    if picture.box:
        image = render_crop(path, picture.page, picture.box, picture.pixels, options, name)
    else:
        image = render_page(path, picture.page, picture.pixels, options, name)
    out = io.BytesIO()
    image.save(out, picture.format, quality=JPEG_QUALITY, compress_level=3)
    yield out.getvalue()


def _searchable(path: Path, document: Document, out: Path, options: Options) -> Iterator[int]:
    from indexer.writers.searchable_pdf import write_searchable_pdf

    return write_searchable_pdf(path, document, out, options)


class PageImages:
    """Safe to use from many threads."""

    def __init__(self, library: Library) -> None:
        self._library = library
        self._cache = _Cache(library.pictures_folder(), library.settings.cache_mb * MEGABYTE)
        self._waiting = threading.Semaphore(MOST_WAITING)
        self._failures: dict[Path, tuple[float, str]] = {}
        self._free: LifoQueue[Process | None] = LifoQueue()
        for _ in range(PROCESSES):
            self._free.put(None)

    def get(self, record: Record, picture: ImageRequest) -> bytes:
        file = self._library.pictures_folder(record.id) / picture.file_name
        if cached := self._cache.get(file):
            return cached
        until, reason = self._failures.get(file, (0.0, ""))
        if time.monotonic() < until:
            raise ExtractionError(reason)
        original = self._library.original(record)
        options = self._library.settings.indexer_options()
        data = self._run(partial(draw, original, picture, options, record.name), file)
        fetched = record.locations[0].stamp.size if original.parent == file.parent else 0
        self._cache.put(file, data, fetched)
        if not self._library.catalog.records([record.id]):  # removed while it was drawn
            self._library.drop_pictures(record.id)
        return data

    def searchable_pdf(self, record: Record) -> IO[bytes]:
        """An open file that has no name, so that nothing is left of it once it is closed."""
        library = self._library
        document, options = library.document(record.id), library.settings.indexer_options()
        with library.scratch() as scratch, self._process() as process:
            original, out = library.original(record, Path(scratch)), Path(scratch, "searchable.pdf")
            task = partial(_searchable, original, document, out, options)
            _, message = process.run(task, library.settings.render_seconds)
            if isinstance(message, Failed):
                raise message.error
            if isinstance(message, Lost):
                raise ExtractionError(
                    f"Making the PDF {message.reason}. Download the original instead."
                )
            return out.open("rb")

    def close(self) -> None:
        while not self._free.empty():
            if process := self._free.get():
                process.close()

    def _run(self, task: Task, file: Path) -> bytes:
        with self._process() as process:
            data, message = process.run(task, self._library.settings.render_seconds)
        if isinstance(message, Failed):
            raise message.error
        if isinstance(message, Lost):
            reason = f"Drawing this page {message.reason}. Download the original to see it."
            now = time.monotonic()
            recent = {key: each for key, each in list(self._failures.items()) if each[0] > now}
            self._failures = recent | {file: (now + REMEMBER_FAILURE_SECONDS, reason)}
            raise ExtractionError(reason)
        return cast(bytes, data)

    @contextmanager
    def _process(self) -> Iterator[Process]:
        process = self._wait_for_turn()
        try:
            if process and not process.reusable:
                process.close()
                process = None
            process = process or Process(self._library.settings.worker_memory_mb)
            yield process
        finally:
            self._free.put(process)

    def _wait_for_turn(self) -> Process | None:
        if self._waiting.acquire(blocking=False):
            try:
                with suppress(Empty):
                    return self._free.get(timeout=self._library.settings.render_seconds)
            finally:
                self._waiting.release()
        raise UnavailableError("Too many pages are being drawn. Try again in a moment.")


class _Cache:
    """Drops what was used longest ago. A failure here only costs drawing the picture again."""

    def __init__(self, folder: Path, most_bytes: int) -> None:
        self._folder = folder
        self._most_bytes = most_bytes
        self._room = 0  # unknown, so the first picture takes stock
        self._lock = threading.Lock()

    def get(self, file: Path) -> bytes | None:
        with suppress(OSError):
            os.utime(file)
            return file.read_bytes()
        return None

    def put(self, file: Path, data: bytes, more_bytes: int = 0) -> None:
        """`more_bytes` may have come into the folder with it: an original from the catalog."""
        with self._lock, suppress(OSError):
            file.parent.mkdir(parents=True, exist_ok=True)
            unfinished = file.with_suffix(f".{os.getpid()}")
            unfinished.write_bytes(data)
            unfinished.replace(file)
            self._room -= len(data) + more_bytes
            if self._room < 0:
                self._trim()

    def _trim(self) -> None:
        files = [(each.stat(), each) for each in self._folder.glob("*/*")]
        size = sum(status.st_size for status, _ in files)
        target = int(self._most_bytes * TRIM_TO_SHARE) if size > self._most_bytes else size
        for status, file in sorted(files, key=lambda each: each[0].st_mtime_ns):
            if size <= target:
                break
            file.unlink(missing_ok=True)
            size -= status.st_size
        # Other processes fill the same folder, so stock is taken again well before it is full.
        self._room = min(self._most_bytes - size, int(self._most_bytes * (1 - TRIM_TO_SHARE)))
