"""Tells decoration from what may be the owner's: a signature, monogram, logo or QR code."""

from __future__ import annotations

import re
from itertools import pairwise

import numpy as np
from PIL import Image

from indexer.cv.learn.sample import TextSegment
from indexer.cv.model import Mark, Tag
from indexer.cv.rules import TaggingRules
from indexer.text.folding import fold_phrase

# In points. A dotted rule or a time line's dot is no thicker, and nothing thinner can be read.
_THIN = 11
LARGEST_ICON = 26  # anything larger that stands clear of the text may be a portrait
# A line across a frame or a ring meets ink twice.
_MOST_STROKES = 2
# How often a path may turn back, across and down together. A frame is two loops of four turns.
_MOST_TURNS_OPEN, _MOST_TURNS_CLOSED = 4, 12
_PERSONAL = (Tag.NAME, Tag.CITY, Tag.ORGANISATION, Tag.PLACE)
_LONGEST_PARTICLE = 3  # "and", "of" and "für" stand in headings and employers alike


def names_the_owner(heading: str, segments: list[TextSegment], rules: TaggingRules) -> bool:
    """As "About Orla" and "Experience (12 years)" do."""
    if rules.named_kind(heading):
        return False
    own = {
        word
        for token in (token for each in segments for token in each.tokens if token.tag in _PERSONAL)
        for word in fold_phrase(token.text).split()
        if len(word) > (1 if token.tag is Tag.NAME else _LONGEST_PARTICLE)
    }
    words = fold_phrase(re.sub("['’]", " ", heading)).split()
    return bool(own.intersection(words) or re.search(r"\D.*\d", heading))


def is_writing(image: Image.Image, shortest_side: float) -> bool:
    """For a picture in one colour on a clear background."""
    alpha = np.asarray(image)[..., 3]
    ink = np.pad(alpha > alpha.max() // 2, 1)
    strokes = (np.diff(ink, axis=axis).sum(axis=axis).max() // 2 for axis in (0, 1))
    return shortest_side > _THIN and bool(max(strokes) > _MOST_STROKES)


def is_personal_mark(mark: Mark) -> bool:
    """For a mark that is no icon of a heading or a contact."""
    box = mark.box
    if min(box.width, box.height) <= _THIN:
        return False
    if mark.picture:
        return max(box.width, box.height) <= LARGEST_ICON
    points = [point for _, points in mark.path for point in points]
    closed = mark.fill or mark.path[-1][0] == "Z"
    turns = sum(_turns([point[axis] for point in points]) for axis in (0, 1))
    return turns > (_MOST_TURNS_CLOSED if closed else _MOST_TURNS_OPEN)


def _turns(values: list[float]) -> int:
    rising = [b > a for a, b in pairwise(values) if abs(b - a) > 0.1]
    return sum(a != b for a, b in pairwise(rising))
