"""How much of indexing on a search server only one worker at a time can do."""

from __future__ import annotations

import secrets
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from unittest.mock import patch

from benchmarks import corpus
from benchmarks.bench import Bench
from benchmarks.measuring import Row
from store.index.elastic.aliases import index_name
from store.index.elastic.client import ElasticClient, ServerRequest
from store.library import Library
from store.settings import Settings

DOCUMENTS = 200


def serial_share(bench: Bench) -> Iterator[Row]:
    if not bench.search_server:
        return
    namespace = f"benchmark-{secrets.token_hex(4)}"
    settings = Settings(
        data=bench.new_folder(), elasticsearch_url=bench.search_server, namespace=namespace
    )
    with closing(Library.open(settings)) as library:
        library.index_identity.ensure()
        name = index_name(namespace, library.index.generation() or "")
        corpus.enter(library, range(bench.sized(DOCUMENTS)))
        lock, held = library.catalog.lock, list[float]()

        @contextmanager
        def timed(seconds: float | None, number: int = 0) -> Iterator[Callable[[], bool]]:
            started = time.perf_counter()
            with lock(seconds, number) as is_locked:
                yield is_locked
            held.append(0 if number else time.perf_counter() - started)

        started = time.perf_counter()
        with patch.object(library.catalog, "lock", timed):
            library.flush_all()
        share = sum(held) / (time.perf_counter() - started)
    ElasticClient(settings).ask(ServerRequest("DELETE", f"/{name}"))
    yield Row("Indexing on the search server, under the lock that all share", f"{share:.1%}")
