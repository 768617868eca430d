"""Reads the figures of a scanned table again, one at a time.

Reading a whole page, Tesseract drops lone digits, runs neighbouring figures together, and invents
a digit in the gap after a currency sign. Given one figure, it seldom does.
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
from indexer.model.page import ASCENT, DESCENT, Page, Rereader, Rule, Scan, Word
from indexer.scan.rules import clear_for_ocr
from indexer.tables.sheet import Sheet, row_level
from indexer.tables.text import CURRENCY_SIGNS

# Sizes are in ems.
GLYPH_HEIGHT = (0.4, 1.6)
WIDEST_FIGURE = 9.0
SPECK = 0.07
GAP_IN_FIGURE = 0.55
SURE_GAP = 0.9  # no figure has one this wide, whatever OCR made of it
MARGIN = (0.42, 0.22)  # takes in a leading point, a trailing comma and the tails of brackets

SURE = 0.9  # a well-formed figure read with this confidence is left alone
UNSURE = 0.65  # below this any short entry is read again
LEAST_CONFIDENCE = 0.4
UNREAD_CONFIDENCE = 0.6  # ink that the first reading passed over may be no text at all
MOST_READINGS = 250  # for one table, at about 15 ms each
HALF_A_DIGIT = 0.36  # ems
SURE_OF_WORDS = 0.8  # words have no form to check, so they need this confidence

_FIGURE = re.compile(r"[$€£]?[-+−(]?[$€£]?(?:\d{1,3}(?:[,.]\d{3})+|\d*)(?:[.,]\d+)?(?<=\d)\)?%?\*?")
_LOOKALIKES = str.maketrans("lI|]!iOoU", "111111000")


@dataclass(slots=True, eq=False)
class _Spot:
    """Glyphs that stand close together, and the words that OCR made of them."""

    box: Box
    words: list[Word]


def reread_figures(page: Page, sheet: Sheet) -> bool:
    """Mends `page.words` inside the sheet's box, and says whether anything changed."""
    if page.scan is None or page.scan.reread is None:
        return False
    words = [word for row in sheet.rows for piece in row for word in piece.line.words]
    spots = [
        _Spot(box, [word for word in words if _shares_ink(word.box, box)])
        for box in _ink_runs(_blots(page.scan, page.rules, sheet), sheet.em)
    ]
    doubtful = [group for group in _groups(spots) if _is_doubtful(group, sheet, page.words)]
    doubtful.sort(key=lambda group: _confidence(group[0].words))
    inked = {word for spot in spots for word in spot.words}
    imagined = [
        w
        for w in words
        if w not in inked and w.text.isalpha() and _confidence([w]) < LEAST_CONFIDENCE
    ]
    page.words[:] = [word for word in page.words if word not in imagined]
    changed = bool(imagined)
    for group in doubtful[:MOST_READINGS]:
        old = sorted({w for spot in group for w in spot.words}, key=lambda word: word.box.left)
        new = [word for spot in group for word in _read(page.scan.reread, spot, sheet)]
        if _is_better(new, old, len(group)):
            page.words[:] = [word for word in page.words if word not in old] + new
            changed = True
    return changed


def _blots(scan: Scan, rules: Sequence[Rule], sheet: Sheet) -> list[Box]:
    left, top, right, bottom = (max(0, round(side * scan.scale)) for side in sheet.box.grown(1))
    across, down = left / scan.scale, top / scan.scale
    gray, ink = (np.ascontiguousarray(i[top:bottom, left:right]) for i in (scan.gray, scan.ink))
    near = [rule.box.intersection(sheet.box.grown(1)) for rule in rules]
    moved = [Rule(box.moved(-across, -down)) for box in near if box and box.area > 0]
    dark = (clear_for_ocr(gray, ink, moved, scan.scale) < 128).astype(np.uint8)
    low, high = (share * sheet.em * scan.scale for share in (SPECK, GLYPH_HEIGHT[1]))
    return [
        Box(x, y, x + width, y + height).scaled(1 / scan.scale).moved(across, down)
        for x, y, width, height, _ in cv2.connectedComponentsWithStats(dark)[2][1:].tolist()
        if low <= height <= high
    ]


def _ink_runs(blots: Sequence[Box], em: float) -> list[Box]:
    """Glyphs side by side. A comma or a point carries a run on, but does not start one."""
    done: list[Box] = []
    growing: list[Box] = []
    for blot in sorted(blots):
        reach = blot.left - GAP_IN_FIGURE * em
        done += [run for run in growing if run.right < reach]
        growing = [run for run in growing if run.right >= reach]
        is_glyph = blot.height >= GLYPH_HEIGHT[0] * em
        least = 0.5 * GLYPH_HEIGHT[0] * em if is_glyph else 0.0
        shared = [run.overlap_y(blot) for run in growing]
        if shared and max(shared) > least:
            index = shared.index(max(shared))
            run = growing[index]
            growing[index] = (
                run.union(blot) if is_glyph else run._replace(right=max(run.right, blot.right))
            )
        elif is_glyph:
            growing.append(blot)
    return sorted(done + growing)


def _shares_ink(word: Box, run: Box) -> bool:
    return word.overlap_x(run) > 0 and word.overlap_y(run) > 0.5 * min(word.height, run.height)


def _groups(spots: Sequence[_Spot]) -> list[list[_Spot]]:
    """Spots that one word reaches over are read again together."""
    groups: list[list[_Spot]] = []
    group_of: dict[Word, list[_Spot]] = {}
    for spot in spots:
        group = next((group_of[word] for word in spot.words if word in group_of), None)
        if group is None:
            group = []
            groups.append(group)
        group.append(spot)
        group_of.update(dict.fromkeys(spot.words, group))
    return groups


def _is_doubtful(group: Sequence[_Spot], sheet: Sheet, page_words: Sequence[Word]) -> bool:
    box = Box.around(spot.box for spot in group)
    words = [word for spot in group for word in spot.words]
    if not words:
        is_in_row = any(abs(row_level(row) - box.center_y) < sheet.em / 3 for row in sheet.rows)
        return is_in_row and not any(_shares_ink(word.box, box) for word in page_words)
    if any(spot.box.width > WIDEST_FIGURE * sheet.em for spot in group):
        return False
    text = " ".join(word.text for word in words)
    columns = (sheet.columns[col] for col in sheet.numeric)
    among_figures = any(c.left - sheet.em < box.center_x < c.right for c in columns)
    if not among_figures or sum(map(str.isalpha, text)) > 3 or text.endswith(","):
        return _confidence(words) < UNSURE
    if len(group) > 1:
        gaps = (b.box.left - a.box.right for a, b in pairwise(group))
        return (
            text[0] in CURRENCY_SIGNS
            or not _is_well_formed(words)
            or min(gaps) > SURE_GAP * sheet.em
        )
    return not _is_well_formed(words) or _confidence(words) < SURE


def _read(reread: Rereader, spot: _Spot, sheet: Sheet) -> list[Word]:
    across, down = (share * sheet.em for share in MARGIN)
    box = spot.box
    window = Box(box.left - across, box.top - down, box.right + across, box.bottom + down)
    words = reread(window, single_line=True)
    if not words:
        return []
    text = "".join(word.text for word in words).strip(":;'‘’_").rstrip(".,")
    if text == "S":
        text = "$"
    elif _FIGURE.fullmatch(mended := text.translate(_LOOKALIKES)) and (
        any(map(str.isdigit, text)) or not spot.words
    ):
        text = mended
    elif not _FIGURE.fullmatch(text) and text not in CURRENCY_SIGNS:
        text = " ".join(word.text for word in words)
    model = spot.words[0] if spot.words else _standing_on(box, sheet.em)
    box = model.box._replace(left=box.left, right=box.right)
    return [replace(model, text=text, box=box, confidence=_confidence(words))]


def _standing_on(ink: Box, em: float) -> Word:
    baseline = min(ink.bottom, ink.center_y + HALF_A_DIGIT * em)  # a bracket hangs below the line
    return Word("", ink._replace(top=baseline - ASCENT * em, bottom=baseline + DESCENT * em), em)


def _confidence(words: Sequence[Word]) -> float:
    return mean(word.confidence or 0.0 for word in words) if words else 0.0


def _is_well_formed(words: Sequence[Word]) -> bool:
    texts = [word.text for word in words if word.text not in CURRENCY_SIGNS]
    return len(texts) <= 1 and all(_FIGURE.fullmatch(text) for text in texts)


def _is_better(new: Sequence[Word], old: Sequence[Word], spots: int) -> bool:
    if len(new) < spots or _confidence(new) < LEAST_CONFIDENCE:
        return False
    are_figures = all(_is_well_formed([word]) for word in new)
    if not old:
        return _confidence(new) > UNREAD_CONFIDENCE and (are_figures or len(new[0].text) > 1)
    if not are_figures:
        return _confidence(old) < UNSURE and _confidence(new) > SURE_OF_WORDS
    return spots > 1 or not _is_well_formed(old) or _confidence(new) > _confidence(old)
