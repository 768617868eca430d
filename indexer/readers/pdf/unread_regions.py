"""Finds text on a digital page that is not in its text layer: in pictures, or drawn as outlines."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from indexer.layout.captions import find_captions
from indexer.layout.lines import group_lines
from indexer.model.geometry import Box
from indexer.model.layout import CaptionKind
from indexer.model.page import Page, Picture, ShapeKind, Word
from indexer.scan import ink as scan_ink
from indexer.scan.ink import Blots
from indexer.scan.paper import even_background

if TYPE_CHECKING:
    from indexer.model.page import Pixels

# In points: room for a few words of small print.
_SMALLEST_PICTURE = (70, 9)
# Outlines of letters, words or lines are filled shapes no taller than a headline.
_OUTLINE_HEIGHTS = (3, 45)
_FEWEST_OUTLINES = 8
_FEW_WORDS = 20  # a page with no more has its text in some other form, or none
_CAPTION_REACH = 45  # points, which leaves room for a line that names the source
_MARGIN = 0.1  # of the page's height
# A picture is worth OCR when this much of its ink stands in lines of letters, or when it has this
# many letters in lines, as a flow chart or a screenshot has.
_TEXT_SHARE = 0.45
_FEWEST_LETTERS = 10
_MANY_LETTERS = 150
_MOST_LETTERS_IN_LABELS = 500  # more is a listing or a letter, shown as a figure


class Lettering(NamedTuple):
    letters: int  # that stand in lines
    share: float  # of the ink, rules aside
    size: float = 0.0  # of a letter, in pixels

    @property
    def is_text(self) -> bool:
        return self.letters >= _FEWEST_LETTERS and self.share >= _TEXT_SHARE

    @property
    def is_only_labels(self) -> bool:
        return self.letters <= _MOST_LETTERS_IN_LABELS

    @property
    def is_worth_reading(self) -> bool:
        return self.is_text or self.letters >= _MANY_LETTERS


def large_pictures(page: Page) -> list[Picture]:
    width, height = _SMALLEST_PICTURE
    large = [p for p in page.pictures if p.box.width >= width and p.box.height >= height]
    return [picture for picture in large if not _is_logo(picture.box, page)]


def captioned_as_figures(pictures: list[Picture], page: Page, words: list[Word]) -> list[Picture]:
    """Any other picture may be a table or a paragraph, and is read as a scan is."""
    captions = find_captions(page, group_lines(words)) if pictures else []
    return [
        picture
        for picture in pictures
        if {each.kind for each in captions if each.box.touches(picture.box, _CAPTION_REACH)}
        == {CaptionKind.FIGURE}
    ]


def outline_regions(page: Page) -> list[Box]:
    """Rows of letter-sized filled shapes, gathered into blocks."""
    low, high = _OUTLINE_HEIGHTS
    boxes = [
        shape.box
        for shape in page.shapes
        if shape.kind is ShapeKind.FREEFORM and shape.fill and low <= shape.box.height <= high
    ]
    rows: list[tuple[Box, int]] = []
    for box in boxes:  # in drawing order, which for lettering is reading order
        if rows and box.overlap_y(rows[-1][0]) > 0.4 * box.height:
            row, count = rows[-1]
            if -0.3 * box.height < box.left - row.right < 1.5 * row.height:
                rows[-1] = (row.union(box), count + 1)
                continue
        rows.append((box, 1))
    lines = [row for row, count in rows if count >= _FEWEST_OUTLINES or row.width > 7 * row.height]
    blocks: list[Box] = []
    for row in lines:
        line = row._replace(left=row.left - row.height, right=row.right + row.height)  # for stops
        if blocks and blocks[-1].touches(line, 2 * line.height):
            blocks[-1] = blocks[-1].union(line)
        else:
            blocks.append(line)
    if len(page.words) < _FEW_WORDS:  # some programs draw a whole paragraph as one path
        paths = (s.box for s in page.shapes if s.kind is ShapeKind.FREEFORM and s.fill)
        blocks += [box for box in paths if box.height > high][:_FEWEST_OUTLINES]
    return [block.grown(2) for block in blocks if not _is_logo(block, page)]


def _is_logo(box: Box, page: Page) -> bool:
    """The first page's letterhead is read; its small echo in each later page's margin is not."""
    in_margin = box.bottom < _MARGIN * page.height or box.top > (1 - _MARGIN) * page.height
    return (
        in_margin
        and page.number > 1
        and len(page.words) > _FEW_WORDS
        and box.width < page.width / 2
    )


def lettering(gray: Pixels) -> Lettering:
    if min(gray.shape) < 8:
        return Lettering(0, 0.0)
    blots = Blots.of(scan_ink.find_ink(even_background(gray)))
    size = blots.letter_size()
    if size is None:
        return Lettering(0, 0.0)
    letters = blots.letters(size)
    middle_x, middle_y = blots.left + blots.width / 2, blots.top + blots.height / 2
    bottom = blots.top + blots.height
    in_lines = np.zeros_like(letters)
    for line in blots.lines(size, shortest=4):
        inside = letters & (middle_x > line.left) & (middle_x < line.right)
        inside &= (middle_y > line.top) & (middle_y < line.bottom)
        feet = bottom[inside]
        # Letters stand on a baseline; the grain of a photograph does not.
        if len(feet) >= 3 and np.mean(abs(feet - np.median(feet)) <= 0.15 * size + 0.5) > 0.6:
            in_lines |= inside
    ruling = blots.area < 0.12 * blots.width * blots.height
    ruling |= np.minimum(blots.width, blots.height) < 0.4 * size
    ink = blots.area[in_lines].sum() + blots.area[~in_lines & ~ruling].sum()
    share = float(blots.area[in_lines].sum() / max(ink, 1))
    return Lettering(int(in_lines.sum()), share, size)
