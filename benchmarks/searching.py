"""Searches through HTTP, with highlights and facets, in a large library and in a tenth of it."""

from __future__ import annotations

import json
import shutil
import sqlite3
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPException
from itertools import cycle
from pathlib import Path
from statistics import quantiles
from typing import NamedTuple

from benchmarks import corpus, fts5
from benchmarks.bench import Bench
from benchmarks.indexing import disk_bytes
from benchmarks.measuring import PAGEHOUND, Row, Usage, environment, run
from benchmarks.serving import Client, Server, served
from store.index.entries import INDEX_FORMAT
from store.library import Library
from store.settings import MEGABYTE, Settings

UNITS = 5_000_000
# The first queries only warm the caches, and none is asked twice.
WARMING, QUERIES = 100, 400
# Java compiles its code as it runs, and needs many more queries before it is at its best.
SERVER_WARMING = 1000
CLIENTS = 20


class Times(NamedTuple):
    median: float  # milliseconds
    slow: float

    def __str__(self) -> str:
        return f"median {self.median:.1f} ms, 95th percentile {self.slow:.0f} ms"


class Built(NamedTuple):
    data: Path
    documents: int
    indexing: Usage  # when it was built

    @property
    def units(self) -> int:
        return self.documents * corpus.UNITS_IN_A_DOCUMENT


def search(bench: Bench) -> Iterator[Row]:
    small, large = built_library(bench, UNITS // 10), built_library(bench, UNITS)
    (few, _), (many, web_mb) = map(_embedded_times, (small, large))
    met = many.median <= 12 and many.slow <= 70
    yield Row(f"Search in {large.units:,} units", str(many), "12 and 70", met)
    ratio = many.median / few.median
    measured = f"{ratio:.1f} times the median: there, {few}"
    yield Row(f"That against {small.units:,} units", measured, "3", ratio < 3)
    yield Row("Memory of the web process", f"{web_mb:.0f} MB", "200", web_mb < 200)
    for each in (small, large):
        time_a_unit = 1e6 * each.indexing.cpu / each.units
        disk = disk_bytes(each.data, "**/*") / each.units
        memory = each.indexing.command_mb
        measured = f"{time_a_unit:.0f} µs and {disk:,.0f} bytes a unit, {memory:.0f} MB"
        yield Row(f"Building the index of {each.units:,} units", measured, "level")


def other_engines(bench: Bench) -> Iterator[Row]:
    large = built_library(bench, UNITS)
    if not (path := large.data.with_suffix(".fts5")).exists():
        with closing(_library(large.data)) as library:
            fts5.build(library, path)
    read_through([path])
    with closing(sqlite3.connect(path)) as database:
        times = times_of(lambda typed: fts5.search(database, typed), queries_for(large))
    yield Row(f"Search in {large.units:,} units by SQLite FTS5, with no HTTP", str(times))
    if bench.search_server:
        settings = _loaded(bench, large)
        times, _ = _served_times(large, SERVER_WARMING, **settings)
        yield Row(f"Search in {large.units:,} units by the search server", str(times))


def _loaded(bench: Bench, built: Built) -> dict[str, object]:
    """The settings of a copy of the library, whose index is on the search server.

    Both are kept. `index` loads only what the server lacks, so a load that was stopped goes on.
    """
    data = built.data.with_suffix(".server")
    if not (catalog := data / "catalog.sqlite").exists():
        data.mkdir(exist_ok=True)
        shutil.copy(built.data / catalog.name, unfinished := catalog.with_suffix(".new"))
        unfinished.replace(catalog)
    settings: dict[str, object] = {
        "data": data,
        "elasticsearch_url": bench.search_server,
        "namespace": f"benchmark-{built.units}",
    }
    run([PAGEHOUND, "index", bench.new_folder()], environment(**settings))
    return settings


def crowd(bench: Bench) -> Iterator[Row]:
    built, data = built_library(bench, UNITS // 10), bench.new_folder()
    shutil.copytree(built.data, data, dirs_exist_ok=True)
    command = [PAGEHOUND, "index", bench.digital.folder, bench.scans.folder]
    typed = queries_for(built)
    with served(environment(data=data)) as server, ThreadPoolExecutor(CLIENTS + 1) as pool:
        indexing = pool.submit(run, command, environment(data=data))
        clients = [pool.submit(_ask, server, typed[i::CLIENTS], indexing) for i in range(CLIENTS)]
        answers = [answered for client in clients for answered in client.result()]
        indexing.result()
    measured = f"{answers.count(False)} errors in {len(answers):,} searches"
    yield Row(f"{CLIENTS} clients while `index` runs", measured, "0", all(answers))
    removing = run([PAGEHOUND, "remove", corpus.document(0).source], environment(data=data))
    yield Row(f"`remove` from {built.units:,} units, until it is erased", f"{removing.wall:.1f} s")


def _ask(server: Server, typed: Sequence[str], until: Future[Usage]) -> list[bool]:
    answers, queries = list[bool](), cycle(typed)
    with closing(Client(server)) as client:
        while not (answers and until.done()):
            try:
                client.search(next(queries))
                answers.append(True)
            except (HTTPException, OSError):
                answers.append(False)
                client.close()
    return answers


def built_library(bench: Bench, units: int) -> Built:
    documents = bench.sized(units // corpus.UNITS_IN_A_DOCUMENT)
    data = bench.kept / f"library-{documents}-format-{INDEX_FORMAT}"
    if not (noted := data / "built.json").exists():
        shutil.rmtree(data, ignore_errors=True)
        with closing(_library(data)) as library:
            corpus.enter(library, range(documents))
        usage = run([PAGEHOUND, "index", bench.new_folder()], environment(data=data))
        noted.write_text(json.dumps(usage))
    return Built(data, documents, Usage(*json.loads(noted.read_text())))


def _library(data: Path) -> Library:
    return Library.open(Settings(data=data))


def queries_for(built: Built) -> list[str]:
    return list(corpus.queries(built.documents, WARMING + QUERIES))


def read_through(paths: Iterable[Path]) -> None:
    """Otherwise the times depend on how much of the files the system happens to have kept."""
    for path in filter(Path.is_file, paths):
        with path.open("rb") as file:
            while file.read(MEGABYTE):
                pass


def _embedded_times(built: Built) -> tuple[Times, float]:
    read_through(built.data.rglob("*"))
    return _served_times(built, 0, data=built.data)


def _served_times(built: Built, more_warming: int, **settings: object) -> tuple[Times, float]:
    typed = queries_for(built)
    with served(environment(**settings)) as server, closing(Client(server)) as client:
        for each in corpus.queries(built.documents, more_warming, seed=1):
            client.search(each)
        return times_of(client.search, typed), server.web_mb()


def times_of(ask: Callable[[str], int], typed: Sequence[str]) -> Times:
    times, found = [], 0
    for each in typed:
        started = time.perf_counter()
        found += bool(ask(each))
        times.append(1000 * (time.perf_counter() - started))
    if 2 * found < len(typed):
        raise RuntimeError(f"Only {found} of {len(typed)} queries had a hit, so the times mislead.")
    cuts = quantiles(times[WARMING:], n=20)
    return Times(cuts[9], cuts[18])
