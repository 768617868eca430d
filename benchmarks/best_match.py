"""`match=best` in a million units, and what vectors cost."""

from __future__ import annotations

import random
import shutil
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from pathlib import Path

from benchmarks import corpus
from benchmarks.bench import Bench
from benchmarks.indexing import disk_bytes
from benchmarks.measuring import PAGEHOUND, Row, environment, run
from benchmarks.searching import WARMING, read_through, times_of
from benchmarks.serving import Client, served
from store.index.chunks import chunks
from store.index.drafts import drafts
from store.index.entries import INDEX_FORMAT
from store.library import Library
from store.settings import Settings
from store.vectors import NO_MODELS, DocumentVectors, Encoders, chunks_digest

UNITS = 1_000_000
QUERIES, QUESTIONS = 300, 60


def search(bench: Bench) -> Iterator[Row]:
    models = Settings.load().models
    if not Encoders(models).for_language("en"):
        yield Row("Search with match=best", NO_MODELS)
        return
    documents = bench.sized(UNITS // corpus.UNITS_IN_A_DOCUMENT)
    data = _built(bench, documents, models)
    read_through(data.rglob("*"))
    mix = list(corpus.queries(documents, WARMING + QUERIES))
    asked = mix[:WARMING] + list(corpus.questions(documents, QUESTIONS))
    work = f"{documents * corpus.UNITS_IN_A_DOCUMENT:,} units"
    with served(environment(data=data, models=models)) as server, closing(Client(server)) as client:
        yield Row(f"match=all in {work}", str(times_of(client.search, mix)))
        for name, typed in (("the same queries", mix), ("questions", asked)):
            times = times_of(partial(client.search, match="best"), typed)
            yield Row(f"match=best in {work}, {name}", str(times), "250", times.median <= 250)
        yield Row("Memory of the web process, with a model", f"{server.web_mb():.0f} MB")


def vectors(bench: Bench) -> Iterator[Row]:
    """A second run over the same files does nothing but compute and index their vectors."""
    models, data, pages = Settings.load().models, bench.new_folder(), bench.digital.pages
    if not (Encoders(models).installed and pages):
        yield Row("Vectors", NO_MODELS if pages else "There is no digital page.")
        return
    command = [PAGEHOUND, "index", bench.digital.folder]
    run(command, environment(data=data))
    usage = run(command, environment(data=data, models=models, workers=1))
    with closing(Library.open(Settings(data=data))) as library:
        stored = (library.catalog.parts(x.id, ["vectors"]).values() for x in library.all_records())
        size = sum(len(part) for parts in stored for part in parts)
    size += disk_bytes(data, "index/*/vectors*")
    each_ms, each_kb = 1000 * usage.cpu / pages, size / 1000 / pages
    yield Row("Vectors of a digital page: time", f"{each_ms:.0f} ms", "150", each_ms <= 150)
    yield Row("Vectors of a digital page: disk", f"{each_kb:.1f} kB", "10", each_kb <= 10)


def _built(bench: Bench, documents: int, models: Path) -> Path:
    """Its vectors are random. Real ones would take hours, and are searched no faster or slower."""
    encoders = Encoders(models)
    model = encoders.for_language("en")
    assert model
    data = bench.kept / f"library-{documents}-format-{INDEX_FORMAT}-{model.manifest.id}"
    if (finished := data / "finished").exists():
        return data
    shutil.rmtree(data, ignore_errors=True)
    rng = random.Random(0)
    with closing(Library.open(Settings(data=data))) as library:
        for document_id, document in corpus.entered(library, range(documents)):
            its_chunks = chunks(drafts(document))
            made_up = [rng.randbytes(model.manifest.dimensions) for _ in its_chunks]
            packed = DocumentVectors(model.manifest.id, chunks_digest(its_chunks), made_up).pack()
            library.catalog.set_vectors(document_id, encoders.id, packed)
        library.flush_all()
    finished.touch()
    return data
