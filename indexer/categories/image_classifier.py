"""A second opinion on a scan, from the vector that the optional image model gave it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from indexer.categories.features import Floats

_TINY = 1e-6


@dataclass(frozen=True, slots=True)
class ImageClassifier:
    source: str  # the id of the image model, as another's vectors mean something else
    mean: Floats
    unit: Floats
    weights: Floats  # by dimension and category
    bias: Floats
    others: float  # what the scores from all other features are multiplied by
    least_score: float  # a page with none as high is like no category

    def joined(self, vector: Floats, scores: Floats) -> Floats:
        own = standardised(vector, self.mean, self.unit) @ self.weights + self.bias
        return np.asarray(own + self.others * scores, np.float32)


def standardised(vectors: Floats, mean: Floats, unit: Floats) -> Floats:
    """Of length 1, so that the product of two is their similarity."""
    rows = (vectors - mean) / unit
    return np.asarray(rows / (np.linalg.norm(rows, axis=-1, keepdims=True) + _TINY), np.float32)
