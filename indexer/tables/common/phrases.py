"""Words become phrases, which no column boundary crosses, and phrases become printed rows.

Gaps are measured in ems, the size of the type.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise, takewhile
from statistics import median

from indexer.model.geometry import Box
from indexer.model.layout import Line
from indexer.model.page import BOX, Word
from indexer.tables.common.cell_text import CURRENCY_SIGNS, is_filler, is_value
from indexer.tables.common.ruling import Ruling
from indexer.text.bullets import CELL_BULLETS
from indexer.text.numbers import is_number

PrintedRow = list[Line]  # the phrases on one baseline, from the left

USUAL_SPACE = 0.28
TYPEWRITER_SPACE = 0.6
# A gap of this many spaces separates two cells; less will do between two numbers.
CELL_GAP = 1.75
NUMBER_GAP = 1.35
NARROWEST_CELL_GAP = 0.62
# Words stand in one row if they share this much of their height; a raised mark shares less.
SAME_ROW = 0.58
SAME_ROW_TOUCHING = 0.2
WIDEST_SPACE = 1.3  # wider gaps tell nothing about spaces
SIDE_BEARINGS = 0.2  # a typed word lacks this share of a letter at its two ends
PITCH_ERROR = 0.045  # letters of a proportional face vary three times as much
TYPED_WORDS = 0.75  # OCR drops or adds a letter in the rest
TYPED_GAP = 1.1  # letters, between two typed words' ink
LEADER_START = 0.7  # a leader starts within a space of its label
ONE_SPACE = 0.8  # in spaces; OCR also splits a number at its narrow point
SIGN_REACH = 1.2  # how far a plus or minus stands from its number
UNIT_REACH = 1.5  # and a per cent sign or a bracket
MARK_SIZE = 0.85  # raised and lowered marks are smaller than this share of the text
MARK_REACH = 0.3  # and all but touch it
SAME_EDGE = 0.3  # points, between the ends of justified lines

_BULLETS_AS_READ = frozenset("e¢«»*°©®")
_PLAIN_NUMBER = re.compile(r"[-+]?[\d,]*\.?\d+")


def box_of(lines: Iterable[Line]) -> Box:
    return Box.around(map(BOX, lines))


def misalignment(one: Box, other: Box) -> float:
    """How far two boxes are from sharing their left edge, their right edge or their centre."""
    left, right = one.left - other.left, one.right - other.right
    return min(abs(left), abs(right), abs(left + right) / 2)


def type_size(lines: Iterable[Line]) -> float:
    return median(line.size for line in lines)


def space_width(rows: Sequence[Sequence[Word]]) -> float:
    """The usual gap between two words of running text."""
    if pitch := _typewriter_pitch([word for row in rows for word in row]):
        return pitch
    gaps = [
        gap
        for row in rows
        for left, right in pairwise(row)
        if right.text[0].islower()
        and len(right.text) > 1
        and left.text[-1].isalpha()
        and 0 < (gap := (right.box.left - left.box.right) / max(left.size, 1)) < WIDEST_SPACE
    ]
    if len(gaps) < 3:
        return USUAL_SPACE
    return max(sorted(gaps)[len(gaps) // 3], USUAL_SPACE)  # justified lines have wider ones


def _typewriter_pitch(words: Sequence[Word]) -> float | None:
    """OCR does not name the typeface, but typed words are as wide as they have letters."""
    read = [w for w in words if w.confidence and len(w.text) >= 3 and w.text.isalpha()]
    if len({word.text for word in read}) < 4:
        return None
    pitches = [word.box.width / (len(word.text) - SIDE_BEARINGS) for word in read]
    usual = median(pitches)
    if sum(abs(pitch - usual) < PITCH_ERROR * usual for pitch in pitches) < TYPED_WORDS * len(
        pitches
    ):
        return None
    return TYPED_GAP * usual / median(word.size for word in read)


def printed_rows(words: Sequence[Word], ruling: Ruling) -> list[PrintedRow]:
    """The text of a table from the top down, without its dot leaders."""
    rows = _word_rows([word for word in words if not word.turns])
    space = space_width(rows)
    rows = [[word for word in row if not _is_speck(word)] for row in rows]
    printed = [phrases for row in rows if (phrases := _with_signs(cut(row, space, ruling), ruling))]
    printed = _with_justified_lines(printed, ruling)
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


def _with_justified_lines(rows: list[PrintedRow], ruling: Ruling) -> list[PrintedRow]:
    """Joins single words that are spread over exactly the width of an unbroken line."""
    lines = [p.box for row in rows for p in row if len(p.words) > 1 and p.text[-1].isalpha()]

    def is_line(run: PrintedRow) -> bool:
        left, right = run[0].box.left, run[-1].box.right
        return any(
            abs(line.left - left) < SAME_EDGE and abs(line.right - right) < SAME_EDGE
            for line in lines
        ) and not ruling.has_vertical_rule(left, right, run[0].box.center_y)

    result = []
    for row in rows:
        if sum(map(_is_one_word, row)) < 2:
            result.append(row)
            continue
        joined, start = [], 0
        while start < len(row):
            run = list(takewhile(_is_one_word, row[start:]))
            end = next((end for end in range(len(run), 1, -1) if is_line(run[:end])), 1)
            joined.append(Line.of([p.words[0] for p in run[:end]]) if end > 1 else row[start])
            start += end
        result.append(joined)
    return result


def _is_one_word(phrase: Line) -> bool:
    """In typewriting and on scans, edges meet by chance."""
    word = phrase.words[0]
    is_exact = word.confidence is None and not word.monospace
    return len(phrase.words) == 1 and is_exact and not is_number(word.text)


def _is_speck(word: Word) -> bool:
    """What OCR makes of dust and of the last dots of a leader."""
    return word.confidence is not None and not word.text.strip(".,:;'‘’`\"“”·|")


def _without_leaders(words: Sequence[Word]) -> list[Word | None]:
    """None stands where a leader was, be it one word or a run of single dots."""
    kept: list[Word | None] = [None if is_filler(word.text) else word for word in words]
    start = 0
    for end, word in enumerate([*words, None]):
        if word is None or word.text.strip(".·…"):
            run = words[start:end]
            if run and _is_leader(run, words[start - 1] if start else None, word):
                kept[start:end] = [None] * len(run)
            start = end + 1
    return kept


def _is_leader(run: Sequence[Word], before: Word | None, after: Word | None) -> bool:
    """Dots far from each other and from the label stand for missing numbers."""
    if len(run) >= 4:
        return run[2].box.left - run[1].box.right < run[1].size
    if not (before and after) or is_number(before.text) or not is_number(after.text):
        return False
    return run[0].box.left - before.box.right < LEADER_START * before.size


def _are_apart(left: Word, right: Word, space: float, ruling: Ruling) -> bool:
    gap = (right.box.left - left.box.right) / max(left.size, right.size, 1)
    if left.monospace and right.monospace:
        space = max(space, TYPEWRITER_SPACE)
    if gap > max(CELL_GAP * space, NARROWEST_CELL_GAP):
        return True
    if ruling.down and ruling.has_vertical_rule(
        left.box.right - 1, right.box.left + 1, left.box.center_y
    ):
        return True
    if not is_number(left.text) or left.text.endswith(","):
        return False
    if right.text in CURRENCY_SIGNS and left.text.lstrip("(").startswith(right.text):
        return True  # a number has one sign, so this is the next number's
    if gap <= NUMBER_GAP * space:
        return (
            space >= TYPEWRITER_SPACE and gap > ONE_SPACE * space and _are_two_numbers(left, right)
        )
    starts_cell = right.text[0].isupper() and gap > CELL_GAP * space
    return is_number(right.text) or right.text in CURRENCY_SIGNS or starts_cell


def _are_two_numbers(left: Word, right: Word) -> bool:
    """Typed columns may be one space apart; so may the thousands of one number."""
    are_plain = all(_PLAIN_NUMBER.fullmatch(word.text) for word in (left, right))
    is_grouped = left.monospace and left.text.isdecimal() and len(right.text) == 3
    return are_plain and not is_grouped


def _with_signs(phrases: list[Line], ruling: Ruling) -> list[Line]:
    result = phrases[:1]
    for phrase in phrases[1:]:
        last = result[-1]
        ruled = ruling.has_vertical_rule(last.box.right - 1, phrase.box.left + 1, last.box.center_y)
        if _belong_together(last, phrase) and not ruled:
            result[-1] = Line.of(last.words + phrase.words)
        else:
            result.append(phrase)
    return result


def _belong_together(left: Line, right: Line) -> bool:
    """A currency sign, a bullet or a bracket that is set apart goes with what it marks."""
    gap = (right.box.left - left.box.right) / max(right.size, 1)
    if left.text == "(" or right.text == ":":
        return True
    is_read = left.words[0].confidence is not None
    if is_read and left.text in _BULLETS_AS_READ and right.text[0].isupper():
        return gap < 2
    if left.text in CELL_BULLETS:
        return right.text not in CELL_BULLETS and gap < 3
    if left.text.rstrip("( ") in CURRENCY_SIGNS:
        return right.text[0] not in CURRENCY_SIGNS and not right.text[0].isalpha()
    if left.text in ("+", "−"):
        return right.text[0].isdigit() and gap < SIGN_REACH
    return right.text in ("%", ")") and is_value(left.text) and gap < UNIT_REACH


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
        _, top, _, bottom = word.box
        level = (i for i, guide in enumerate(guides) if guide.top < bottom and top < guide.bottom)
        fit, best = max(
            ((_fit(word.box, rows[i][-1].box, guides[i]), i) for i in level), default=(0, 0)
        )
        if fit >= SAME_ROW:
            rows[best].append(word)
            if word.box.height > MARK_SIZE * guides[best].height and not word.superscript:
                guides[best] = word.box
        else:
            rows.append([word])
            guides.append(word.box)
    return rows


def _fit(box: Box, last: Box, guide: Box) -> float:
    if box.top == guide.top and box.bottom == guide.bottom > box.top + 1:
        return 1.0  # as for nearly every word
    shorter, taller = sorted((box.height, guide.height))
    shared = box.overlap_y(guide) / max(shorter, 0.1)
    is_mark = shorter < MARK_SIZE * taller
    if (
        is_mark
        and shared > SAME_ROW_TOUCHING
        and abs(box.left - last.right) < MARK_REACH * guide.height
    ):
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
