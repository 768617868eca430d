"""Draws what was recognised over each page, to see why an extraction went as it did."""

from __future__ import annotations

import sys
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

from indexer.errors import ExtractionError
from indexer.model.document import Document, Role
from indexer.model.geometry import Box, Frame
from indexer.model.layout import Line, PageLayout
from indexer.options import Options
from indexer.readers.registry import open_pages

Colour = tuple[int, int, int]

_LONGER_SIDE_PIXELS = 1600
_WORD: Colour = (255, 200, 0)
_LINE: Colour = (150, 150, 150)
_TABLE: Colour = (0, 150, 60)
_FIGURE: Colour = (225, 20, 30)
_SIGNATURE: Colour = (0, 130, 140)
_ROLES: dict[Role, Colour] = {
    Role.TITLE: (140, 0, 200),
    Role.HEADING: (140, 0, 200),
    Role.BODY: (0, 90, 220),
    Role.LIST: (0, 150, 190),
    Role.CAPTION: (230, 110, 0),
    Role.FOOTNOTE: (140, 90, 40),
    Role.FURNITURE: (110, 110, 110),
    Role.FORMULA: (210, 60, 160),
}


def write_overlays(
    path: Path, layouts: list[PageLayout], document: Document, out_dir: Path, stem: str
) -> list[Path]:
    """`layouts` are those that `document` was assembled from, which gave the blocks their roles."""
    written = []
    digits = len(str(len(document.pages)))
    with open_pages(path, Options(max_pages=len(document.pages), max_pixels=sys.maxsize)) as source:
        for layout in layouts:
            if layout.failure:
                continue
            number = layout.info.number
            try:
                image = source.render(number, _LONGER_SIDE_PIXELS / max(source.size(number)))
            except ExtractionError:
                continue  # too large to draw; the extraction itself stands
            _Canvas(image).draw(layout)
            written.append(out_dir / f"{stem}.page-{number:0{digits}}.png")
            image.save(written[-1], compress_level=3)
    return written


class _Canvas:
    def __init__(self, image: Image.Image) -> None:
        self._size = image.size
        self._pen = ImageDraw.Draw(image, "RGBA")
        self._font = ImageFont.load_default(15)

    def draw(self, layout: PageLayout) -> None:
        for order, block in enumerate(layout.blocks, 1):
            self._lines(block.frame, block.lines)
            label = str(order) if block.role is Role.BODY else f"{order} {block.role}"
            self._region(block.frame, block.box, _ROLES[block.role], label)
        for table in layout.tables:
            self._lines(table.frame, [Line.of([word]) for word in table.words])
            for cell in table.cells:
                self._pen.rectangle(self._pixels(table.frame, cell.box), outline=_TABLE)
            self._region(table.frame, table.box.grown(2), _TABLE, "table")
            if table.caption:
                self._region(table.frame, table.caption.box, _TABLE, "caption")
        for figure in layout.figures:
            self._lines(figure.frame, figure.inside)
            self._region(figure.frame, figure.box, _FIGURE, "figure")
            if figure.caption and not figure.caption_frame:
                self._lines(figure.frame, figure.caption.lines)
                self._region(figure.frame, figure.caption.box, _FIGURE, "caption")
        for signature in layout.signatures:
            label = f"{signature.kind} signature {signature.score:.2f}"
            self._region(Frame.as_shown(signature.page, 1, 1), signature.box, _SIGNATURE, label)

    def _lines(self, frame: Frame, lines: list[Line]) -> None:
        for line in lines:
            for word in line.words:
                self._pen.rectangle(self._pixels(frame, word.box), fill=(*_WORD, 45))
            self._pen.rectangle(self._pixels(frame, line.box), outline=(*_LINE, 150))

    def _region(self, frame: Frame, box: Box, colour: Colour, label: str) -> None:
        pixels = self._pixels(frame, box).grown(2)
        self._pen.rectangle(pixels, outline=colour, width=2)
        width = self._font.getlength(label) + 6
        left = max(0, pixels.left - width)
        self._pen.rectangle((left, pixels.top, left + width, pixels.top + 17), fill=(*colour, 220))
        self._pen.text((left + 3, pixels.top), label, fill="white", font=self._font)

    def _pixels(self, frame: Frame, box: Box) -> Box:
        return frame.shown(box).scaled(*self._size)
