"""Marks page furniture: running heads, page numbers and watermarks, seen across pages."""

from __future__ import annotations

import re
from collections import Counter, defaultdict

from indexer.layout.cues import is_finished, starts_lower
from indexer.model.document import Role
from indexer.model.geometry import Box
from indexer.model.layout import TextBlock
from indexer.model.page_layout import PageLayout

# Shares of the page's height.
_MARGIN = 0.16
_OUTER_MARGIN = 0.085
_SAME_PLACE = 0.015
_MAX_LINES = 4
# To the body's size. Larger text is a title or a numbered heading, however it repeats.
_LARGEST_HEAD = 1.3
# A page's last block may be its foot when it stands this low: paper is often larger than the page.
_LOWER_PART = 0.7
_WATERMARK_RATIO = 2.5

_PAGE_NUMBER = re.compile(
    r"[\s\-–—(\[|.·]*(?:(?:page|p\.|seite|sayfa|strana|страна|стр\.|página)\s*)?"
    r"(?:[a-z]?-?\d{1,4}|(?=[ivxl])l?x{0,3}(?:i[xv]|v?i{0,3}))"
    r"(?:\s*(?:of|/|von|de|sur|od|од|из)\s*\d{1,5})?[\s\-–—)\]|.·]*",
    re.IGNORECASE,
)


def mark_furniture(layouts: list[PageLayout], body_size: float) -> None:
    repeats: dict[str, list[tuple[TextBlock, Box]]] = defaultdict(list)
    for layout in layouts:
        edges = _at_the_edges(layout)
        folios = [
            box for block, box, outer in edges if outer and _PAGE_NUMBER.fullmatch(block.text)
        ]
        for block, box, outermost in edges:
            by_folio = len(block.lines) == 1 and any(
                box.overlap_y(f) > 0.5 * box.height for f in folios
            )
            modest = block.size < _LARGEST_HEAD * body_size
            is_alone = not block.is_field and _is_furniture_alone(block, box, body_size)
            if outermost and modest and (by_folio or is_alone):
                block.role = Role.FURNITURE
            if modest or (layout is not layouts[0] and not re.search(r"\d", block.text)):
                repeats[re.sub(r"[\W\d_]+", "", block.text.lower())].append((block, box))
        for block in layout.blocks:
            if block.size > _WATERMARK_RATIO * body_size and _lies_over_text(block, layout):
                block.role = Role.FURNITURE
    for text, places in repeats.items():
        for index, (block, box) in enumerate(places):
            nearby = places[max(0, index - 4) : index + 5]
            pages = {other.page for other, there in nearby if _same_place(block, box, other, there)}
            outer = min(box.top, 1 - box.bottom) < _OUTER_MARGIN
            if len(pages) >= (2 if text and (outer or len(layouts) <= 4) else 3):
                block.role = Role.FURNITURE


def _at_the_edges(layout: PageLayout) -> list[tuple[TextBlock, Box, bool]]:
    """The short blocks near the top and bottom, and whether nothing stands beyond each."""
    placed = [(block, block.frame.upright(block.box)) for block in layout.blocks]
    placed = [(block, box) for block, box in placed if block.role is Role.BODY]
    if not placed:
        return []
    first_bottom = min(box.bottom for _, box in placed)
    last_top = max(box.top for _, box in placed)
    edges = []
    for block, box in placed:
        is_foot = box.bottom > last_top and (box.top > _LOWER_PART or block.lines[0].is_plain)
        in_margin = box.bottom < _MARGIN or box.top > 1 - _MARGIN
        # However short the page, its last block is a foot if it repeats and is no sentence.
        may_be_foot = is_foot or (box.bottom > last_top and not is_finished(block.lines[-1]))
        if len(block.lines) <= _MAX_LINES and (in_margin or may_be_foot):
            edges.append((block, box, is_foot or box.top < first_bottom))
    return edges


def _is_furniture_alone(block: TextBlock, box: Box, body_size: float) -> bool:
    if _PAGE_NUMBER.fullmatch(block.text):
        return True
    line = block.lines[0]
    if len(block.lines) > 1 or block.size > 1.05 * body_size or starts_lower(line):
        return False
    numbered = line.words[-1].text.isdecimal() or line.words[0].text.isdecimal()
    if box.top > 0.5:
        return (
            box.top > 1 - _OUTER_MARGIN and block.size < 0.95 * body_size and not is_finished(line)
        )
    small = block.size < 0.95 * body_size
    return (box.bottom < _OUTER_MARGIN and small) or (
        numbered and line.text.isupper() and not line.bold
    )


def _numbers_agree(block: TextBlock, other: TextBlock) -> bool:
    """The only number that changes in a running head is the page's. OCR may misread any."""
    ours, theirs = (Counter(map(int, re.findall(r"\d{1,9}", b.text))) for b in (block, other))
    if ours == theirs or block.is_ocr:
        return True
    changed = list((ours - theirs).elements()), list((theirs - ours).elements())
    step = block.page - other.page
    return len(changed[0]) == len(changed[1]) and all(
        a - b == step for a, b in zip(*changed, strict=True)
    )


def _same_place(block: TextBlock, box: Box, other: TextBlock, there: Box) -> bool:
    if not _numbers_agree(block, other):
        return False
    if block.lines[0].is_plain:
        return (box.top < _MARGIN) == (there.top < _MARGIN) or abs(box.top - there.top) < _MARGIN
    return abs(box.top - there.top) < _SAME_PLACE * (2 if block.is_ocr else 1)


def _lies_over_text(block: TextBlock, layout: PageLayout) -> bool:
    return any(
        other is not block
        and len(other.lines) > 1
        and other.frame is block.frame
        and block.box.share_inside(other.box) > 0.3
        for other in layout.blocks
    )
