"""The index on Elasticsearch or OpenSearch."""

from __future__ import annotations

import hashlib
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from store.catalog.base import Upkeep
from store.erasure import Remains
from store.index.elastic_client import QUICK_SECONDS, Call, Client
from store.index.elastic_layout import Layout
from store.index.elastic_schema import MOMENT
from store.index.elastic_view import KEPT_SECONDS, MOMENT_BYTES, ElasticView, read_cursor
from store.index.elastic_writer import ElasticWriter
from store.settings import Settings


class ElasticIndex:
    def __init__(self, settings: Settings, catalog: Upkeep) -> None:
        """The write lock is the catalog's, which every machine that writes can reach."""
        self._settings = settings
        self._alias = settings.namespace
        self._catalog = catalog
        self._client = Client(settings)
        self._lock = threading.Lock()
        self._views: dict[bytes, tuple[ElasticView, float]] = {}

    def describe(self) -> str:
        return f"{self._client.describe()}, index {self._alias}"

    def generation(self) -> str | None:
        return Layout.read(self._client, self._alias).generation

    def is_rebuilding(self) -> bool:
        return Layout.read(self._client, self._alias).next is not None

    def view(self, after: str | None = None) -> ElasticView:
        """Searches of one moment share a point in time, so that they need not open one each."""
        if after and (past := self._kept(read_cursor(after)[0])):
            return past
        moment = self._moment()
        if not (view := self._kept(moment)):
            view = ElasticView(self._client, self._alias, moment)
            with self._lock:
                self._views[moment] = view, time.monotonic()
        return view

    @contextmanager
    def writing(self, seconds: float | None) -> Iterator[ElasticWriter | None]:
        with self._catalog.lock(seconds) as is_locked:
            if not is_locked():
                yield None
                return
            writer = ElasticWriter(self._client, self._settings, is_locked)
            yield writer
            writer.commit()

    def remains(self) -> Remains | None:
        return None  # the server decides when it writes its files again

    def erase(self, seconds: float | None) -> bool:
        return True

    def _kept(self, moment: bytes) -> ElasticView | None:
        """Also drops the views whose point in time the server has let go."""
        now = time.monotonic()
        with self._lock:
            self._views = {
                key: (view, now if key == moment else used)
                for key, (view, used) in self._views.items()
                if view.point and now - used < KEPT_SECONDS
            }
            return self._views[moment][0] if moment in self._views else None

    def _moment(self) -> bytes:
        answer = self._client.send(
            Call("GET", f"/{self._alias}/_doc/{MOMENT}", seconds=QUICK_SECONDS)
        )
        # Before the first commit the entry is missing, which is no error.
        entry = answer.body if "found" in answer.body else self._client.accepted(answer)
        version = f"{entry['_index']} {entry.get('_seq_no')}"
        return hashlib.blake2b(version.encode(), digest_size=MOMENT_BYTES).digest()
