"""Makes up pages as LaTeX does: notes stand at the foot of their column, and a table or figure
that does not fit floats to the top of the next, in the middle of whatever sentence is there."""

from __future__ import annotations

from benchmarks.accuracy.description import (
    TITLE_HEIGHT,
    TITLE_SIZE,
    Description,
    Figure,
    Footnote,
    Heading,
    Line,
    Paragraph,
    Table,
)
from benchmarks.accuracy.producers import galley
from benchmarks.accuracy.producers.content_stream import drawn, moved, pdf_file
from benchmarks.accuracy.producers.galley import Strip
from benchmarks.accuracy.producers.printed import Place, Printed

_ABOVE_NOTES = 10


def typeset(description: Description) -> Printed:
    style, pages = description.style, _Pages(description)
    jpegs = {}
    for index, block in enumerate(description.blocks):
        if isinstance(block, Heading):
            heading = galley.plain(block.text, style.font, style.size + 2, style.column_width, True)
            pages.y += style.size
            pages.make_room(heading.height + 5 + 2 * style.leading)
            pages.put(heading)
            pages.y += 5
        elif isinstance(block, Paragraph):
            *lines, last = galley.paragraph_lines(block, style)
            for line in lines:
                pages.add_line(line)
            pages.add_line(last, block.footnote)
            pages.y += 3 if block.bullet else 0 if style.indented else style.leading * 0.6
        elif isinstance(block, Table):
            pages.add_float(index, galley.table_strip(block, style))
        else:
            pages.add_float(index, galley.figure_strip(block, index, style))
        if isinstance(block, Figure) and block.jpeg:
            jpegs[index] = block.jpeg
    pages.finish()
    pdf = pdf_file(pages.streams, jpegs, style.width, style.height)
    return Printed(pdf, len(pages.streams), pages.places)


class _Pages:
    def __init__(self, description: Description) -> None:
        self._description, self._style = description, description.style
        self.streams: list[str] = []
        self.places: dict[int, list[Place]] = {}
        self._floats: list[tuple[int, Strip]] = []
        self._notes: list[Strip] = []
        self._column = -1
        self.y = 0.0
        self._open_column()

    def add_line(self, line: Strip, footnote: Footnote | None = None) -> None:
        notes = [self._note(footnote)] if footnote else []
        self.make_room(line.height + sum(note.height + _ABOVE_NOTES for note in notes))
        self.put(line)
        self._notes += notes

    def add_float(self, index: int, strip: Strip) -> None:
        if self._floats or not self._fits(strip.height + self._style.leading):
            self._floats.append((index, strip))
        else:
            self.y += self._style.leading * 0.8
            self._put_float(index, strip)

    def make_room(self, height: float) -> None:
        while not self._fits(height):
            self._close_column()
            self._open_column()

    def put(self, strip: Strip) -> None:
        self.streams[-1] += moved(strip.operators, self._left, self.y)
        self.y += strip.height

    def finish(self) -> None:
        self._close_column()
        while self._floats:
            self._open_column()

    @property
    def _left(self) -> float:
        return self._style.column_left(self._column)

    @property
    def _foot(self) -> float:
        notes = sum(note.height for note in self._notes) + _ABOVE_NOTES * bool(self._notes)
        return self._style.height - self._style.margin - notes

    def _fits(self, height: float) -> bool:
        return self.y + height <= self._foot

    def _note(self, note: Footnote) -> Strip:
        style = self._style
        text = galley.plain(note.text, style.font, style.small, style.column_width - style.small)
        mark = galley.superscript(note.mark, style.font, style.small, 0)
        return Strip(text.height, mark + moved(text.operators, style.small, 0))

    def _put_float(self, index: int, strip: Strip) -> None:
        page, x, y = len(self.streams), self._left, self.y
        self.places[index] = [
            Place(page, x + box[0], y + box[1], x + box[2], y + box[3]) for box in strip.boxes
        ]
        self.put(strip)
        self.y += self._style.leading

    def _close_column(self) -> None:
        if self._notes:
            self.y = self._foot
            rule = Line(0, _ABOVE_NOTES - 3, self._style.column_width * 0.4, _ABOVE_NOTES - 3)
            for strip in (Strip(_ABOVE_NOTES, drawn(rule)), *self._notes):
                self.put(strip)
            self._notes = []

    def _open_column(self) -> None:
        self._column = (self._column + 1) % self._style.columns
        if self._column == 0:
            self.streams.append(self._furniture(len(self.streams) + 1))
        self.y = self._style.margin + TITLE_HEIGHT * (len(self.streams) == 1)
        if self._floats:  # the first goes in even if too tall, or it would wait for ever
            self._put_float(*self._floats.pop(0))
        while self._floats and self._fits(self._floats[0][1].height):
            self._put_float(*self._floats.pop(0))

    def _furniture(self, page: int) -> str:
        description, style = self._description, self._style
        lines = [(description.running_head, style.small, False, style.margin - 28)]
        if page == 1:
            lines.append((description.title, TITLE_SIZE, True, style.margin))
        if description.page_numbers:
            lines.append((str(page), style.small, False, style.height - style.margin + 18))
        return "".join(
            moved(galley.plain(text, style.font, size, style.width, bold, "center").operators, 0, y)
            for text, size, bold, y in lines
        )
