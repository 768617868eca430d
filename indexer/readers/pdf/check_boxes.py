"""Finds the check boxes that a PDF draws as four lines, with or without a mark inside."""

from __future__ import annotations

from indexer.model.geometry import Box
from indexer.model.page import Page, ShapeKind, Word, is_white
from indexer.text.bullets import TICKED, UNTICKED

# In points.
_SIDES = (6, 18)
_SLACK = 1.2
_TEXT_REACH = 25
_MOST_RULES = 1500  # more are a drawing's
_MARKS = frozenset("xX✓✔✗✘×√")


def read_check_boxes(page: Page) -> None:
    """Each becomes a word, in place of its lines and its mark."""
    if len(page.rules) > _MOST_RULES:
        return
    low, high = _SIDES
    boxes = [rule.box for rule in page.rules]
    tops = [box for box in boxes if low <= box[2] - box[0] <= high and box[3] - box[1] < low]
    uprights = [box for box in boxes if low <= box[3] - box[1] <= high] if tops else []
    for top in tops:
        if not any(abs(box[0] - top[0]) + abs(box[1] - top[1]) < 2 * _SLACK for box in uprights):
            continue
        square = top._replace(bottom=top.top + top.width)
        around = square.grown(_SLACK)
        sides = [rule for rule in page.rules if rule.box.touches(around)]
        if len(sides) != 4 or sum(rule.horizontal for rule in sides) != 2:
            continue
        if (
            max(abs(a - b) for a, b in zip(Box.around(r.box for r in sides), square, strict=True))
            > 2 * _SLACK
        ):
            continue
        shapes = [s for s in page.shapes if s.box.share_inside(square.grown(top.width / 2)) > 0.9]
        shapes = [shape for shape in shapes if not is_white(shape.fill) or shape.fill is None]
        inside = [word for word in page.words if around.holds_center_of(word.box)]
        # A coloured square is the key of a chart, and one with a digit a cell.
        if any(shape.kind is ShapeKind.RECTANGLE for shape in shapes):
            continue
        if any(word.text not in _MARKS for word in inside) or not (text := _beside(square, page)):
            continue
        box = square._replace(top=text.box.top, bottom=text.box.bottom)
        page.words = [word for word in page.words if word not in inside]
        page.words.append(Word(TICKED if shapes or inside else UNTICKED, box, text.size, text.font))
        page.rules = [rule for rule in page.rules if rule not in sides]
        page.shapes = [shape for shape in page.shapes if shape not in shapes]


def _beside(square: Box, page: Page) -> Word | None:
    level = [
        word
        for word in page.words
        if square.top < word.box.center_y < square.bottom
        and -_TEXT_REACH < word.box.overlap_x(square) < _SLACK
    ]
    return max(level, key=lambda word: word.box.overlap_x(square), default=None)
