"""What "more like this" starts from: the words and the vector of a hit or of a whole document."""

from __future__ import annotations

import re
from typing import NamedTuple

from store.errors import NotFoundError, RefusedError
from store.index.chunks import chunks
from store.index.drafts import drafts
from store.index.unit import chunk_key
from store.library import Library
from store.query.matching import Clause
from store.query.model import Field, Query, Term
from store.search.best.meaning import Probe
from store.search.best.terms import distinctive_words
from store.search.request import LIKE
from store.vectors import Encoders, Vector

MOST_WORDS = 12
# Of a long document, its beginning says what it is about.
MOST_CHUNKS = 40


class Exemplar(NamedTuple):
    words: list[Clause]
    probes: list[Probe]
    itself: Query  # which is no hit


def exemplar(library: Library, encoders: Encoders, like: str) -> Exemplar:
    if not re.fullmatch(LIKE, like):
        raise RefusedError("`like` must be the id of a hit or of a document.")
    document_id, _, suffix = like.partition("-")
    number, document = int(suffix or 0), library.document(document_id)
    all_drafts = drafts(document)
    every = chunks(all_drafts)
    if number > len(all_drafts):
        raise NotFoundError("There is no such hit. Its document may have been read again.")
    chosen = [at for at, x in enumerate(every) if not number or number - 1 in x.members]
    text = " ".join(f"{every[at].context} {every[at].text}" for at in chosen[:MOST_CHUNKS])
    text = all_drafts[number - 1].passage.text if number and not chosen else text
    itself: Query = Term(Field.DOCUMENT, document_id)
    if number and chosen:
        itself = Term(Field.CHUNK, chunk_key(document_id, every[chosen[0]].members[0] + 1))
    model, stored = encoders.for_language(document.language), library.vectors(document_id, every)
    probes = []
    if model and stored and stored.model == model.manifest.id:
        vectors = [vector.data for at in chosen if (vector := stored.of_chunk(at))]
        probes = [Probe(model, Vector(stored.model, _mean(vectors)))] if vectors else []
    return Exemplar(distinctive_words(text, document.language, MOST_WORDS), probes, itself)


def _mean(vectors: list[bytes]) -> bytes:
    import numpy as np

    from indexer.pretrained.encoder import quantized

    rows = np.frombuffer(b"".join(vectors), np.int8).reshape(len(vectors), -1).astype(np.float32)
    return quantized((rows / np.linalg.norm(rows, axis=1, keepdims=True)).mean(axis=0))
