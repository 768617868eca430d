"""Sets each block to the width of a column, as strips that a page break may come between."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from benchmarks.accuracy.description import Figure, Label, Line, Paragraph, Rectangle, Style, Table
from benchmarks.accuracy.fonts import text_width
from benchmarks.accuracy.producers.content_stream import drawn, moved, pictured, shown
from benchmarks.accuracy.producers.hyphenation import SOFT_HYPHEN, with_soft_hyphens

_CAPTION_GAP = 6
_SUPERSCRIPT = 0.7  # of the size


@dataclass
class Strip:
    height: float
    operators: str = ""
    boxes: list[tuple[float, float, float, float]] = field(default_factory=list)


def broken(
    text: str, font: str, size: float, bold: bool, width: float, indent: float = 0
) -> Iterator[list[str]]:
    """The words of each line, filled greedily."""
    line: list[str] = []
    words = text.split()
    while words:
        syllables = words.pop(0).split(SOFT_HYPHEN)
        for count in range(len(syllables), 0, -1):
            rest = syllables[count:]
            head = "".join(syllables[:count]) + "-" * bool(rest)
            if text_width(" ".join([*line, head]), font, size, bold) <= width - indent:
                break
        else:
            head, rest = ("", syllables) if line else ("".join(syllables), [])
        line += [head] * bool(head)
        if rest:
            words.insert(0, SOFT_HYPHEN.join(rest))
            yield line
            line, indent = [], 0
    if line:
        yield line


def plain(
    text: str, font: str, size: float, width: float, bold: bool = False, align: str = "left"
) -> Strip:
    strip = Strip(0)
    for words in broken(text, font, size, bold, width):
        spare = width - text_width(" ".join(words), font, size, bold)
        x = spare * {"left": 0, "center": 0.5, "right": 1}[align]
        line = shown(words, font, size, bold, text_width(" ", font, size, bold))
        strip.operators += moved(line, x, strip.height + size * 0.9)
        strip.height += size * 1.2
    return strip


def superscript(mark: str, font: str, size: float, x: float) -> str:
    return moved(shown([mark], font, size * _SUPERSCRIPT, False, 0), x, size * 0.55)


def paragraph_lines(block: Paragraph, style: Style) -> list[Strip]:
    font, size = style.font, style.size
    left = 2 * size if block.bullet else 0
    indent = 1.5 * size if style.indented and not block.bullet else 0
    text = with_soft_hyphens(block.text) if style.hyphenated else block.text
    lines = list(broken(text, font, size, False, style.column_width - left, indent))
    strips = []
    for number, words in enumerate(lines, 1):
        x = left + indent * (number == 1)
        end = x + text_width(" ".join(words), font, size)
        gap = text_width(" ", font, size)
        if style.justified and number < len(lines) and len(words) > 1:
            gap += (style.column_width - end) / (len(words) - 1)
        operators = moved(shown(words, font, size, False, gap), x, size * 0.9)
        if block.bullet and number == 1:
            operators = (
                moved(shown([block.bullet], font, size, False, 0), 0, size * 0.9) + operators
            )
        if block.footnote and number == len(lines):
            operators += superscript(block.footnote.mark, font, size, end)
        strips.append(Strip(style.leading, operators))
    return strips


def table_strip(table: Table, style: Style) -> Strip:
    strip = plain(table.caption, style.font, style.small, style.column_width, align="center")
    start = strip.height + _CAPTION_GAP
    inset = (style.column_width - sum(table.widths)) / 2
    heights, texts = [0.0] * table.rows, []
    for cell in table.cells:
        left, right = table.extent(cell)
        width = right - left - 2 * table.padding
        texts.append(plain(cell.text, style.font, style.small, width, cell.header, cell.align))
        heights[cell.row] = max(heights[cell.row], texts[-1].height + table.padding)
    for cell, text in zip(table.cells, texts, strict=True):
        left, right = (inset + edge for edge in table.extent(cell))
        top, bottom = (start + sum(heights[:row]) for row in (cell.row, cell.row + cell.rowspan))
        strip.boxes.append((left, top, right, bottom))
        if grey := table.shade(cell):
            strip.operators += drawn(Rectangle(left, top, right, bottom, grey))
        edges = {
            "top": Line(left, top, right, top),
            "right": Line(right, top, right, bottom),
            "bottom": Line(left, bottom, right, bottom),
            "left": Line(left, top, left, bottom),
        }
        strip.operators += "".join(drawn(edges[side]) for side in table.borders(cell))
        strip.operators += moved(text.operators, left + table.padding, top + table.padding / 2)
    strip.height = start + sum(heights)
    return strip


def figure_strip(figure: Figure, number: int, style: Style) -> Strip:
    picture = pictured(number, figure.width, figure.height) if figure.jpeg else ""
    for shape in () if figure.jpeg else figure.shapes:
        if isinstance(shape, Label):
            label = shown([shape.text], "Helvetica", shape.size, False, 0)
            picture += moved(label, shape.left, shape.baseline)
        else:
            picture += drawn(shape)
    left, below = (style.column_width - figure.width) / 2, figure.height + _CAPTION_GAP
    caption = plain(figure.caption, style.font, style.small, style.column_width, align="center")
    operators = moved(picture, left, 0) + moved(caption.operators, 0, below)
    return Strip(below + caption.height, operators, [(left, 0, left + figure.width, figure.height)])
