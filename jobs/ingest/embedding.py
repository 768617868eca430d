"""Computes the vectors of documents whose words are already searchable.

It takes no lease. Doing a document twice does no harm, and workers that pick at random seldom do.
"""

from __future__ import annotations

import random
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from typing import NamedTuple

from indexer.pretrained.folder import InstalledModel
from store.errors import DamagedError, NotFoundError
from store.index.chunks import Chunk, chunks
from store.index.drafts import drafts
from store.library import Library
from store.vectors import DocumentVectors, Encoders, chunks_digest

PICKED_FROM = 500
# Short documents are taken together, so that every core has work.
CHUNKS_AT_ONCE = 100
# The models' memory is given back after this long with nothing to do.
UNLOAD_AFTER_SECONDS = 60.0


class _Pending(NamedTuple):
    document_id: str
    model: InstalledModel | None
    chunks: list[Chunk]


class _InterruptedError(Exception):
    pass


class Embedder:
    def __init__(self, library: Library, keep_going: Callable[[], bool] = lambda: True) -> None:
        self._library = library
        self._keep_going = keep_going
        self._last_busy: float | None = None

    def waiting(self) -> int:
        """How many documents lack vectors that the installed models could give."""
        models = Encoders(self._library.settings.models).id
        return self._library.catalog.count_unembedded(models) if models else 0

    def advance(self) -> int:
        """Does a few documents, and returns how many."""
        encoders, catalog = Encoders(self._library.settings.models), self._library.catalog
        ids = catalog.unembedded(encoders.id, PICKED_FROM) if encoders.id else []
        batch: list[_Pending] = []
        for document_id in random.sample(ids, min(len(ids), CHUNKS_AT_ONCE)):
            batch.append(self._pending(document_id, encoders))
            if sum(len(each.chunks) for each in batch) >= CHUNKS_AT_ONCE:
                break
        if not batch:
            self._unload_if_idle()
            return 0
        try:
            self._embed(batch, encoders.id)
        except _InterruptedError:
            return 0
        finally:
            self._last_busy = time.monotonic()
        return len(batch)

    def _pending(self, document_id: str, encoders: Encoders) -> _Pending:
        try:
            document = self._library.document(document_id)
            model = encoders.for_language(document.language)
            return _Pending(document_id, model, chunks(drafts(document)) if model else [])
        except (NotFoundError, DamagedError):  # flushing the outbox deals with both
            return _Pending(document_id, None, [])

    def _embed(self, batch: list[_Pending], models: str) -> None:
        from indexer.pretrained import encoder

        def embed(model: InstalledModel, text: str) -> bytes:
            if not self._keep_going():
                raise _InterruptedError
            if not text:
                return bytes(model.manifest.dimensions)
            return encoder.quantized(encoder.load(model).encode(text))

        work = [(x.model, chunk.for_models) for x in batch if x.model for chunk in x.chunks]
        pool = ThreadPoolExecutor(self._library.settings.workers)  # ONNX Runtime frees the GIL
        try:
            results = pool.map(lambda pair: embed(*pair), work)
            for document_id, model, its_chunks in batch:
                vectors, packed = list(islice(results, len(its_chunks))), None
                if model and vectors:
                    digest = chunks_digest(its_chunks)
                    packed = DocumentVectors(model.manifest.id, digest, vectors).pack()
                self._library.catalog.set_vectors(document_id, models, packed)
        finally:
            pool.shutdown(cancel_futures=True)

    def _unload_if_idle(self) -> None:
        if self._last_busy and time.monotonic() - self._last_busy > UNLOAD_AFTER_SECONDS:
            from indexer.pretrained import encoder

            self._last_busy = None
            encoder.unload()
