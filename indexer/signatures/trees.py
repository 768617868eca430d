"""Boosted decision trees as plain arrays, so that using them needs nothing but NumPy."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]


@dataclass(frozen=True, slots=True)
class BoostedTrees:
    """Each tree is complete and laid out level by level: node n's children are 2n+1 and 2n+2."""

    feature: NDArray[np.int16]  # by tree and inner node
    threshold: Floats  # a greater value goes to the second child
    leaf: Floats  # by tree and leaf; their sum is the log of the odds

    @staticmethod
    def named(name: str, arrays: Mapping[str, NDArray[np.generic]]) -> BoostedTrees:
        feature, threshold, leaf = (arrays[f"{name}.{each.name}"] for each in fields(BoostedTrees))
        return BoostedTrees(feature.astype(np.int16), threshold.astype("f4"), leaf.astype("f4"))

    def arrays(self, name: str) -> dict[str, NDArray[np.generic]]:
        return {f"{name}.{each.name}": getattr(self, each.name) for each in fields(self)}

    def probabilities(self, rows: Floats) -> Floats:
        count, inner = self.feature.shape
        trees = np.arange(count)
        row_starts = np.arange(len(rows))[:, None] * rows.shape[1]
        node = np.zeros((len(rows), count), np.intp)
        for _ in range(inner.bit_length()):
            at = trees * inner + node
            values = rows.take(row_starts + self.feature.take(at))
            node = 2 * node + 1 + (values > self.threshold.take(at))
        odds = self.leaf.take(trees * (inner + 1) + node - inner).sum(axis=1)
        return np.asarray(1 / (1 + np.exp(-odds)), np.float32)
