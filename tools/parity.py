"""Asks the embedded store and the servers the same queries, and lists where they differ.

`python -m tools.parity [QUERIES]` copies the embedded library in PAGEHOUND_DATA to the servers that
the settings name, under PAGEHOUND_NAMESPACE, and makes its queries from that library's own text.
"""

from __future__ import annotations

import random
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from store.catalog.records import State
from store.library import Library
from store.query.model import AllOf, Kind, Sort
from store.search.request import Request
from store.search.search import Search
from store.settings import Settings
from store.system.lease_owners import new_owner

QUERIES = 600
# Each engine has its own statistics for scoring, so the order by relevance is not compared.
_EXACT_ORDERS = (Sort.PLACE, Sort.DATE)
_KINDS: list[tuple[Kind, ...]] = [()] * 6 + [(kind,) for kind in Kind]
# Each takes some neighbouring words of one passage, and a word of another.
_SHAPES: list[Callable[[list[str], str], str]] = [
    lambda words, other: words[0],
    lambda words, other: " ".join(words[:2]),
    lambda words, other: " ".join(words),
    lambda words, other: f'"{" ".join(words[:3])}"',
    lambda words, other: f"{words[0]} {other}",
    lambda words, other: f"{words[0]} OR {other}",
    lambda words, other: f"{words[0]} -{words[-1]}",
    lambda words, other: f"({words[0]} OR {other}) {words[-1]}",
    lambda words, other: f"{words[0][:3]}*",
    lambda words, other: f"{words[0][:-1]}q~",
    lambda words, other: f"{other}~2",
    lambda words, other: f"{words[0].upper()} page:1-3",
    lambda words, other: f"{words[0]} type:pdf after:2010",
    lambda words, other: f"{words[0]} -lang:en",
    lambda words, other: f"{words[0]} OR section:{other} OR column:{other}",
]


def copy_library(source: Library, target: Library) -> None:
    owner = new_owner()
    for record in reversed(list(source.all_records(State.INDEXED))):
        assert record.summary
        for location in record.locations:
            target.catalog.add(record.id, location)
        target.catalog.claim(owner, 60, record.id)
        target.catalog.finish(record.id, owner, record.summary, source.catalog.parts(record.id))
    target.flush_all()


def requests(library: Library, count: int) -> Iterator[Request]:
    chance = random.Random(0)
    units = library.view().scan(AllOf(), Sort.PLACE)
    passages = [words for unit, _ in units if (words := unit.passage.text.split())]
    for _ in range(count):
        words, other = chance.choice(passages), chance.choice(chance.choice(passages))
        start = chance.randrange(len(words))
        query = chance.choice(_SHAPES)(words[start : start + 6], other)
        yield Request(query, chance.choice(_KINDS), chance.choice(list(Sort)))


def answer(library: Library, request: Request) -> dict[str, object]:
    search = Search(library, request)
    hits = [hit.unit.id for hit in search.all_hits()]
    overview = search.overview()
    return {
        "total": overview.total,
        "hits": hits if request.sort in _EXACT_ORDERS else sorted(hits),
        "facets": overview.facets,
    }


def compare(one: Library, other: Library, count: int) -> tuple[int, list[str]]:
    """How many of the queries had hits, and the differences."""
    with_hits, differences = 0, []
    for request in requests(one, count):
        ours, theirs = answer(one, request), answer(other, request)
        with_hits += bool(ours["total"])
        differences += [f"{key} of {request}" for key in ours if ours[key] != theirs[key]]
    return with_hits, differences


def main(count: int) -> bool:
    settings = Settings.load()
    if not (settings.mongodb_url and settings.elasticsearch_url):
        raise SystemExit("Set PAGEHOUND_MONGODB_URL and PAGEHOUND_ELASTICSEARCH_URL.")
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(Library.open(Settings(data=settings.data))) as embedded,
        closing(Library.open(replace(settings, data=Path(folder)))) as servers,
    ):
        embedded.flush_all()
        copy_library(embedded, servers)
        with_hits, differences = compare(embedded, servers, count)
    summary = f"{count} queries, {with_hits} with hits, {len(differences)} differences"
    print(*differences, summary, sep="\n")
    return not differences


if __name__ == "__main__":
    sys.exit(0 if main(int(sys.argv[1]) if sys.argv[1:] else QUERIES) else 1)
