"""The index on Elasticsearch or OpenSearch."""

from __future__ import annotations

import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager

from store.catalog.base import Maintenance
from store.index.elastic.aliases import IndexAliases
from store.index.elastic.client import ElasticClient
from store.index.elastic.locks import WriteLocks
from store.index.elastic.view import KEPT_SECONDS, ElasticView, current_moment, read_cursor
from store.index.elastic.writer import ElasticWriter
from store.index.erasure import PendingErasure
from store.settings import Settings


class ElasticIndex:
    def __init__(self, settings: Settings, catalog: Maintenance) -> None:
        """The write locks are the catalog's, which every machine that writes can reach."""
        self._settings = settings
        self._alias = settings.namespace
        self._catalog = catalog
        self._client = ElasticClient(settings)
        self._lock = threading.Lock()
        self._views: dict[bytes, tuple[ElasticView, float]] = {}

    def describe(self) -> str:
        return f"{self._client.describe()}, index {self._alias}"

    def generation(self) -> str | None:
        return IndexAliases.read(self._client, self._alias).generation

    def is_rebuilding(self) -> bool:
        return IndexAliases.read(self._client, self._alias).next is not None

    def view(self, after: str | None = None) -> ElasticView:
        """Searches of one moment share a point in time, so that they need not open one each."""
        if after and (past := self._kept(read_cursor(after)[0])):
            return past
        moment = current_moment(self._client, self._alias)
        if not (view := self._kept(moment)):
            view = ElasticView(self._client, self._alias, moment)
            with self._lock:
                self._views[moment] = view, time.monotonic()
        return view

    @contextmanager
    def writing(self, seconds: float | None) -> Iterator[ElasticWriter | None]:
        with closing(WriteLocks(self._catalog, seconds)) as locks:
            if not locks.take_main():
                yield None
                return
            writer = ElasticWriter(self._client, self._settings, locks)
            yield writer
            writer.commit()

    def pending_erasure(self) -> PendingErasure | None:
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
