"""Pairs each label with the value beside it, under it, or on the rule above it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from indexer.layout.cues import has_bullet, has_item_number
from indexer.layout.forms.phrases import Phrase

# Lengths are in ems. A colon or a PDF's own field vouches for a value further off.
_FAR = 22.0
_NEAR = 12.0
_BLANK_START = 6.0  # from a label to the rule that it asks to be filled
_NEXT_ROW = 1.6  # of white between a label and a value under it
_UNDER_RULE = 1.0
_IN_LINE = 2.0  # between their left edges
_SMALLER = 0.88  # a label's type, to its value's
# With fewer labels a page is no form, and a colon only leads in to what follows.
_FEWEST_LABELS = 3
# Costs, to which the distance is added: beside is the usual place, and under the rule the rarest.
_BESIDE, _BELOW, _ABOVE = 0.0, 3.0, 4.0
_COST_PER_EM_BESIDE = 0.2
_NO_COLON = 1.5


class Pair(NamedTuple):
    cost: float
    label: Phrase
    value: Phrase


def pair_phrases(phrases: list[Phrase], *, amid_prose: bool) -> list[Pair]:
    """The likeliest first; no phrase is in two. On a page of prose, only the plainest count."""
    labels = [phrase for phrase in phrases if phrase.could_be_label]
    named = [label for label in labels if label.has_colon or label.is_usual_label]
    is_form = len(named) >= _FEWEST_LABELS and not amid_prose
    is_form = is_form or any(phrase.is_filled_in for phrase in phrases)
    offers = [
        pair
        for label in labels
        if is_form or label.has_colon
        for pair in _offers(label, phrases, is_form)
    ]
    pairs, used = [], set[Phrase]()
    for pair in sorted(offers, key=lambda pair: pair.cost):
        if used.isdisjoint(pair[1:]):
            used.update(pair[1:])
            pairs.append(pair)
    return pairs


def next_in_row(phrase: Phrase, phrases: list[Phrase]) -> Phrase | None:
    _, top, right, bottom = box = phrase.box
    level = [
        other
        for other in phrases
        if other.box[1] < bottom
        and other.box[3] > top
        and other.box.center_x > right
        and other.box.overlap_y(box) > 0.35 * min(box.height, other.box.height)
    ]
    nearest = min(level, key=lambda other: other.box.left, default=None)
    column = [other for other in level if nearest and other.box.overlap_x(nearest.box) > 0]
    # Of a value's several lines, the first.
    return min(column, key=lambda other: other.box.top, default=None)


def next_in_column(phrase: Phrase, phrases: list[Phrase], step: int) -> Phrase | None:
    """The nearest one below, or for a `step` of -1 above."""
    box, size = phrase.box, phrase.line.size
    beyond = [
        other
        for other in phrases
        if other.box[0] < box[2]
        and other.box[2] > box[0]
        and step * (other.line.baseline - phrase.line.baseline) > 0.6 * size
    ]
    return min(
        beyond,
        key=lambda other: (round(step * other.line.baseline / size), other.box.left),
        default=None,
    )


def _offers(label: Phrase, phrases: list[Phrase], is_form: bool) -> Iterator[Pair]:
    em = label.line.size
    cost = 0.0 if label.has_colon else _NO_COLON
    value = next_in_row(label, phrases)
    if value and not value.has_colon and (is_form or not value.follows_colon):
        gap = max(0.0, value.box.left - label.box.right) / em
        if _answers_beside(label, value, gap):
            yield Pair(cost + _BESIDE + _COST_PER_EM_BESIDE * gap, label, value)
    if not is_form or label.follows_colon:
        return
    value = next_in_column(label, phrases, 1)
    if value and not (value.has_colon or value.follows_colon):
        gap = (value.box.top - label.box.bottom) / em
        if gap < _NEXT_ROW and _answers_below(label, value):
            yield Pair(cost + _BELOW + gap, label, value)
    value = None if label.has_colon or label.blank else next_in_column(label, phrases, -1)
    if value and not value.has_colon and (value.blank or value.is_filled_in):
        gap = (label.box.top - (value.blank or value.box).bottom) / em
        if gap < _UNDER_RULE and (label.is_usual_label or em < _SMALLER * value.line.size):
            yield Pair(cost + _ABOVE + gap, label, value)


def _answers_beside(label: Phrase, value: Phrase, gap: float) -> bool:
    is_datum = any(sign.isdigit() or sign == "@" for sign in value.line.text)
    if label.has_colon or value.is_filled_in:
        is_heading = _SMALLER * value.line.size > label.line.size and not value.line.is_ocr
        return gap < (_NEAR / 2 if is_heading and not (is_datum or value.is_filled_in) else _FAR)
    if label.follows_colon:
        return False
    reach = label.box.right + _BLANK_START * label.line.size
    if value.blank and not label.blank and value.blank.left < reach:
        return True
    if not label.is_usual_label or value.is_usual_label or gap > _NEAR:
        return False
    # Words in the label's own type may be the next label of a row. OCR cannot tell.
    ours, theirs = label.line.words[0], value.line.words[0]
    return is_datum or value.line.is_ocr or (ours.font, ours.size) != (theirs.font, theirs.size)


def _answers_below(label: Phrase, value: Phrase) -> bool:
    if has_bullet(value.line) or has_item_number(value.line) or value.is_usual_label:
        return value.is_filled_in
    indent = (value.box.left - label.box.left) / label.line.size
    if value.is_filled_in or label.has_colon:
        return indent > -_IN_LINE
    stands_out = value.line.bold > label.line.bold or label.line.size < _SMALLER * value.line.size
    is_datum = any(map(str.isdigit, value.line.text)) and len(value.line.words) <= 4
    return label.is_usual_label and abs(indent) < _IN_LINE and (stands_out or is_datum)
