"""Words become phrases, which no column boundary crosses, and phrases become printed rows.

Gaps are measured in ems, the size of the type.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise
from statistics import median

from indexer.geometry import Box
from indexer.layout.model import Line
from indexer.page import Word
from indexer.tables.ruling import Ruling
from indexer.tables.text import BULLETS, CURRENCY_SIGNS, is_filler, is_number

PrintedRow = list[Line]  # the phrases on one baseline, from the left

USUAL_SPACE = 0.28
TYPEWRITER_SPACE = 0.6
# A gap of this many spaces parts two cells; less will do between two numbers.
CELL_GAP = 1.75
NUMBER_GAP = 1.35
NARROWEST_CELL_GAP = 0.62
# Words stand in one row if they share this much of their height; a raised mark shares less.
SAME_ROW = 0.58
SAME_ROW_TOUCHING = 0.2


def box_of(lines: Iterable[Line]) -> Box:
    return Box.around(line.box for line in lines)


def type_size(lines: Iterable[Line]) -> float:
    return median(line.size for line in lines)


def space_width(rows: Iterable[Sequence[Word]]) -> float:
    """The usual gap between two words of running text."""
    gaps = [
        gap
        for row in rows
        for left, right in pairwise(row)
        if right.text[0].islower()
        and len(right.text) > 1
        and left.text[-1].isalpha()
        and (gap := (right.box.left - left.box.right) / max(left.size, 1)) < 1.3
    ]
    if len(gaps) < 3:
        return USUAL_SPACE
    return max(sorted(gaps)[len(gaps) // 3], USUAL_SPACE)  # justified lines have wider ones


def printed_rows(words: Sequence[Word], ruling: Ruling) -> list[PrintedRow]:
    """The text of a table from the top down, without its dot leaders."""
    rows = _word_rows([word for word in words if not word.turns])
    space = space_width(rows)
    printed = [phrases for row in rows if (phrases := _with_signs(cut(row, space, ruling), ruling))]
    for phrase in _sideways_phrases([word for word in words if word.turns]):
        _insert(phrase, printed)
    return sorted(printed, key=lambda row: median(phrase.baseline for phrase in row))


def cut(words: Sequence[Word], space: float, ruling: Ruling) -> list[Line]:
    """The phrases of words that stand side by side."""
    groups: list[list[Word]] = []
    previous = None
    for word in _without_leaders(words):
        if word is not None:
            if previous is None or _are_apart(previous, word, space, ruling):
                groups.append([])
            groups[-1].append(word)
        previous = word
    return [Line.of(group) for group in groups]


def _without_leaders(words: Sequence[Word]) -> list[Word | None]:
    """None stands where a leader was, be it one word or a run of single dots."""
    kept: list[Word | None] = [None if is_filler(word.text) else word for word in words]
    start = 0
    for end, word in enumerate([*words, None]):
        if word is None or word.text.strip(".·…"):
            run = words[start:end]
            if len(run) >= 4 and run[2].box.left - run[1].box.right < run[1].size:
                kept[start:end] = [None] * len(run)
            start = end + 1
    return kept


def _are_apart(left: Word, right: Word, space: float, ruling: Ruling) -> bool:
    gap = (right.box.left - left.box.right) / max(left.size, right.size, 1)
    if left.monospace and right.monospace:
        space = max(space, TYPEWRITER_SPACE)
    if gap > max(CELL_GAP * space, NARROWEST_CELL_GAP):
        return True
    if ruling.down and ruling.parts_sideways(
        left.box.right - 1, right.box.left + 1, left.box.center_y
    ):
        return True
    if gap <= NUMBER_GAP * space or not is_number(left.text):
        return False
    starts_cell = right.text[0].isupper() and gap > CELL_GAP * space
    return is_number(right.text) or right.text in CURRENCY_SIGNS or starts_cell


def _with_signs(phrases: list[Line], ruling: Ruling) -> list[Line]:
    """A currency sign, a bullet or a per cent sign set apart goes with what it belongs to."""
    result = phrases[:1]
    for phrase in phrases[1:]:
        last = result[-1]
        leads = last.text in BULLETS and phrase.text not in BULLETS
        leads &= phrase.box.left - last.box.right < 3 * phrase.size
        priced = last.text.rstrip("( ") in CURRENCY_SIGNS and phrase.text not in CURRENCY_SIGNS
        priced &= not phrase.text[0].isalpha()
        trails = phrase.text in ("%", ")") and is_number(last.text)
        trails &= phrase.box.left - last.box.right < 1.5 * last.size
        ruled = ruling.parts_sideways(last.box.right - 1, phrase.box.left + 1, last.box.center_y)
        if (leads or priced or trails or last.text == "(" or phrase.text == ":") and not ruled:
            result[-1] = Line.of(last.words + phrase.words)
        else:
            result.append(phrase)
    return result


def _word_rows(words: Sequence[Word]) -> list[list[Word]]:
    """Follows each row from word to word, so that it survives a scan's slope."""
    strata: list[list[Word]] = []
    bottom = float("-inf")
    for word in sorted(words, key=lambda word: word.box.top):
        if word.box.top > bottom - SAME_ROW_TOUCHING * word.box.height:
            strata.append([])
        strata[-1].append(word)
        bottom = max(bottom, word.box.bottom)
    return [row for stratum in strata for row in _follow_rows(stratum)]


def _follow_rows(words: list[Word]) -> list[list[Word]]:
    rows: list[list[Word]] = []
    guides: list[Box] = []  # of each row, the last word in full-size type
    for word in sorted(words, key=lambda word: word.box.left):
        fits = [_fit(word.box, row[-1].box, guide) for row, guide in zip(rows, guides, strict=True)]
        if fits and max(fits) >= SAME_ROW:
            best = fits.index(max(fits))
            rows[best].append(word)
            if word.box.height > 0.8 * guides[best].height and not word.superscript:
                guides[best] = word.box
        else:
            rows.append([word])
            guides.append(word.box)
    return rows


def _fit(box: Box, last: Box, guide: Box) -> float:
    shared = box.overlap_y(guide) / max(min(box.height, guide.height), 0.1)
    is_mark = min(box.height, guide.height) < 0.85 * max(box.height, guide.height)
    if is_mark and shared > SAME_ROW_TOUCHING and abs(box.left - last.right) < 0.3 * guide.height:
        return max(shared, SAME_ROW)
    return shared


def _sideways_phrases(words: Sequence[Word]) -> list[Line]:
    """Column heads turned on their side, each given the box of one letter at its foot."""
    runs: list[list[Word]] = []
    for word in sorted(words, key=lambda word: word.box.top):
        for run in runs:
            last = run[-1].box
            if last.overlap_x(word.box) > last.width / 2 and word.box.top - last.bottom < word.size:
                run.append(word)
                break
        else:
            runs.append([word])
    phrases = [Line.of(run[::-1] if run[0].turns == 3 else run) for run in runs]
    for phrase in phrases:
        phrase.box = phrase.box._replace(top=phrase.box.bottom - phrase.size)
        phrase.baseline = phrase.box.bottom
    return phrases


def _insert(phrase: Line, rows: list[PrintedRow]) -> None:
    for row in rows:
        if row[0].box.overlap_y(phrase.box) > 0:
            row.append(phrase)
            row.sort(key=lambda other: other.box.left)
            return
    rows.append([phrase])
