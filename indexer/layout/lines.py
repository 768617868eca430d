"""Words to lines: runs of words on one baseline that no column gap divides."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from operator import attrgetter

from indexer.layout.caption_labels import leading_label
from indexer.layout.justified import join_justified
from indexer.model.geometry import Matrix
from indexer.model.layout import Line
from indexer.model.page import Word
from indexer.text.characters import RIGHT_TO_LEFT

# Gaps are in ems. Up to this one it is surely a space; gutters start a little above.
_SURE_SPACE = 0.72
# Justified text in a narrow column stretches its spaces up to this.
_WIDEST_SPACE = 3.0
# A typewriter's space is 0.6 em, and typists put two after a stop.
_MONOSPACE_SURE_SPACE = 1.35
_TWO_TYPED_SPACES = 1.2
# A program justifies to within this.
_EVEN = 0.03
# Words of a line share at least this much of the shorter one's height.
_SHARED_HEIGHT = 0.45
# A drop capital stands beside lines that it does not belong to.
_MAX_SIZE_RATIO = 2.1
# How many lines up and down to look for the white stripe of a gutter.
_GUTTER_REACH = 4.5
# Spaces line up by chance over two lines, seldom over three.
_GUTTER_WITNESSES = 2
# Where this many lines of a page start, a column starts, and one witness is enough.
_COLUMN_LINES = 8
_BAND = 8  # points: a word is compared only with the fragments in the bands that it reaches into

_HANGING_MARK = re.compile(r"[^\w]{1,2}|\(?\w{1,3}[.)]|\[\w{1,4}\]|\d{1,2}(?:\.\d{1,2})+\.?")

_LEFT = attrgetter("box.left")


def group_lines(words: Iterable[Word]) -> list[Line]:
    """The lines of the upright words, from the top of the page down."""
    fragments = _fragments([word for word in words if not word.turns and not word.slanted])
    lines = _join_across_wide_spaces([Line.of(fragment) for fragment in fragments])
    lines = join_justified(lines)
    return sorted(map(in_reading_order, lines), key=lambda line: (line.baseline, line.box.left))


def in_reading_order(line: Line) -> Line:
    """`line` has its words from the left. A text file's are in reading order already."""
    if line.text.isascii() or line.is_plain or not RIGHT_TO_LEFT.search(line.text):
        return line
    return Line.of(_in_reading_order(line.words))


def turned_lines(words: list[Word]) -> list[Line]:
    """The lines of the words that are not upright, with their boxes as they stand on the page."""
    lines = []
    for turns in (1, 2, 3):
        upright = Matrix.quarter_turns(turns, 0, 0)
        originals = {
            replace(word, box=upright.box(word.box), turns=0): word
            for word in words
            if word.turns == turns and not word.slanted
        }
        lines += [Line.of([originals[w] for w in line.words]) for line in group_lines(originals)]
    runs: list[list[Word]] = []
    for word in words:
        if word.slanted:
            if not runs or not runs[-1][-1].box.touches(word.box, 0.6 * word.size):
                runs.append([])
            runs[-1].append(word)
    return lines + [Line.of(run) for run in runs]


def is_right_to_left(text: str) -> bool:
    return 2 * len(RIGHT_TO_LEFT.findall(text)) > sum(map(str.isalpha, text))


def _fragments(words: list[Word]) -> list[list[Word]]:
    """Runs of words with ordinary spaces between them, found in one sweep from the left."""
    fragments: list[list[Word]] = []
    by_band: dict[int, list[list[Word]]] = defaultdict(list)
    ends: dict[float, list[Word]] = {}  # the latest fragment, by the top of its last word
    for word in sorted(words, key=_LEFT):
        left, top, _, bottom = word.box
        # Nearly always it follows a word of the very same height, and nothing could fit better.
        best = ends.get(top)
        if best:
            last = best[-1]
            _, last_top, last_right, last_bottom = last.box
            level = last_top == top < bottom == last_bottom and not last.superscript
            if (
                level
                and last.size == word.size
                and 0 <= left - last_right <= _SURE_SPACE * word.size
            ):
                best.append(word)
                continue
        bands = [by_band[band] for band in range(int(top // _BAND), int(bottom // _BAND) + 1)]
        best = _best_fragment(word, bands)
        if best is None:
            best = []
            fragments.append(best)
        best.append(word)
        ends[top] = best
        for members in bands:
            if not members or members[-1] is not best:
                members[:] = [fragment for fragment in members[-5:] if fragment is not best] + [
                    best
                ]
    return fragments


def _best_fragment(word: Word, bands: list[list[list[Word]]]) -> list[Word] | None:
    left, top, _, bottom = word.box
    best, best_shared = None, _SHARED_HEIGHT
    for members in bands:
        for fragment in members:
            last = fragment[-1]
            size = last.size if last.size > word.size else word.size
            gap = left - last.box[2]
            if gap > _SURE_SPACE * size and not (
                word.monospace and _is_typed_space(last, gap / size)
            ):
                continue
            if last.superscript and len(fragment) > 1:
                last = fragment[-2]
            shorter = min(bottom - top, last.box[3] - last.box[1])
            if shorter <= 0 or size > _MAX_SIZE_RATIO * min(last.size, word.size):
                continue
            shared = (min(bottom, last.box[3]) - max(top, last.box[1])) / shorter
            stacked = last.box[2] - left > 0.5 * size and shared < 0.9 and not word.superscript
            if shared > best_shared and not stacked:
                best, best_shared = fragment, shared
    return best


def _is_typed_space(last: Word, gap: float) -> bool:
    """Any other gap as wide may be the gutter between two columns."""
    if last.plain:
        return gap <= _MONOSPACE_SURE_SPACE
    return last.monospace and abs(gap - _TWO_TYPED_SPACES) < _EVEN


def _join_across_wide_spaces(fragments: list[Line]) -> list[Line]:
    fragments.sort(key=lambda fragment: fragment.baseline)
    baselines = [fragment.baseline for fragment in fragments]

    def near(fragment: Line, reach: float) -> list[Line]:
        low = bisect_left(baselines, fragment.baseline - reach * fragment.size)
        return fragments[low : bisect_right(baselines, fragment.baseline + reach * fragment.size)]

    starts = Counter(round(fragment.box.left) for fragment in fragments if len(fragment.words) > 2)
    following: dict[Line, Line] = {}
    followers: set[Line] = set()
    for fragment in fragments:
        beside = [
            other
            for other in near(fragment, 0.4)
            if -0.2 * fragment.size
            < other.box.left - fragment.box.right
            <= _WIDEST_SPACE * fragment.size
            and other.box.left > fragment.box.left
        ]
        if not beside:
            continue
        right = min(beside, key=lambda other: other.box.left)
        alike = max(fragment.size, right.size) < 1.5 * min(fragment.size, right.size)
        if not alike or right in followers or _starts_caption(right):
            continue
        at_column = sum(starts[round(right.box.left) + step] for step in (-1, 0, 1)) > _COLUMN_LINES
        if _is_space(fragment, right, near(fragment, _GUTTER_REACH), at_column=at_column):
            following[fragment] = right
            followers.add(right)
    lines = []
    for fragment in fragments:
        if fragment in followers:
            continue
        words, last = list(fragment.words), fragment
        while last in following:
            last = following[last]
            words += last.words
        lines.append(fragment if last is fragment else Line.of(words))
    return lines


def _starts_caption(fragment: Line) -> bool:
    label = leading_label(fragment.text)
    return label is not None and label.rest[:1] in (".", ":") and len(label.rest) > 3


def _is_space(left: Line, right: Line, neighbours: list[Line], *, at_column: bool) -> bool:
    """A wide gap is a space unless the lines above or below leave it white too."""
    size = left.size
    above = [line for line in reversed(neighbours) if left.baseline - line.baseline > 0.5 * size]
    below = [line for line in neighbours if line.baseline - left.baseline > 0.5 * size]
    gap = (left.box.right, right.box.left)
    if len(left.words) == 1 and _HANGING_MARK.fullmatch(left.text):
        ends = [line.box.right for line in above + below if len(line.words) > 3]
        if sum(abs(end - gap[0]) < 0.1 * size for end in ends) <= 1:
            return True  # a bullet or a number, hanging before its item and not ending a column
    (up, closed_above), (down, closed_below) = _stripe(gap, above, size), _stripe(gap, below, size)
    # Justification widens every space of a line, so a lone wide gap needs less to be a gutter.
    lone = min(len(left.words), len(right.words)) >= 4 and gap[1] - gap[0] > size
    likely = (lone or (at_column and len(left.words) > 2)) and not (closed_above and closed_below)
    if up + down >= (1 if likely else _GUTTER_WITNESSES):
        return False
    return closed_above or closed_below or gap[1] - gap[0] < 1.5 * size


def _stripe(gap: tuple[float, float], lines: list[Line], size: float) -> tuple[int, bool]:
    """How many lines start at the gap's edge while it stays white, and whether one crosses it."""
    start, end = gap
    edges: list[float] = []
    first, last = start - 0.25 * size, end + 0.25 * size
    for line in lines:
        left, _, right, _ = line.box
        if right < first or left > last:
            continue
        if left < end and right > start:
            start, end = (right, end) if end - right > left - start else (start, left)
            if end - start < _SURE_SPACE * size:
                return _count_rows(edges, line.baseline, size), True
        if abs(left - gap[1]) < 0.25 * size or abs(right - gap[0]) < 0.1 * size:
            edges.append(line.baseline)
    return _count_rows(edges, None, size), False


def _count_rows(baselines: list[float], closing: float | None, size: float) -> int:
    rows = [b for b in baselines if closing is None or abs(b - closing) > 0.5 * size]
    return bool(rows) + sum(abs(b - a) > 0.5 * size for a, b in pairwise(rows))


def _in_reading_order(words: list[Word]) -> list[Word]:
    """Words come from the left; those of Arabic and Hebrew are read from the right."""
    mostly_backward = is_right_to_left("".join(word.text for word in words))
    runs: list[tuple[bool, list[Word]]] = []
    for word in words:
        has_letters = any(map(str.isalpha, word.text))
        backward = is_right_to_left(word.text) if has_letters else mostly_backward
        if not runs or runs[-1][0] != backward:
            runs.append((backward, []))
        runs[-1][1].append(word)
    ordered = [run[::-1] if backward else run for backward, run in runs]
    return [word for run in (ordered[::-1] if mostly_backward else ordered) for word in run]
