"""Draws a structured file's pages from its Document: plain text, ruled tables and its pictures."""

from __future__ import annotations

from PIL import Image, ImageDraw

from indexer.model.content import Picture
from indexer.model.document import HEADING_ROLES, Document, Passage, Role, Table
from indexer.model.geometry import Box
from indexer.options import Options
from indexer.readers.base import WHOLE_PAGE
from indexer.readers.typeset import font_of
from indexer.structured.metrics import FONT_SIZE, LETTER_WIDTH, LINE_HEIGHT, wrap
from indexer.structured.pictures import decoded

_RULE, _HEADER_FILL = "#b0b0b0", "#ececec"
_INKS = {Role.FURNITURE: "#707070", Role.QUOTED: "#707070", Role.FOOTNOTE: "#505050"}
_SMALLEST_LEGIBLE_PIXELS = 2


class DrawnPages:
    def __init__(self, document: Document, pictures: list[Picture], options: Options) -> None:
        self._document, self._pictures, self._options = document, pictures, options

    @property
    def page_count(self) -> int:
        return len(self._document.pages)

    def size(self, number: int) -> tuple[float, float]:
        page = self._document.pages[number - 1]
        return page.width, page.height

    def render(self, number: int, scale: float, part: Box = WHOLE_PAGE) -> Image.Image:
        canvas = _Canvas(self.size(number), scale, part)
        for paragraph in self._document.paragraphs:
            if paragraph.page == number:
                canvas.write(paragraph.text, paragraph.sentences[0], paragraph.role)
        for table in self._document.tables:
            if table.page == number:
                canvas.table(table)
        for figure, picture in zip(self._document.figures, self._pictures, strict=True):
            if figure.page == number and figure.box.touches(part):
                canvas.picture(figure.box, decoded(picture, self._options))
                if figure.caption:
                    canvas.write(figure.caption.text, figure.caption, Role.CAPTION)
        return canvas.image


class _Canvas:
    def __init__(self, size: tuple[float, float], scale: float, part: Box) -> None:
        self._size, self._scale = size, scale
        self._view = view = part.scaled(*size).scaled(scale)
        pixels = max(1, round(view.width)), max(1, round(view.height))
        self.image = Image.new("RGB", pixels, "white")
        self._pen = ImageDraw.Draw(self.image)

    def write(self, text: str, start: Passage, role: Role) -> None:
        box = self._pixels(start.boxes[0].box)
        self._lines([text[a:b] for a, b in wrap(text)], box, role)

    def table(self, table: Table) -> None:
        if table.caption:
            self.write(table.caption.text, table.caption, Role.CAPTION)
        for cell in table.cells:
            box = self._pixels(cell.box)
            self._pen.rectangle(box, _HEADER_FILL if cell.header else None, _RULE)
            letters = max(1, round(box.width / self._scale / LETTER_WIDTH) - 1)
            room = max(1, round(box.height / self._scale / LINE_HEIGHT))
            spans = wrap(cell.text, letters)
            lines = [cell.text[a:b] for a, b in spans[:room]]
            if len(spans) > room:
                lines[-1] = cell.text[spans[room - 1][0] :][: letters - 1] + "…"
            self._lines(lines, box.moved(LETTER_WIDTH * self._scale / 2, 0), Role.BODY)
        self._pen.rectangle(self._pixels(table.box), outline=_RULE)

    def picture(self, place: Box, image: Image.Image | None) -> None:
        box = self._pixels(place)
        if image is None:
            self._pen.rectangle(box, _HEADER_FILL, _RULE)
            self._lines([" Picture not shown"], box, Role.FURNITURE)
        else:
            size = max(1, round(box.width)), max(1, round(box.height))
            resized = image.resize(size, Image.Resampling.LANCZOS, reducing_gap=2)
            self.image.paste(resized, (round(box.left), round(box.top)))

    def _pixels(self, box: Box) -> Box:
        return box.scaled(*self._size).scaled(self._scale).moved(-self._view.left, -self._view.top)

    def _lines(self, lines: list[str], box: Box, role: Role) -> None:
        if (pixels := round(FONT_SIZE * self._scale, 1)) < _SMALLEST_LEGIBLE_PIXELS:
            return
        font, ink = font_of(pixels, True), _INKS.get(role, "black")
        stroke = pixels / 30 if role in HEADING_ROLES else 0
        for row, line in enumerate(lines):
            baseline = box.top + (row * LINE_HEIGHT + FONT_SIZE) * self._scale
            self._pen.text((box.left, baseline), line, ink, font, "ls", stroke_width=stroke)
