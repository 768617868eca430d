"""Draws what was recognised over each page, to see why an extraction went as it did."""

from __future__ import annotations

import sys
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

from indexer.errors import ExtractionError
from indexer.model.document import Document, Role
from indexer.model.geometry import Box, Frame
from indexer.model.layout import Line
from indexer.model.page import Colour
from indexer.model.page_layout import PageLayout
from indexer.model.rejection import Rejection
from indexer.options import Options
from indexer.readers.registry import FILE_TYPES, open_pages

_LONGER_SIDE_PIXELS = 1600
_WORD: Colour = (255, 200, 0)
_LINE: Colour = (150, 150, 150)
_TABLE: Colour = (0, 150, 60)
_FIGURE: Colour = (225, 20, 30)
_SIGNATURE: Colour = (0, 130, 140)
_REJECTED: Colour = (70, 40, 40)
_LABEL_PIXELS = 17
_DASH_PIXELS = 6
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
    if FILE_TYPES[document.file_type].structured:
        return []  # nothing was recognised: the file states it
    written = []
    digits = len(str(len(document.pages)))
    with open_pages(
        path, Options(max_pages=len(document.pages), max_pixels=sys.maxsize), document.source
    ) as source:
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
        labels: list[Box] = []
        for rejection in dict.fromkeys(layout.rejected or ()):
            labels.append(self._rejected(rejection, labels))

    def _rejected(self, rejection: Rejection, labels: list[Box]) -> Box:
        """A dashed outline with the reason under it, clear of `labels`. Returns the label's box."""
        left, top, right, bottom = map(round, rejection.box.scaled(*self._size).grown(6))
        for x in range(left, right, 2 * _DASH_PIXELS):
            for y in (top, bottom):
                self._pen.line((x, y, x + _DASH_PIXELS, y), _REJECTED, 2)
        for y in range(top, bottom, 2 * _DASH_PIXELS):
            for x in (left, right):
                self._pen.line((x, y, x, y + _DASH_PIXELS), _REJECTED, 2)
        text = f"not a {rejection.kind}: {rejection.reason}"
        width = self._font.getlength(text) + 6
        x, y = (
            max(0, min(left, int(self._size[0] - width))),
            min(bottom, self._size[1] - _LABEL_PIXELS),
        )
        label = Box(x, y, x + width, y + _LABEL_PIXELS)
        while any(label.touches(other, -1) for other in labels):
            label = label.moved(0, -_LABEL_PIXELS)
        self._label(label, _REJECTED, text)
        return label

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
        self._label(Box(left, pixels.top, left + width, pixels.top + _LABEL_PIXELS), colour, label)

    def _label(self, box: Box, colour: Colour, text: str) -> None:
        self._pen.rectangle(box, fill=(*colour, 220))
        self._pen.text((box.left + 3, box.top), text, fill="white", font=self._font)

    def _pixels(self, frame: Frame, box: Box) -> Box:
        return frame.shown(box).scaled(*self._size)
