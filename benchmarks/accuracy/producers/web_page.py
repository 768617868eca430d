"""A description as HTML. Footnotes come after the text."""

from __future__ import annotations

from base64 import b64encode
from html import escape

from benchmarks.accuracy.description import (
    RULE_WIDTH,
    TITLE_SIZE,
    Description,
    Figure,
    Heading,
    Line,
    Paragraph,
    Rectangle,
    Shape,
    Style,
    Table,
)
from benchmarks.accuracy.fonts import LABEL_FAMILY
from benchmarks.accuracy.producers.hyphenation import with_soft_hyphens

# A script cannot see where pages break, but a printed link has a page and a rectangle. So each
# cell and figure is a link to PLACE + "block/part", which nothing follows.
PLACE = "https://place.invalid/"


def web_page(description: Description) -> str:
    style = description.style
    parts = []
    for index, block in enumerate(description.blocks):
        if isinstance(block, Heading):
            parts.append(f"<h2>{escape(block.text)}</h2>")
        elif isinstance(block, Paragraph):
            parts.append(_paragraph(block, style))
        elif isinstance(block, Table):
            parts.append(_table(block, index))
        else:
            parts.append(_figure(block, index))
    for note in description.footnotes:
        parts.append(f"<aside><sup>{note.mark}</sup> {escape(note.text)}</aside>")
    return (
        f'<!doctype html><html lang="{description.language}"><style>{_style_sheet(style)}</style>'
        f"<h1>{escape(description.title)}</h1><main>{''.join(parts)}</main></html>"
    )


def _style_sheet(style: Style) -> str:
    spacing = f"text-indent: {1.5 * style.size}pt" if style.indented else "margin-bottom: 0.8em"
    return f"""
    @page {{ size: {style.width}pt {style.height}pt; margin: {style.margin}pt }}
    body {{ margin: 0; font: {style.size}pt/{style.leading}pt "{style.font}" }}
    main {{ columns: {style.columns}; column-gap: {style.gutter}pt }}
    h1 {{ font-size: {TITLE_SIZE}pt; line-height: 1.2; margin: 0 0 20pt }}
    h2 {{ font-size: {style.size + 2}pt; line-height: 1.2; margin: 1em 0 5pt; break-after: avoid }}
    p {{ margin: 0; text-align: {"justify" if style.justified else "left"}; {spacing} }}
    p.item {{ margin: 3pt 0 3pt 2em; text-indent: -2em }}
    p.item span {{ display: inline-block; width: 2em; text-indent: 0 }}
    sup {{ line-height: 0 }}
    figure, aside, table {{ font-size: {style.small}pt; line-height: 1.2 }}
    figure {{ margin: {style.leading}pt 0; break-inside: avoid }}
    figcaption, aside {{ margin: 6pt 0 }}
    table {{ border-collapse: collapse; table-layout: fixed; height: 1px /* lets links fill */ }}
    td {{ vertical-align: top; padding: 0; height: 100% }}
    .picture {{ margin: auto }}
    img, svg {{ display: block; width: 100%; height: 100%; overflow: visible }}
    a {{ all: unset; display: block; height: 100%; box-sizing: border-box }}
    """


def _paragraph(block: Paragraph, style: Style) -> str:
    text = escape(with_soft_hyphens(block.text) if style.hyphenated else block.text)
    if block.bullet:
        return f'<p class="item"><span>{block.bullet}</span>{text}</p>'
    return f"<p>{text}<sup>{block.footnote.mark}</sup></p>" if block.footnote else f"<p>{text}</p>"


def _table(table: Table, index: int) -> str:
    rows = [""] * table.rows
    padding = f"padding: {table.padding / 2}pt {table.padding}pt"
    for part, cell in enumerate(table.cells):
        rules = [f"text-align: {cell.align}"]
        rules += [f"border-{side}: {RULE_WIDTH}pt solid" for side in table.borders(cell)]
        rules += ["font-weight: bold"] * cell.header
        if grey := table.shade(cell):
            rules.append(f"background: {_colour(grey)}")
        rows[cell.row] += (
            f'<td rowspan="{cell.rowspan}" colspan="{cell.colspan}" style="{"; ".join(rules)}">'
            f'<a href="{PLACE}{index}/{part}" style="{padding}">{escape(cell.text)}</a></td>'
        )
    columns = "".join(f'<col style="width: {width}pt">' for width in table.widths)
    return (
        f"<figure><figcaption>{escape(table.caption)}</figcaption>"
        f'<table style="width: {sum(table.widths)}pt">{columns}'
        f"{''.join(f'<tr>{row}</tr>' for row in rows)}</table></figure>"
    )


def _figure(figure: Figure, index: int) -> str:
    if figure.jpeg:
        picture = f'<img src="data:image/jpeg;base64,{b64encode(figure.jpeg).decode()}">'
    else:
        shapes = "".join(map(_shape, figure.shapes))
        picture = f'<svg viewBox="0 0 {figure.width} {figure.height}">{shapes}</svg>'
    return (
        f'<figure><div class="picture" style="width: {figure.width}pt; height: {figure.height}pt">'
        f'<a href="{PLACE}{index}/0">{picture}</a></div>'
        f"<figcaption>{escape(figure.caption)}</figcaption></figure>"
    )


def _shape(shape: Shape) -> str:
    if isinstance(shape, Line):
        path = f"M{shape.x0} {shape.y0}L{shape.x1} {shape.y1}"
        return f'<path d="{path}" stroke="black" stroke-width="{RULE_WIDTH}"/>'
    if isinstance(shape, Rectangle):
        path = f"M{shape.left} {shape.top}H{shape.right}V{shape.bottom}H{shape.left}Z"
        return f'<path d="{path}" fill="{_colour(shape.grey)}"/>'
    return (
        f'<text x="{shape.left}" y="{shape.baseline}" font-size="{shape.size}" '
        f'font-family="{LABEL_FAMILY}">{escape(shape.text)}</text>'
    )


def _colour(grey: float) -> str:
    return "#" + f"{round(grey * 255):02x}" * 3
