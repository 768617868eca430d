"""The two classifiers, of strokes and of their groups, which `tools.signatures` trains."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from indexer.errors import UnknownFormatError
from indexer.model.geometry import Box
from indexer.signatures.candidates import find_candidates, stroke_features
from indexer.signatures.context import SignatureContext
from indexer.signatures.strokes import Strokes
from indexer.signatures.trees import BoostedTrees, Floats

# Raised with any change to the features, after which the model must be trained again.
FORMAT = 1
FILE = Path(__file__).with_name("model.npz")

# Missing a signed page costs more than a false find, so a scan's best find needs little.
LEAST_SCORE, LEAST_FURTHER_SCORE = 0.05, 0.3
# Two finds that share this much of the smaller are one signature.
_SAME = 0.4
_NO_CANDIDATES = np.zeros((0, 4), np.float32), np.zeros(0, np.float32)
# More would hide the page under them.
_MOST_RUNNERS_UP = 3


@dataclass(frozen=True, slots=True)
class SignatureModel:
    strokes: BoostedTrees
    groups: BoostedTrees

    def find(self, strokes: Strokes, context: SignatureContext) -> list[tuple[Box, float]]:
        return best_of(*self.score(strokes, context))

    def score(self, strokes: Strokes, context: SignatureContext) -> tuple[Floats, Floats]:
        """The boxes of all candidates, and their scores."""
        if not len(strokes.boxes):
            return _NO_CANDIDATES
        probabilities = self.strokes.probabilities(stroke_features(strokes, context))
        candidates = find_candidates(strokes, probabilities, context)
        if candidates is None:
            return _NO_CANDIDATES
        return candidates.boxes, self.groups.probabilities(candidates.features)

    def save(self, path: Path) -> None:
        arrays = self.strokes.arrays("strokes") | self.groups.arrays("groups")
        np.savez_compressed(path, allow_pickle=False, format=FORMAT, **arrays)


@cache
def load_model() -> SignatureModel:
    with np.load(FILE, allow_pickle=False) as arrays:
        if arrays["format"] != FORMAT:
            raise UnknownFormatError(f"{FILE} is another version's. Install pagehound again.")
        return SignatureModel(
            BoostedTrees.named("strokes", arrays), BoostedTrees.named("groups", arrays)
        )


def best_of(boxes: Floats, scores: Floats) -> list[tuple[Box, float]]:
    """The best box for each signature, with its score."""
    found: list[tuple[Box, float]] = []
    for index in np.argsort(-scores, kind="stable")[: np.count_nonzero(scores >= LEAST_SCORE)]:
        if found and scores[index] < LEAST_FURTHER_SCORE:
            break
        box = Box(*boxes[index].tolist())
        if _is_new(box, found):
            found.append((box, float(scores[index])))
    return found


def runners_up(boxes: Floats, scores: Floats) -> list[tuple[Box, float]]:
    """The best candidates that `best_of` leaves out for their score."""
    found, missed = best_of(boxes, scores), list[tuple[Box, float]]()
    for index in np.argsort(-scores, kind="stable"):
        box = Box(*boxes[index].tolist())
        if len(missed) < _MOST_RUNNERS_UP and _is_new(box, found + missed):
            missed.append((box, float(scores[index])))
    return missed


def _is_new(box: Box, found: list[tuple[Box, float]]) -> bool:
    return all(max(box.share_inside(each), each.share_inside(box)) < _SAME for each, _ in found)
