"""The indexer's lines to segments: cut at icons, chips and wide gaps, with their bullets."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from statistics import median

from indexer.cv.learn.sample import StyledToken, TextSegment, box_of, rows_of
from indexer.cv.model import Mark
from indexer.cv.typefaces import weight_of
from indexer.model.geometry import Box
from indexer.text.bullets import CV_BULLETS

# In ems.
_SPACE = 0.13
_WIDE_GAP = 1.05
_LARGEST_DOT = 0.62
_BULLET_REACH = 2.2
# A font's heavy words have strokes this much thicker than its plain ones.
_HEAVIER = 1.24
_HEAVIER_FACE = 1.15  # a whole font is measured more exactly than a word
_LIST_NUMBER = re.compile(r"([1-9][0-9]?)[.)]|\[([1-9][0-9]?)\]")


def find_segments(lines: list[list[StyledToken]], marks: list[Mark]) -> list[TextSegment]:
    """Takes the marks that are bullets or underlines out of `marks`."""
    small = {mark: box for mark in marks if (box := mark.box).height < 70 and box.width < 250}
    segments = []
    for line in map(_with_spaced_letters_joined, _with_spaced_words_joined(lines)):
        segments += _cut(line, small)
    segments = _with_typed_bullets(segments)
    for segment in segments:
        _glue_initials(segment)
        for mark in _own_marks(segment, small):
            del small[mark]
            marks.remove(mark)
        segment.refresh()
    return segments


def mark_bold_words(lines: list[list[StyledToken]], strokes: dict[StyledToken, float]) -> None:
    """Finds the bold that no name tells of: in a scan, a Type 3 font, or made by overprinting."""
    by_font = defaultdict(list)
    for token, stroke in strokes.items():
        if len(token.text) > 2 and stroke:
            by_font[token.font.name].append(stroke / token.font.size)
    plain = {name: sorted(found)[len(found) // 3] for name, found in by_font.items()}
    commonest = max(by_font, key=lambda name: len(by_font[name]), default="")
    if by_font and weight_of(commonest) >= 400:
        plain = {name: min(stroke, _HEAVIER * plain[commonest]) for name, stroke in plain.items()}
    for line in lines:
        ratios = {
            token: strokes[token] / token.font.size / plain[token.font.name]
            for token in line
            if len(token.text) > 2 and token.font.name in plain
        }
        for token in line if ratios else ():
            nearest = min(ratios, key=lambda each: abs(each.box.center_x - token.box.center_x))
            ratio = ratios[nearest]
            heavier = _HEAVIER_FACE if token.face and not token.font.name else _HEAVIER
            if not token.face and abs(ratio - heavier) < 0.12:  # too close to call from one word
                ratio = median(ratios.values())
            if (
                ratio > heavier
                and token.font.weight <= 500
                and token.font.name == nearest.font.name
            ):
                token.font = replace(token.font, weight=700)


def normalize_strokes(strokes: dict[StyledToken, float]) -> dict[StyledToken, float]:
    """One font has one weight, whatever the letters of a word make of it."""
    by_face = defaultdict(list)
    for token, stroke in strokes.items():
        if token.face and len(token.text) > 2:
            by_face[token.face, token.font.color].append(stroke / token.font.size)
    usual = {key: median(found) for key, found in by_face.items()}
    return {
        token: usual.get((token.face, token.font.color), stroke / token.font.size) * token.font.size
        for token, stroke in strokes.items()
    }


def _with_spaced_words_joined(lines: list[list[StyledToken]]) -> list[list[StyledToken]]:
    """Between letter-spaced words the gap is as wide as a gutter."""
    joined: list[list[StyledToken]] = []
    for line in lines:
        last, first = joined[-1][-1] if joined else line[0], line[0]
        tracking = max(last.font.tracking, first.font.tracking)
        gap = first.box.left - last.box.right
        level = last.style == first.style and abs(last.baseline - first.baseline) < 0.5
        if tracking and level and 0 < gap < 0.5 * first.font.size + 2 * tracking:
            joined[-1] = joined[-1] + line
        else:
            joined.append(line)
    return joined


def _with_spaced_letters_joined(line: list[StyledToken]) -> list[StyledToken]:
    """Letters that stand far apart are read as words: "J O H N", "New Yo r k"."""
    between = [b.box.left - a.box.right for a, b in pairwise(line)]
    inside = [token.font.tracking for token in line for _ in token.text[1:]]
    if not between or len(between + inside) < 3:
        return line
    tracking = median(between + inside)
    if not 0 < tracking < line[0].font.size:
        return line
    words = [[line[0]]]
    for gap, token in zip(between, line[1:], strict=True):
        if gap > tracking + _SPACE * token.font.size or token.style != words[-1][-1].style:
            token.glued |= gap <= tracking + _SPACE * token.font.size
            words.append([])
        words[-1].append(token)
    return [_as_one(word, tracking) for word in words]


def _as_one(word: list[StyledToken], tracking: float) -> StyledToken:
    return StyledToken(
        "".join(token.text for token in word),
        box_of(word),
        word[0].baseline,
        replace(word[0].font, tracking=round(max(0, tracking), 2)),
        tuple(letter for token in word for letter in token.letters),
        word[0].glued,
        word[0].face,
    )


def _cut(line: list[StyledToken], small: dict[Mark, Box]) -> list[TextSegment]:
    around = box_of(line)
    near = {mark: box for mark, box in small.items() if box.touches(around)}
    frames = {token: _frame(token, near) for token in line}
    gaps = [b.box.left - a.box.right for a, b in pairwise(line) if not b.glued]
    # Justified text has wide spaces throughout.
    usual = median(gaps) if len(gaps) > 2 and not any("@" in t.text for t in line) else 0.0
    parts = [[line[0]]]
    for before, token in pairwise(line):
        gap, size = token.box.left - before.box.right, token.font.size
        parted = any(
            before.box.right - 1 < box.left and box.right < token.box.left + 1
            for box in near.values()
        )
        wide = gap > max(_WIDE_GAP * size + 2 * token.font.tracking, 1.7 * usual)
        small_size, large_size = sorted((size, before.font.size))
        wide |= large_size > 1.25 * small_size > 14 and gap > 0.6 * small_size
        framed = frames[before] and frames[token] and frames[before] is not frames[token]
        if not token.glued and (wide or framed or (parted and gap > size / 2)):
            parts.append([])
        parts[-1].append(token)
    return [
        TextSegment(part, chip=frames[part[0]] if frames[part[0]] is frames[part[-1]] else None)
        for part in parts
    ]


def _frame(token: StyledToken, near: dict[Mark, Box]) -> Mark | None:
    holding = [
        mark
        for mark, box in near.items()
        if token.box.share_inside(box) > 0.8
        and box.height < 7 * token.font.size
        and (mark.fill != "#ffffff" or mark.stroke)
    ]
    return min(holding, key=lambda mark: near[mark].area, default=None)


def _with_typed_bullets(segments: list[TextSegment]) -> list[TextSegment]:
    kept = []
    numbers = _list_numbers([segment.tokens[0] for segment in segments])
    for row in rows_of(segments):
        for before, segment, after in zip([None, *row], row, [*row[1:], None], strict=False):
            first = segment.tokens[0]
            inline = before and first.box.left - before.box.right < 2 * segment.size
            if (first.text in CV_BULLETS or first in numbers) and not inline:
                if len(segment.tokens) > 1:
                    segment.marker = segment.tokens.pop(0)
                    segment.refresh()
                elif after and after.box.left - first.box.right < _BULLET_REACH * after.size:
                    after.marker = first
                    continue
            kept.append(segment)
    return kept


def _list_numbers(firsts: list[StyledToken]) -> set[StyledToken]:
    """Such as "1." and "[2]", where they count on one under another. Headings are bold or large."""
    size = median(token.font.size for token in firsts) if firsts else 0
    numbers = sorted(
        (token.baseline, int(match[1] or match[2]), index)
        for index, token in enumerate(firsts)
        if (match := _LIST_NUMBER.fullmatch(token.text))
        if token.font.weight <= 500 and token.font.size < 1.1 * size
    )
    return {
        token
        for (_, one, i), (_, other, j) in pairwise(numbers)
        if other == one + 1 and abs(firsts[i].box.right - firsts[j].box.right) < size
        for token in (firsts[i], firsts[j])
    }


def _glue_initials(segment: TextSegment) -> None:
    """The first letters of a heading may stand apart in a box: "edu cation"."""
    first, *rest = segment.tokens
    if rest and len(rest) < 4 and len(first.text) <= 3 and first.font.color != rest[0].font.color:
        same_type = (first.font.name, first.font.size) == (rest[0].font.name, rest[0].font.size)
        near = rest[0].box.left - first.box.right < 0.3 * first.font.size
        if same_type and near and re.fullmatch(r"[^\W\d]+", first.text) and first.font.size > 12:
            rest[0].glued |= rest[0].text[0].islower() or first.font.color == "#ffffff"


def _own_marks(segment: TextSegment, small: dict[Mark, Box]) -> list[Mark]:
    own, size, text = [], segment.size, segment.box
    for mark, box in small.items():
        if not box.touches(text, _BULLET_REACH * size):
            continue
        is_dot = max(box.width, box.height) < _LARGEST_DOT * size and box.width < 4 * box.height
        before = text.left - box.right > 0 and text.top < box.center_y < segment.y
        if is_dot and before and not segment.marker and box.height < 2 * box.width:
            segment.marker = mark
            own.append(mark)
        elif box.height < 0.12 * size and 0 < box.center_y - segment.y < 0.25 * size:
            over = [t for t in segment.tokens if t.box.overlap_x(box) > 0.5 * box.width / 2]
            if over and text.left - 1 < box.left and box.right < text.right + 1 + size / 2:
                for token in over:
                    token.font = replace(token.font, underline=True)
                own.append(mark)
    return own
