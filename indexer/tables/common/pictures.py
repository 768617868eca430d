"""How much of a table candidate is covered by pictures."""

from __future__ import annotations

from collections.abc import Sequence

from indexer.model.geometry import Box
from indexer.model.page import Page

PICTURED = 0.35  # with more of its area in pictures, a box is a figure
SPARSE_TEXT = 0.15  # the share of a chart that its labels cover, at most


def pictured_share(page: Page, box: Box, text: Sequence[Box]) -> float:
    """How much of `box` is taken by pictures, other than one that lies behind all the text."""
    pictures = [
        shared
        for picture in page.pictures
        if (shared := picture.box.intersection(box))
        and (page.scan or page.ocr or not all(map(shared.holds_center_of, text)))
    ]
    return sum(picture.area for picture in pictures) / max(box.area, 1)
