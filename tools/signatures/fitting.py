"""Fits the two classifiers, and scores them on pages that they have not seen."""

from __future__ import annotations

import zlib
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from sklearn.ensemble import HistGradientBoostingClassifier

from indexer.layout.lines import group_lines
from indexer.model.geometry import Box, Frame
from indexer.model.page import Page
from indexer.scan.thumbnail import thumbnail_of
from indexer.signatures.candidates import find_candidates, stroke_features
from indexer.signatures.context import SignatureContext
from indexer.signatures.model import SignatureModel
from indexer.signatures.strokes import Strokes, find_strokes
from indexer.signatures.trees import BoostedTrees, Floats

FOLDS = 5
DEPTH = 5
# How many trees, and how much each counts.
OF_STROKES, OF_GROUPS = (100, 0.12), (400, 0.05)
# A find counts when it overlaps the true box this much. Training asks for a little more.
MATCH = 0.5
GOOD_BOX, BAD_BOX = 0.6, 0.45
# Of a stroke's box, inside the true one.
INSIDE = 0.8
# Nearly all strokes are no signature's, and a part of those teaches as much.
OTHER_STROKES_KEPT = 0.2


@dataclass(frozen=True, slots=True)
class Example:
    name: str
    source: str  # the set that it is scored with
    family: str  # pages of one family are never on both sides of a fold
    frame: Frame
    strokes: Strokes
    context: SignatureContext
    features: Floats
    truth: list[Box]  # in fractions of the page as shown

    @staticmethod
    def of(name: str, source: str, family: str, page: Page, truth: list[Box]) -> Example:
        thumbnail = thumbnail_of(page)
        assert thumbnail is not None
        strokes = _lighter(find_strokes(page, thumbnail))
        context = SignatureContext(page, group_lines(page.words), strokes)
        features = stroke_features(strokes, context)
        return Example(name, source, family, page.frame, strokes, context, features, truth)

    def fold(self, salt: str, folds: int) -> int:
        return zlib.adler32(zlib.crc32(f"{self.family}{salt}".encode()).to_bytes(4)) % folds

    def shown(self, boxes: Floats) -> list[Box]:
        return [self.frame.shown(Box(*box)) for box in boxes.tolist()]


def _lighter(strokes: Strokes) -> Strokes:
    """With tables of half the scale, as thousands of pages are held at once."""
    loose, printed = (each[::2, ::2] // 4 for each in (strokes.loose_ink, strokes.printed_ink))
    return replace(strokes, scale=strokes.scale / 2, loose_ink=loose, printed_ink=printed)


def overlap(one: Box, other: Box) -> float:
    shared = one.intersection(other)
    return shared.area / (one.area + other.area - shared.area) if shared and shared.area else 0.0


def fit(examples: Sequence[Example]) -> SignatureModel:
    """Groups are learnt from strokes as judged by trees that have not seen their page."""
    rows, labels = [], []
    for taught, held in _splits(examples, "strokes", 3):
        trees = _fit_strokes(taught)
        for each in held:
            if found := find_candidates(
                each.strokes, trees.probabilities(each.features), each.context
            ):
                fits = np.array([_best_overlap(box, each) for box in each.shown(found.boxes)])
                clear = (fits >= GOOD_BOX) | (fits < BAD_BOX)
                rows.append(found.features[clear])
                labels.append(fits[clear] >= GOOD_BOX)
    return SignatureModel(
        _fit_strokes(examples), _boost(np.vstack(rows), np.concatenate(labels), *OF_GROUPS)
    )


def cross_validate(examples: Sequence[Example]) -> Iterator[tuple[Example, list[Box]]]:
    for taught, held in _splits(examples, "pages", FOLDS):
        model = fit(taught)
        for each in held:
            yield each, [each.frame.shown(box) for box, _ in model.find(each.strokes, each.context)]


def figures(results: Sequence[tuple[Example, list[Box]]]) -> dict[str, float]:
    pages = Counter((bool(each.truth), bool(found)) for each, found in results)
    signed, unsigned = (pages[truth, True] + pages[truth, False] for truth in (True, False))
    hits = sum(
        any(overlap(true, box) >= MATCH for box in found)
        for each, found in results
        for true in each.truth
    )
    boxes = sum(len(each.truth) + len(found) for each, found in results)
    shares = {
        "accuracy": (pages[True, True] + pages[False, False], len(results)),
        "sensitivity": (pages[True, True], signed),
        "specificity": (pages[False, False], unsigned),
        "box F1": (2 * hits, boxes if signed else 0),
    }
    return {name: part / whole for name, (part, whole) in shares.items() if whole}


def _splits(
    examples: Sequence[Example], salt: str, folds: int
) -> Iterator[tuple[list[Example], list[Example]]]:
    for fold in range(folds):
        held = [each for each in examples if each.fold(salt, folds) == fold]
        yield [each for each in examples if each.fold(salt, folds) != fold], held


def _best_overlap(box: Box, example: Example) -> float:
    return max((overlap(box, true) for true in example.truth), default=0.0)


def _fit_strokes(examples: Sequence[Example]) -> BoostedTrees:
    rows = np.vstack([each.features for each in examples])
    labels = np.concatenate([_in_signature(each) for each in examples])
    kept = labels | (np.random.default_rng(0).random(len(labels)) < OTHER_STROKES_KEPT)
    return _boost(rows[kept], labels[kept], *OF_STROKES)


def _in_signature(example: Example) -> Any:
    if not example.truth:
        return np.zeros(len(example.features), bool)
    boxes = example.shown(example.strokes.boxes)
    return np.array([any(b.share_inside(t) > INSIDE for t in example.truth) for b in boxes], bool)


def _boost(rows: Floats, labels: Any, trees: int, rate: float) -> BoostedTrees:
    booster = HistGradientBoostingClassifier(
        max_iter=trees,
        learning_rate=rate,
        max_depth=DEPTH,
        max_features=0.12,
        max_bins=63,
        l2_regularization=10.0,
        min_samples_leaf=40,
        early_stopping=False,
        random_state=0,
    ).fit(rows, labels)
    arrays = _as_arrays(booster)
    # The arrays come from scikit-learn's private ones, which a new version may change.
    expected = booster.predict_proba(rows[:500])[:, 1]
    assert np.mean(np.abs(arrays.probabilities(rows[:500]) - expected)) < 1e-3
    return arrays


def _as_arrays(booster: Any) -> BoostedTrees:
    count, inner = len(booster._predictors), 2**DEPTH - 1
    feature, threshold = np.zeros((count, inner), np.int16), np.zeros((count, inner), np.float32)
    leaf = np.zeros((count, inner + 1), np.float32)
    for tree, (predictor,) in enumerate(booster._predictors):
        nodes = [predictor.nodes[0]]
        for place in range(inner):
            node = nodes[place]
            feature[tree, place], threshold[tree, place] = (
                node["feature_idx"],
                node["num_threshold"],
            )
            # A leaf above the last level is repeated down to it.
            sides = ("left", "right")
            nodes += [node if node["is_leaf"] else predictor.nodes[node[side]] for side in sides]
        leaf[tree] = [node["value"] for node in nodes[inner:]]
    leaf[0] += booster._baseline_prediction.item()
    return BoostedTrees(feature, threshold, leaf)
