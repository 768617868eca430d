"""How similar pages are in one group of features: character n-grams, or numeric measures.

Each kernel is a cosine about the examples' mean, so that what all pages share counts for nothing.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from indexer.categories.features import Floats
from indexer.categories.text_features import Ngrams

_TINY = 1e-6
# A page with no more runs than this has a few words, which say little, so it counts for half.
_FEW_RUNS = 80
# In standard deviations, so that one wild measure does not outweigh the rest.
_FARTHEST = 3


@dataclass(frozen=True, slots=True)
class TextKernel:
    hashes: NDArray[np.uint32]  # ascending
    rarity: Floats
    mean: Floats

    @staticmethod
    def of(pages: Sequence[Ngrams], documents: Sequence[str], most: int) -> TextKernel:
        """Knows the commonest runs, and none that only one document has."""
        by_document: dict[str, NDArray[np.uint32]] = {}
        for document, page in zip(documents, pages, strict=True):
            by_document[document] = np.union1d(by_document.get(document, page.hashes), page.hashes)
        hashes, counts = np.unique(np.concatenate(list(by_document.values())), return_counts=True)
        kept = np.sort(np.argsort(-counts, kind="stable")[: min(most, int((counts > 1).sum()))])
        rarity = np.sqrt(1 + np.log(len(by_document) / counts[kept])).astype(np.float32)
        unshifted = TextKernel(hashes[kept], rarity, np.zeros_like(rarity))
        return TextKernel(hashes[kept], rarity, unshifted.rows(pages).mean(axis=0))

    def rows(self, pages: Sequence[Ngrams]) -> Floats:
        """The product of two is their similarity."""
        rows = np.zeros((len(pages), len(self.hashes)), np.float32)
        for row, (hashes, weights) in zip(rows, pages if len(self.hashes) else (), strict=False):
            places = np.searchsorted(self.hashes, hashes).clip(max=len(self.hashes) - 1)
            known = self.hashes[places] == hashes
            row[places[known]] = weights[known] * self.rarity[places[known]]
            row /= np.linalg.norm(row) + _TINY
            row -= self.mean
            row *= (len(hashes) / (len(hashes) + _FEW_RUNS)) ** 0.5 / (np.linalg.norm(row) + _TINY)
        return rows


@dataclass(frozen=True, slots=True)
class NumericKernel:
    mean: Floats
    unit: Floats
    examples: Floats  # less the mean, in units
    usual: Floats  # how near each example is to all of them

    @staticmethod
    def of(pages: Floats, *, alike: bool) -> NumericKernel:
        """Measures that are `alike`, such as the cells of a grid, share one unit."""
        deviations = pages.std(axis=0)
        unit = np.full_like(deviations, np.sqrt(np.mean(deviations**2))) if alike else deviations
        kernel = NumericKernel(pages.mean(axis=0), unit + np.float32(1e-3), pages[:0], unit[:0])
        examples = kernel._scaled(pages).astype(np.float16).astype(np.float32)  # as they are stored
        return NumericKernel(
            kernel.mean, kernel.unit, examples, _near(examples, examples).mean(axis=1)
        )

    def rows(self, pages: Floats) -> Floats:
        """Each page's similarity to each example."""
        near, overall = _near(self._scaled(pages), self.examples), self.usual.mean()
        own = near.mean(axis=1, keepdims=True)
        lengths = [np.sqrt((1 - 2 * each + overall).clip(1e-3)) for each in (own, self.usual)]
        return np.asarray((near - own - self.usual + overall) / lengths[0] / lengths[1], np.float32)

    def _scaled(self, pages: Floats) -> Floats:
        return ((pages - self.mean) / self.unit).clip(-_FARTHEST, _FARTHEST)


def _near(pages: Floats, examples: Floats) -> Floats:
    """1 for the same measures, and about 1/e for two pages picked by chance."""
    squares = (pages**2).sum(axis=1)[:, None] + (examples**2).sum(axis=1) - 2 * pages @ examples.T
    return np.asarray(np.exp(-squares / (2 * pages.shape[1])), np.float32)
