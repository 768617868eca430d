"""Prints with ReportLab's own page layout. Footnotes come after the text."""

from __future__ import annotations

import io
from collections.abc import Callable
from html import escape
from typing import Any

from reportlab import platypus
from reportlab.lib.colors import Color, black
from reportlab.lib.enums import TA_CENTER, TA_JUSTIFY, TA_LEFT, TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from benchmarks.accuracy.description import (
    RULE_WIDTH,
    TITLE_HEIGHT,
    TITLE_SIZE,
    Description,
    Figure,
    Heading,
    Line,
    Paragraph,
    Rectangle,
    Style,
    Table,
)
from benchmarks.accuracy.fonts import LABEL_FAMILY, face
from benchmarks.accuracy.producers.hyphenation import with_soft_hyphens
from benchmarks.accuracy.producers.printed import Place, Printed

_ALIGNMENTS = {"left": TA_LEFT, "center": TA_CENTER, "right": TA_RIGHT}
_LINES = {"top": "LINEABOVE", "bottom": "LINEBELOW", "left": "LINEBEFORE", "right": "LINEAFTER"}
_Box = tuple[float, float, float, float]


class _Recorded(platypus.Flowable):
    """Paints something that is never split, and notes where its boxes land."""

    def __init__(self, boxes: list[_Box], paint: Callable[[Canvas], None], style: Style) -> None:
        super().__init__()
        self.width, self.height = max(b[2] for b in boxes), max(b[3] for b in boxes)
        self.hAlign = "CENTER"
        self.places: list[Place] = []
        self._boxes, self._paint, self._page_height = boxes, paint, style.height

    def draw(self) -> None:
        x, y = self.canv.absolutePosition(0, self.height)
        y = self._page_height - y
        page = self.canv.getPageNumber()
        self.places = [Place(page, x + b[0], y + b[1], x + b[2], y + b[3]) for b in self._boxes]
        self._paint(self.canv)


def print_with_reportlab(description: Description) -> Printed:
    style = description.style
    story: list[platypus.Flowable] = [platypus.NextPageTemplate("later")]
    recorded: dict[int, _Recorded] = {}
    for index, block in enumerate(description.blocks):
        if isinstance(block, Heading):
            spacing = {"spaceBefore": style.size, "spaceAfter": 5, "keepWithNext": True}
            story.append(_text(escape(block.text), style, style.size + 2, True, **spacing))
        elif isinstance(block, Paragraph):
            story.append(_paragraph(block, style))
        else:
            caption = _text(escape(block.caption), style, style.small)
            gap, around = platypus.Spacer(0, 6), platypus.Spacer(0, style.leading)
            if isinstance(block, Table):
                recorded[index] = _table(block, style)
                parts = [caption, gap, recorded[index]]
            else:
                recorded[index] = _figure(block, style)
                parts = [recorded[index], gap, caption]
            story += [platypus.Spacer(0, 8), platypus.KeepTogether(parts), around]
    for note in description.footnotes:
        markup = f"<super>{note.mark}</super> {escape(note.text)}"
        story.append(_text(markup, style, style.small, spaceBefore=6))
    file = io.BytesIO()
    pages = [_template(description, first=True), _template(description, first=False)]
    document = platypus.BaseDocTemplate(
        file, pagesize=(style.width, style.height), pageTemplates=pages, invariant=True, title=""
    )
    document.build(story)
    return Printed(file.getvalue(), document.page, {i: r.places for i, r in recorded.items()})


def _template(description: Description, first: bool) -> platypus.PageTemplate:
    style = description.style

    def furnish(canvas: Canvas, _: object) -> None:
        if first:
            canvas.setFont(face(style.font, True), TITLE_SIZE)
            baseline = style.height - style.margin - TITLE_SIZE
            canvas.drawString(style.margin, baseline, description.title)
        canvas.setFont(face(style.font), style.small)
        canvas.drawString(style.margin, style.height - style.margin + 20, description.running_head)
        if description.page_numbers:
            number = str(canvas.getPageNumber())
            canvas.drawRightString(style.width - style.margin, style.margin - 24, number)

    height = style.height - 2 * style.margin - TITLE_HEIGHT * first
    frames = [
        platypus.Frame(style.column_left(i), style.margin, style.column_width, height, 0, 0, 0, 0)
        for i in range(style.columns)
    ]
    return platypus.PageTemplate("first" if first else "later", frames, onPage=furnish)


def _text(
    markup: str, style: Style, size: float, bold: bool = False, **more: Any
) -> platypus.Paragraph:
    more = {"fontName": face(style.font, bold), "fontSize": size, "leading": size * 1.2, **more}
    return platypus.Paragraph(markup, ParagraphStyle("text", **more))


def _paragraph(block: Paragraph, style: Style) -> platypus.Paragraph:
    markup = escape(with_soft_hyphens(block.text) if style.hyphenated else block.text)
    if block.footnote:
        markup += f"<super>{block.footnote.mark}</super>"
    more: dict[str, Any] = {"spaceAfter": style.leading * 0.6}
    if block.bullet:
        markup = f"<bullet>{block.bullet}</bullet>{markup}"
        bullet = {"bulletFontName": face(style.font), "bulletFontSize": style.size}
        more = {"leftIndent": 2 * style.size, "spaceAfter": 3, **bullet}
    elif style.indented:
        more = {"firstLineIndent": 1.5 * style.size}
    alignment = TA_JUSTIFY if style.justified else TA_LEFT
    return _text(markup, style, style.size, leading=style.leading, alignment=alignment, **more)


def _table(table: Table, style: Style) -> _Recorded:
    grid: list[list[Any]] = [[""] * len(table.widths) for _ in range(table.rows)]
    heights = [0.0] * table.rows
    whole = (0, 0), (-1, -1)
    commands: list[Any] = [("VALIGN", *whole, "TOP")]
    for side, share in (("LEFT", 1), ("RIGHT", 1), ("TOP", 0.5), ("BOTTOM", 0.5)):
        commands.append((f"{side}PADDING", *whole, table.padding * share))
    for cell in table.cells:
        alignment = _ALIGNMENTS[cell.align]
        text = _text(escape(cell.text), style, style.small, cell.header, alignment=alignment)
        grid[cell.row][cell.col] = text
        left, right = table.extent(cell)
        _, height = text.wrap(right - left - 2 * table.padding, style.height)
        heights[cell.row] = max(heights[cell.row], height + table.padding)
        span = (cell.col, cell.row), (cell.col + cell.colspan - 1, cell.row + cell.rowspan - 1)
        if span[0] != span[1]:
            commands.append(("SPAN", *span))
        commands += [(_LINES[side], *span, RULE_WIDTH, black) for side in table.borders(cell)]
        if grey := table.shade(cell):
            commands.append(("BACKGROUND", *span, Color(grey, grey, grey)))
    flowable = platypus.Table(grid, table.widths, heights, commands)

    def paint(canvas: Canvas) -> None:
        flowable.wrapOn(canvas, style.column_width, style.height)
        flowable.drawOn(canvas, 0, 0)

    boxes = []
    for cell in table.cells:
        left, right = table.extent(cell)
        top, bottom = sum(heights[: cell.row]), sum(heights[: cell.row + cell.rowspan])
        boxes.append((left, top, right, bottom))
    return _Recorded(boxes, paint, style)


def _figure(figure: Figure, style: Style) -> _Recorded:
    def paint(canvas: Canvas) -> None:
        top = figure.height
        if figure.jpeg:
            canvas.drawImage(ImageReader(io.BytesIO(figure.jpeg)), 0, 0, figure.width, top)
            return
        canvas.setLineWidth(RULE_WIDTH)
        for shape in figure.shapes:
            canvas.setFillGray(shape.grey if isinstance(shape, Rectangle) else 0)
            if isinstance(shape, Line):
                canvas.line(shape.x0, top - shape.y0, shape.x1, top - shape.y1)
            elif isinstance(shape, Rectangle):
                size = shape.right - shape.left, shape.bottom - shape.top
                canvas.rect(shape.left, top - shape.bottom, *size, stroke=0, fill=1)
            else:
                canvas.setFont(face(LABEL_FAMILY), shape.size)
                canvas.drawString(shape.left, top - shape.baseline, shape.text)

    return _Recorded([(0, 0, figure.width, figure.height)], paint, style)
