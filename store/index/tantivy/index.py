"""The embedded index: a Tantivy folder that several processes read, and one at a time writes."""

from __future__ import annotations

import logging
import shutil
import threading
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from store.errors import UnavailableError
from store.fields import FIELDS
from store.index.erasure import PendingErasure
from store.index.tantivy.checksums import LOCK, damaged_file
from store.index.tantivy.formats import folder_of, former_index, refuse_newer
from store.index.tantivy.merge import create_index, open_index
from store.index.tantivy.segments import SegmentList, commit_id, committed_at, has_index, marks
from store.index.tantivy.vector_file import VectorFile
from store.index.tantivy.view import Ids, TantivyView, read_cursor
from store.index.tantivy.writer import TantivyWriter, erase_some
from store.system.locks import file_lock
from store.system.retry import ServiceDownError
from store.vectors import Vector

log = logging.getLogger(__name__)

# A past moment keeps its files on disk, so only those being paged through are kept, and not long.
KEPT_MOMENTS = 32
KEPT_SECONDS = 600


class _TantivyError(UnavailableError):
    pass


class TantivyIndex:
    def __init__(self, data: Path, ids: Ids) -> None:
        self._ids = ids
        self._data, self._folder = data, folder_of(data)
        self._write_lock = data / LOCK
        self._generation = self._folder / "generation"
        self._lock = threading.Lock()
        self._current: TantivyView | None = None
        self._former: TantivyView | None = None
        self._past: dict[str, tuple[TantivyView, float]] = {}

    def describe(self) -> str:
        return "Tantivy in the data folder"

    def generation(self) -> str | None:
        with self._explained(), suppress(FileNotFoundError):
            return self._generation.read_text("latin-1") if has_index(self._folder) else None
        return None

    def is_rebuilding(self) -> bool:
        """Without one of an earlier format, the new index is searched while it fills."""
        return former_index(self._data) is not None

    def view(self, after: str | None = None) -> TantivyView:
        with self._healed():
            return self._view(after)
        return self._view(after)

    def _view(self, after: str | None) -> TantivyView:
        if not has_index(self._folder):
            with file_lock(self._write_lock):
                self._create_if_missing()
        with self._lock, self._explained():
            current = self._former_view() or self._refreshed()
            if after and (past := self._past.pop(read_cursor(after)[0], None)):
                self._past[past[0].moment] = past[0], time.monotonic()
                return past[0]
            return current

    @contextmanager
    def writing(self, seconds: float | None) -> Iterator[TantivyWriter | None]:
        with self._locked(seconds) as segments:
            if not segments:
                yield None
                return
            with TantivyWriter(segments, self._generation, self._explained) as writer:
                yield writer

    def pending_erasure(self) -> PendingErasure | None:
        with self._explained(), suppress(FileNotFoundError):
            if times := marks(self._folder):
                entries = sum(each.entries for each in SegmentList(self._folder).marked())
                now, changed = time.time(), committed_at(self._folder)
                return PendingErasure(entries, abs(now - min(times.values())), abs(now - changed))
        return None

    def erase(self, seconds: float | None) -> bool:
        with self._locked(seconds) as segments, self._explained():
            if segments:
                erase_some(segments)
            return bool(segments)

    @contextmanager
    def _locked(self, seconds: float | None) -> Iterator[SegmentList | None]:
        with self._healed(go_on=False), file_lock(self._write_lock, seconds) as locked:
            if locked:
                self._create_if_missing()
            with self._explained():
                segments = SegmentList(self._folder) if locked else None
            yield segments

    def _former_view(self) -> TantivyView | None:
        """It never changes. It may be deleted at any moment, and is not worth a repair."""
        if not (folder := former_index(self._data)):
            self._former = None
        elif not self._former:
            with suppress(OSError, ValueError):
                lacks = {each.name for each in FIELDS} - SegmentList(folder).field_names
                index, moment = open_index(folder), commit_id(folder)
                self._former = TantivyView(index, lacks, moment, self._ids, lambda *_: {})
        return self._former

    def _refreshed(self) -> TantivyView:
        while (moment := commit_id(self._folder)) != (self._current and self._current.moment):
            view = TantivyView(open_index(self._folder), set(), moment, self._ids, self._nearest)
            if moment == commit_id(self._folder):
                if self._current and self._current.has_cursors:
                    self._past[self._current.moment] = self._current, time.monotonic()
                self._current = view
                break
        oldest = time.monotonic() - KEPT_SECONDS
        self._past = {
            key: past for key, past in list(self._past.items())[-KEPT_MOMENTS:] if past[1] > oldest
        }
        assert self._current
        return self._current

    def _nearest(
        self, vector: Vector, keys: Collection[int] | None, limit: int
    ) -> dict[str, float]:
        with self._healed(go_on=False), self._explained():
            return VectorFile(self._folder).nearest(vector, keys, limit)

    def _create_if_missing(self) -> None:
        if has_index(self._folder):
            return
        refuse_newer(self._data)
        if not former_index(self._data):
            shutil.rmtree(self._folder.parent, ignore_errors=True)
        with self._explained():
            create_index(self._folder)

    @contextmanager
    def _healed(self, go_on: bool = True) -> Iterator[None]:
        """Drops an index that fails because it is damaged. A missing one is built again."""
        try:
            yield
        except _TantivyError:
            if not (file := damaged_file(self._folder.parents[1], discard=True)):
                raise
            log.warning("The index's file %s is damaged, so the index is built again.", file)
            if not go_on:
                raise ServiceDownError("The index was damaged, and is built again.") from None

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except BaseException as error:
            # Tantivy raises ValueError for everything, or panics, which has no class to import.
            if not (isinstance(error, ValueError | OSError) or "Panic" in type(error).__name__):
                raise
            raise _TantivyError(
                f"The index cannot be used ({error}). Check that the disk has room. If it does, "
                "run `pagehound check --repair`."
            ) from error
