"""Joins the strokes that look written into groups, in several ways, each perhaps a signature."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from indexer.signatures.context import SignatureContext
from indexer.signatures.strokes import Strokes, shape_features
from indexer.signatures.trees import Floats

# Strokes at least this likely to be a signature's are joined over each of these gaps, in points.
_LEAST_PROBABILITIES = (0.05, 0.2, 0.5)
_GAPS = (4.0, 14.0, 36.0)
# Strokes side by side share this much of the lower one's height; signatures in a stack share less.
# The negative one joins pieces that a rule has cut apart.
_SHARED_HEIGHTS = (-0.2, 0.55)
# Width and height. The grain along a scan's edge is longer.
_SMALLEST, _LARGEST = (18.0, 8.0), (380.0, 220.0)
_TALLEST = 2.2  # height by width
_MOST_JOINED = 120


@dataclass(frozen=True, slots=True)
class SignatureCandidates:
    boxes: Floats
    features: Floats


def stroke_features(strokes: Strokes, context: SignatureContext) -> Floats:
    shapes = shape_features(strokes.boxes, strokes.sums, context.em)
    return np.hstack([shapes, context.features(strokes.boxes)])


def find_candidates(
    strokes: Strokes, probabilities: Floats, context: SignatureContext
) -> SignatureCandidates | None:
    """`probabilities` say of each stroke how likely it is to be part of a signature."""
    groups = list(
        {group.tobytes(): group for group in _groups(strokes.boxes, probabilities)}.values()
    )
    if not groups:
        return None
    members = np.array(groups)
    corners = np.where(members[:, :, None], strokes.boxes, np.nan)
    boxes = np.hstack([np.nanmin(corners[..., :2], axis=1), np.nanmax(corners[..., 2:], axis=1)])
    sizes = boxes[:, 2:] - boxes[:, :2]
    fitting = ((sizes >= _SMALLEST) & (sizes <= _LARGEST)).all(axis=1)
    fitting &= sizes[:, 1] < _TALLEST * sizes[:, 0]
    if not fitting.any():
        return None
    members, boxes = members[fitting], boxes[fitting]
    features = [
        shape_features(boxes, members @ strokes.sums, context.em),
        context.features(boxes),
        _group_features(members, boxes, strokes, probabilities),
    ]
    return SignatureCandidates(boxes, np.hstack(features))


def _groups(boxes: Floats, probabilities: Floats) -> Iterator[NDArray[np.bool_]]:
    # The black edge of a scan would join everything.
    probabilities = probabilities * (boxes[:, 2:] - boxes[:, :2] <= _LARGEST).all(axis=1)
    likeliest = np.argsort(-probabilities, kind="stable")[:_MOST_JOINED]
    for least in _LEAST_PROBABILITIES:
        chosen = likeliest[probabilities[likeliest] >= least]
        left, top, right, bottom = boxes[chosen].T
        apart = np.maximum.outer(left, left) - np.minimum.outer(right, right)
        shared = np.minimum.outer(bottom, bottom) - np.maximum.outer(top, top)
        shared /= np.minimum.outer(bottom - top, bottom - top)
        for gap in _GAPS:
            for height in _SHARED_HEIGHTS:
                for part in _connected((apart <= gap) & (shared >= height)):
                    group = np.zeros(len(boxes), np.bool_)
                    group[chosen[part]] = True
                    yield group


def _connected(linked: NDArray[np.bool_]) -> Iterator[NDArray[np.bool_]]:
    labels = np.arange(len(linked))
    while len(labels):
        lowest = np.where(linked, labels, len(labels)).min(axis=1)
        if (lowest == labels).all():
            break
        labels = lowest[lowest]
    return (labels == label for label in np.unique(labels))


def _group_features(
    members: NDArray[np.bool_], boxes: Floats, strokes: Strokes, probabilities: Floats
) -> Floats:
    """What a group is made of, and how much likely ink it leaves out, nearby and on the page."""
    ink = strokes.sums[:, 0]
    likely = ink * probabilities
    width, height = (strokes.boxes[:, 2:] - strokes.boxes[:, :2]).T
    own, own_likely = members @ ink, members @ likely
    apart = np.maximum(
        strokes.boxes[:, :2] - boxes[:, None, 2:], boxes[:, None, :2] - strokes.boxes[:, 2:]
    )
    reaches = [(0, 0), (_GAPS[-1], 0), (0, _GAPS[1]), (np.inf, np.inf)]
    left_out = [(~members & (apart <= reach).all(axis=2)) @ likely for reach in reaches]
    largest = [(members * each).max(axis=1) for each in (probabilities, width, height, ink)]
    columns = [
        *(members.sum(axis=1), own_likely, own_likely / own, *largest, largest[-1] / own),
        np.where(members, probabilities, 1).min(axis=1),
        *((largest[1], largest[2]) / (boxes[:, 2:] - boxes[:, :2]).T),
        members @ (height * ink) / own,
        members @ (width * probabilities) / (boxes[:, 2] - boxes[:, 0]),
        largest[0] / probabilities.max(),
        *(each / own_likely for each in left_out),
    ]
    return np.column_stack(columns).astype(np.float32)
