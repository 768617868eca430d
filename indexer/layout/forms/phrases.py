"""Cuts a form's lines into phrases, each of which is all label or all value."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from indexer.layout.forms.labels import could_be_label, has_colon, is_usual_label
from indexer.model.geometry import Box
from indexer.model.layout import Line
from indexer.model.page import Page, Word
from indexer.text.bullets import CHECK_BOXES

# Lengths are in ems.
_SPACE = 0.7
_PHRASE_GAP = 1.4  # wider than two typed spaces
# A rule to write on lies this far under the baseline, or a little above where the typing slipped.
_BLANK_DEPTH = (-0.25, 0.75)
_BLANK_SPARE = 1.5  # it is longer than what is written on it; an underline is not
_OPTION_REACH = 2.5  # from a check box to its text


@dataclass(eq=False)
class Phrase:
    line: Line
    blank: Box | None  # the rule that it is written on
    follows_colon: bool = False  # in the same run of words as its label

    @cached_property
    def box(self) -> Box:
        return self.line.box

    @property
    def is_filled_in(self) -> bool:
        """Whether it is the value of a PDF's own field."""
        return bool(self.line.words[0].field)

    @cached_property
    def is_option(self) -> bool:
        return any(word.text in CHECK_BOXES for word in self.line.words)

    @cached_property
    def could_be_label(self) -> bool:
        return not (self.is_filled_in or self.is_option) and could_be_label(self.line.text)

    @cached_property
    def has_colon(self) -> bool:
        return not self.is_filled_in and has_colon(self.line.text)

    @cached_property
    def is_usual_label(self) -> bool:
        return self.could_be_label and is_usual_label(self.line.text)


def cut_phrases(page: Page, lines: list[Line]) -> list[Phrase]:
    """From the top down. A check box is one phrase with its text."""
    rules = [rule.box for rule in page.rules if rule.horizontal]
    phrases = [phrase for line in lines for phrase in _phrases(line, rules)]
    return sorted(_with_options(_with_colons(phrases)), key=lambda phrase: phrase.line.baseline)


def _phrases(line: Line, rules: list[Box]) -> list[Phrase]:
    low, high = (line.baseline + depth * line.size for depth in _BLANK_DEPTH)
    blanks = [
        rule
        for rule in rules
        if low < rule.center_y < high and rule.overlap_x(line.box) > 0 and _is_blank(rule, line)
    ]

    def blank_under(word: Word) -> Box | None:
        return next((each for each in blanks if each.left < word.box.center_x < each.right), None)

    groups, inline = [[line.words[0]]], {0: False}
    for before, word in pairwise(line.words):
        gap = -word.box.overlap_x(before.box) / line.size
        if word.field or before.field:
            is_apart = word.field != before.field
        else:
            is_apart = gap > _PHRASE_GAP or word.text in CHECK_BOXES or before.text in CHECK_BOXES
            if blanks and (blank_under(word) is None) != (blank_under(before) is None):
                # A scan's rule is found only in pieces where the text touches it.
                is_apart |= gap > _SPACE or is_usual_label(Line.of(groups[-1]).text)
        ends_label = has_colon(before.text) and not inline[len(groups) - 1] and not before.field
        is_colon = before.text == ":" and len(groups[-1]) == 1
        if is_apart or is_colon or (ends_label and could_be_label(Line.of(groups[-1]).text)):
            inline[len(groups)] = not is_apart
            groups.append([])
        groups[-1].append(word)
    return [
        Phrase(Line.of(group), blank_under(group[0]), inline[index])
        for index, group in enumerate(groups)
        if any(word.text.strip("_.…") for word in group)
    ]


def _is_blank(rule: Box, line: Line) -> bool:
    written = [word.box for word in line.words if rule.left < word.box.center_x < rule.right]
    return bool(written) and rule.width > Box.around(written).width + _BLANK_SPARE * line.size


def _with_colons(phrases: list[Phrase]) -> list[Phrase]:
    """Typed forms and receipts line their colons up, well away from the labels."""
    for colon in [phrase for phrase in phrases if phrase.line.text == ":"]:
        box = colon.box
        before = [
            phrase
            for phrase in phrases
            if phrase.box.right <= box.left and phrase.box.overlap_y(box) > 0.5 * box.height
        ]
        label = max(before, key=lambda phrase: phrase.box.right, default=None)
        if label and label.could_be_label and not label.has_colon:
            phrases[phrases.index(label)] = Phrase(
                Line.of(label.line.words + colon.line.words), None
            )
            phrases.remove(colon)
    return phrases


def _with_options(phrases: list[Phrase]) -> list[Phrase]:
    """The boxes of one row all stand before their texts, or all after them."""
    boxes = [phrase for phrase in phrases if phrase.line.text in CHECK_BOXES]
    texts = [phrase for phrase in phrases if not phrase.is_option and not phrase.is_filled_in]
    options = []
    for box in boxes:
        row = [other for other in boxes if other.box.overlap_y(box.box) > 0.5 * box.box.height]
        gaps = [sum(_nearest(each, texts, side)[0] for each in row) for side in (1, -1)]
        options.append((box, 1 if gaps[0] <= gaps[1] else -1))
    joined = list(phrases)
    for box, side in options:
        text = _nearest(box, texts, side)[1] or _nearest(box, texts, -side)[1]
        if text:
            texts.remove(text)
            joined.remove(text)
            joined[joined.index(box)] = Phrase(Line.of(box.line.words + text.line.words), None)
    return joined


def _nearest(box: Phrase, texts: list[Phrase], side: int) -> tuple[float, Phrase | None]:
    """The text to the right of a box, or for -1 to its left, and how far it is."""
    best: tuple[float, Phrase | None] = (_OPTION_REACH, None)
    for text in texts:
        is_level = text.box.overlap_y(box.box) > 0.4 * min(text.box.height, box.box.height)
        if is_level and side * (text.box.center_x - box.box.center_x) > 0:
            gap = -text.box.overlap_x(box.box) / text.line.size + text.has_colon
            best = (gap, text) if gap < best[0] else best
    return best
