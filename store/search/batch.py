"""Many searches at once."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from store.errors import NotFoundError, RefusedError, SearchFailedError
from store.library import Library
from store.query.parser import without_controls
from store.search.hit import Hit
from store.search.request import Request
from store.search.search import Search


@dataclass(frozen=True, slots=True)
class BatchResult:
    query: str
    total: int
    hits: list[Hit]
    error: str | None = None  # one query's failure does not cost the others


def search_batch(
    library: Library, queries: Sequence[str], request: Request
) -> Iterator[BatchResult]:
    """Refuses at once, and then answers one query at a time, each as `request` says."""
    most = library.settings.max_batch_queries
    if len(queries) > most:
        raise RefusedError(
            f"The list has {len(queries):,} queries, and the limit is {most:,}. "
            "Split it, or raise PAGEHOUND_MAX_BATCH_QUERIES."
        )
    return (_answer(library, replace(request, query=without_controls(each))) for each in queries)


def _answer(library: Library, request: Request) -> BatchResult:
    try:
        search = Search(library, request)
        hits, _ = search.page()  # first, as it counts the total meanwhile
        return BatchResult(request.query, search.total, hits)
    except (RefusedError, NotFoundError, SearchFailedError) as error:  # no outage, but this query's
        return BatchResult(request.query, 0, [], str(error))
