"""Chooses the catalog and the index that the settings ask for, and imports no other."""

from __future__ import annotations

import socket
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from store.catalog.base import Catalog
from store.errors import UnavailableError
from store.index.base import Index
from store.settings import Settings
from store.system.retry import RetryPolicy


@contextmanager
def data_folder(settings: Settings) -> Iterator[Path]:
    try:
        settings.data.mkdir(mode=0o700, parents=True, exist_ok=True)
        yield settings.data
    except OSError as error:
        raise UnavailableError(
            f"The data folder {settings.data} cannot be used ({error.strerror}). "
            "Set PAGEHOUND_DATA to a folder that you may write to."
        ) from error


def open_catalog(settings: Settings, retry_policy: RetryPolicy) -> Catalog:
    with data_folder(settings) as folder:
        if settings.mongodb_url:
            from store.catalog.mongo.catalog import MongoCatalog
            from store.catalog.mongo.database import MongoDatabase

            return MongoCatalog(
                MongoDatabase(settings.mongodb_url, settings.namespace, retry_policy)
            )
        from store.catalog.sqlite.catalog import SqliteCatalog

        return SqliteCatalog(folder)


def open_index(settings: Settings, catalog: Catalog) -> Index:
    if settings.elasticsearch_url:
        from store.index.elastic.index import ElasticIndex

        return ElasticIndex(settings, catalog)
    from store.index.tantivy.index import TantivyIndex

    index = TantivyIndex(settings.data, catalog.ids)
    index.view()  # so that a damaged one is dropped at the start
    return index


def drop_damaged_index(settings: Settings) -> None:
    """Reads all of the embedded index, to find damage that opening it does not show."""
    if not settings.elasticsearch_url:
        from store.index.tantivy.checksums import damaged_file

        damaged_file(settings.data, discard=True)


def index_place(settings: Settings) -> str:
    if settings.elasticsearch_url:
        return "the search server"
    if settings.mongodb_url:
        # Containers can have the same host name, and each a folder of its own at the same path.
        return f"{settings.data.as_uri()} ({settings.data.stat().st_ino}) on {socket.gethostname()}"
    return "the data folder"
