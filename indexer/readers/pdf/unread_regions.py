"""Finds text on a digital page that is not in its text layer: in pictures, or drawn as outlines."""

from __future__ import annotations

from indexer.model.geometry import Box
from indexer.model.layout import Caption, CaptionKind
from indexer.model.page import Page, Picture, ShapeKind

# In points: room for a few words of small print.
_SMALLEST_PICTURE = (70, 9)
# Outlines of letters, words or lines are filled shapes no taller than a headline.
_OUTLINE_HEIGHTS = (3, 45)
_FEWEST_OUTLINES = 8
_FEW_WORDS = 20  # a page with no more has its text in some other form, or none
_CAPTION_REACH = 45  # points, which leaves room for a line that names the source
_MARGIN = 0.1  # of the page's height


def large_pictures(page: Page) -> list[Picture]:
    width, height = _SMALLEST_PICTURE
    large = [p for p in page.pictures if p.box.width >= width and p.box.height >= height]
    return [picture for picture in large if not _is_logo(picture.box, page)]


def captioned_as_figures(pictures: list[Picture], captions: list[Caption]) -> list[Picture]:
    """Any other picture may be a table or a paragraph, and is read as a scan is."""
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
    for box in boxes:  # in drawing order, which for text is reading order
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
