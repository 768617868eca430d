"""Finds chunks by their vectors."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from indexer.pretrained.folder import InstalledModel, Purpose
from store.index.base import IndexView
from store.index.unit import Unit
from store.query.model import Query
from store.vectors import Encoders, Vector

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

NEAREST = 60
# A chunk with none of the words is a hit from here on. In a few thousand chunks on other subjects,
# the nearest reach about 0.22 and 0.31.
CLOSE = {Purpose.ENGLISH: 0.3, Purpose.MULTILINGUAL: 0.38}


class Neighbour(NamedTuple):
    chunk: Unit
    # 0 for as alike as unrelated sentences are, and 1 for the same, whatever the model.
    similarity: float
    is_close: bool


class Probe(NamedTuple):
    """A vector to search with."""

    model: InstalledModel
    vector: Vector

    @staticmethod
    def of(model: InstalledModel, text: str) -> Probe:
        from indexer.pretrained.encoder import quantized

        return Probe(model, Vector(model.manifest.id, quantized(_encode(model, text))))

    def neighbours(self, view: IndexView, within: Query | None, limit: int) -> list[Neighbour]:
        baseline, close = self.model.manifest.baseline, CLOSE[self.model.purpose]
        found = view.nearest(self.vector, within, limit)
        scaled = ((chunk, (cosine - baseline) / (1 - baseline)) for chunk, cosine in found)
        return [Neighbour(chunk, similarity, similarity >= close) for chunk, similarity in scaled]


def models_for(
    encoders: Encoders, language: str, of_library: Iterable[str]
) -> list[InstalledModel]:
    """Those that know the query's language, and that the library has vectors of."""
    models = [encoders.for_language(each) for each in of_library if each != "en"]
    models.append(encoders.for_language(language))
    return list(dict.fromkeys(filter(None, models)))


def closest(model: InstalledModel, query: str, texts: Sequence[str]) -> int:
    """The index of the text that is most like the query."""
    asked = _encode(model, query)
    return max(range(len(texts)), key=lambda at: float(_encode(model, texts[at]) @ asked))


def _encode(model: InstalledModel, text: str) -> NDArray[np.float32]:
    from indexer.pretrained.encoder import load

    return load(model).encode(text)
