"""Reads the numbers of a scanned table again, one at a time.

Reading a whole page, Tesseract drops lone digits, runs neighbouring numbers together, and invents
a digit in the gap after a currency sign. Given one number, it seldom does.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import mean

import cv2
import numpy as np

from indexer.model.geometry import Box
from indexer.model.page import ASCENT, DESCENT, Page, RegionRecognizer, RuleLine, Scan, Word
from indexer.scan.rule_lines import clear_for_ocr
from indexer.tables.common.cell_text import CURRENCY_SIGNS
from indexer.tables.common.text_grid import TextGrid, row_level
from indexer.tables.structure.decimal_points import restored_points

# Sizes are in ems.
GLYPH_HEIGHT = (0.4, 1.6)
WIDEST_NUMBER = 9.0
SPECK = 0.07
GAP_IN_NUMBER = 0.55
SURE_GAP = 0.9  # no number has one this wide, whatever OCR made of it
MARGIN = (0.42, 0.22)  # takes in a leading point, a trailing comma and the tails of brackets

SURE = 0.9  # a well-formed number read with this confidence is left alone
UNSURE = 0.65  # below this any short entry is read again
LEAST_CONFIDENCE = 0.4
UNREAD_CONFIDENCE = 0.6  # ink that the first reading passed over may be no text at all
MOST_READINGS = 250  # for one table, at about 15 ms each
HALF_A_DIGIT = 0.36  # ems
SURE_OF_WORDS = 0.8  # words have no form to check, so they need this confidence

_NUMBER = re.compile(r"[$€£]?[-+−(]?[$€£]?(?:\d{1,3}(?:[,.]\d{3})+|\d*)(?:[.,]\d+)?(?<=\d)\)?%?\*?")
_MISREAD_DIGITS = str.maketrans("lI|]!iOoU", "111111000")


@dataclass(slots=True, eq=False)
class _GlyphRun:
    """Glyphs that stand close together, and the words that OCR made of them."""

    box: Box
    words: list[Word]


def reread_numbers(page: Page, grid: TextGrid) -> bool:
    """Repairs `page.words` inside the grid's box, and says whether anything changed."""
    if page.scan is None or page.scan.reread is None:
        return False
    words = [word for row in grid.rows for fragment in row for word in fragment.line.words]
    components = _components(page.scan, page.rules, grid)
    glyph_runs = [
        _GlyphRun(box, [word for word in words if _shares_ink(word.box, box)])
        for box in _ink_runs(components, grid.em)
    ]
    doubtful = [group for group in _groups(glyph_runs) if _is_doubtful(group, grid, page.words)]
    doubtful.sort(key=lambda group: _confidence(group[0].words))
    inked = {word for glyph_run in glyph_runs for word in glyph_run.words}
    imagined = [
        w
        for w in words
        if w not in inked and w.text.isalpha() and _confidence([w]) < LEAST_CONFIDENCE
    ]
    page.words[:] = [word for word in page.words if word not in imagined]
    changed = bool(imagined)
    for group in doubtful[:MOST_READINGS]:
        old = sorted(
            {w for glyph_run in group for w in glyph_run.words}, key=lambda word: word.box.left
        )
        new = [word for glyph_run in group for word in _read(page.scan.reread, glyph_run, grid)]
        if _is_better(new, old, len(group)):
            page.words[:] = [word for word in page.words if word not in old] + new
            changed = True
    inside = [word for word in page.words if grid.box.holds_center_of(word.box)]
    repairs = restored_points(inside, components, grid)
    page.words[:] = [repairs.get(word, word) for word in page.words]
    return changed or bool(repairs)


def _components(scan: Scan, rules: Sequence[RuleLine], grid: TextGrid) -> list[Box]:
    left, top, right, bottom = (max(0, round(side * scan.scale)) for side in grid.box.grown(1))
    across, down = left / scan.scale, top / scan.scale
    gray, ink = (np.ascontiguousarray(i[top:bottom, left:right]) for i in (scan.gray, scan.ink))
    near = [rule.box.intersection(grid.box.grown(1)) for rule in rules]
    moved = [RuleLine(box.moved(-across, -down)) for box in near if box and box.area > 0]
    dark = (clear_for_ocr(gray, ink, moved, scan.scale) < 128).astype(np.uint8)
    low, high = (share * grid.em * scan.scale for share in (SPECK, GLYPH_HEIGHT[1]))
    return [
        Box(x, y, x + width, y + height).scaled(1 / scan.scale).moved(across, down)
        for x, y, width, height, _ in cv2.connectedComponentsWithStats(dark)[2][1:].tolist()
        if low <= height <= high
    ]


def _ink_runs(components: Sequence[Box], em: float) -> list[Box]:
    """Glyphs side by side. A comma or a point carries a run on, but does not start one."""
    done: list[Box] = []
    growing: list[Box] = []
    for component in sorted(components):
        reach = component.left - GAP_IN_NUMBER * em
        done += [run for run in growing if run.right < reach]
        growing = [run for run in growing if run.right >= reach]
        is_glyph = component.height >= GLYPH_HEIGHT[0] * em
        least = 0.5 * GLYPH_HEIGHT[0] * em if is_glyph else 0.0
        shared = [run.overlap_y(component) for run in growing]
        if shared and max(shared) > least:
            index = shared.index(max(shared))
            run = growing[index]
            growing[index] = (
                run.union(component)
                if is_glyph
                else run._replace(right=max(run.right, component.right))
            )
        elif is_glyph:
            growing.append(component)
    return sorted(done + growing)


def _shares_ink(word: Box, run: Box) -> bool:
    return word.overlap_x(run) > 0 and word.overlap_y(run) > 0.5 * min(word.height, run.height)


def _groups(glyph_runs: Sequence[_GlyphRun]) -> list[list[_GlyphRun]]:
    """Runs that one word reaches over are read again together."""
    groups: list[list[_GlyphRun]] = []
    group_of: dict[Word, list[_GlyphRun]] = {}
    for glyph_run in glyph_runs:
        group = next((group_of[word] for word in glyph_run.words if word in group_of), None)
        if group is None:
            group = []
            groups.append(group)
        group.append(glyph_run)
        group_of.update(dict.fromkeys(glyph_run.words, group))
    return groups


def _is_doubtful(group: Sequence[_GlyphRun], grid: TextGrid, page_words: Sequence[Word]) -> bool:
    box = Box.around(glyph_run.box for glyph_run in group)
    words = [word for glyph_run in group for word in glyph_run.words]
    if not words:
        is_in_row = any(abs(row_level(row) - box.center_y) < grid.em / 3 for row in grid.rows)
        return is_in_row and not any(_shares_ink(word.box, box) for word in page_words)
    if any(glyph_run.box.width > WIDEST_NUMBER * grid.em for glyph_run in group):
        return False
    text = " ".join(word.text for word in words)
    columns = (grid.columns[col] for col in grid.numeric)
    among_numbers = any(c.left - grid.em < box.center_x < c.right for c in columns)
    if not among_numbers or sum(map(str.isalpha, text)) > 3 or text.endswith(","):
        return _confidence(words) < UNSURE
    if len(group) > 1:
        gaps = (b.box.left - a.box.right for a, b in pairwise(group))
        return (
            text[0] in CURRENCY_SIGNS
            or not _is_well_formed(words)
            or min(gaps) > SURE_GAP * grid.em
        )
    return not _is_well_formed(words) or _confidence(words) < SURE


def _read(reread: RegionRecognizer, glyph_run: _GlyphRun, grid: TextGrid) -> list[Word]:
    across, down = (share * grid.em for share in MARGIN)
    box = glyph_run.box
    window = Box(box.left - across, box.top - down, box.right + across, box.bottom + down)
    words = reread(window, single_line=True)
    if not words:
        return []
    text = "".join(word.text for word in words).strip(":;'‘’_").rstrip(".,")
    if text == "S":
        text = "$"
    elif _NUMBER.fullmatch(repaired := text.translate(_MISREAD_DIGITS)) and (
        any(map(str.isdigit, text)) or not glyph_run.words
    ):
        text = repaired
    elif not _NUMBER.fullmatch(text) and text not in CURRENCY_SIGNS:
        text = " ".join(word.text for word in words)
    model = glyph_run.words[0] if glyph_run.words else _standing_on(box, grid.em)
    box = model.box._replace(left=box.left, right=box.right)
    return [replace(model, text=text, box=box, confidence=_confidence(words))]


def _standing_on(ink: Box, em: float) -> Word:
    baseline = min(ink.bottom, ink.center_y + HALF_A_DIGIT * em)  # a bracket hangs below the line
    return Word("", ink._replace(top=baseline - ASCENT * em, bottom=baseline + DESCENT * em), em)


def _confidence(words: Sequence[Word]) -> float:
    return mean(word.confidence or 0.0 for word in words) if words else 0.0


def _is_well_formed(words: Sequence[Word]) -> bool:
    texts = [word.text for word in words if word.text not in CURRENCY_SIGNS]
    return len(texts) <= 1 and all(_NUMBER.fullmatch(text) for text in texts)


def _is_better(new: Sequence[Word], old: Sequence[Word], glyph_runs: int) -> bool:
    if len(new) < glyph_runs or _confidence(new) < LEAST_CONFIDENCE:
        return False
    are_numbers = all(_is_well_formed([word]) for word in new)
    if not old:
        return _confidence(new) > UNREAD_CONFIDENCE and (are_numbers or len(new[0].text) > 1)
    if not are_numbers:
        return _confidence(old) < UNSURE and _confidence(new) > SURE_OF_WORDS
    return glyph_runs > 1 or not _is_well_formed(old) or _confidence(new) > _confidence(old)
