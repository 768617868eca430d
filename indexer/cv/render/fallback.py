"""Simpler layouts in the template's fonts and colours, for content that it cannot hold."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from indexer.cv.model import (
    CONTACTS,
    LISTS,
    OTHER,
    PROSE,
    SUMMARY,
    Align,
    Font,
    MarkRole,
    Tag,
    Template,
    TemplateCell,
    TemplateColumn,
    TemplateItem,
    TemplateSection,
    color_distance,
)
from indexer.cv.render.entries import HEADS
from indexer.cv.render.section_mapping import main_column, prose_of
from indexer.model.geometry import Box

_LEADING = 1.3  # ems
_MARGIN = 50  # points
_INK = "#222222"
_FAINTEST = 90  # of 255: a colour nearer to white than this is not read on paper
_LEAST_GUTTER = 8  # ems: "September 2021"
_MOST_GUTTER = 0.35  # of the width, so that the text beside the dates has room


def wider_patterns(section: TemplateSection) -> Iterator[TemplateSection]:
    """With fewer entries side by side, or with prose given rows of its own. The look stays."""
    for across in range(section.across - 1, 0, -1):
        pitch = section.pitch * section.across / across
        cells = tuple(_widened(cell, pitch - section.pitch, section) for cell in section.entry)
        yield replace(section, entry=cells, across=across, pitch=pitch)
    widest = max((cell.room for cell in section.entry), default=0)
    kept = tuple(c for c in section.entry if not c.tags <= PROSE or c.room > 0.7 * widest)
    if len(kept) < len(section.entry):
        yield replace(section, entry=kept)


def with_heading_above(section: TemplateSection, column: TemplateColumn) -> TemplateSection:
    """For a heading that is too long for its gutter."""
    if not (heading := section.heading):
        return section
    heading = heading.moved(max(0, column.left - heading.items[0].x), 0)
    heading = replace(heading, align=Align.LEFT, room=column.right - heading.items[0].x)
    return replace(section, heading=heading, lead=max(section.lead, 1.5 * heading.size))


def plain_sections(
    section: TemplateSection, column: TemplateColumn, template: Template
) -> Iterator[TemplateSection]:
    """Each field under the one before: beside the gutter of dates if there is one, then without."""
    prose, cells = prose_of(column, template), section.entry
    items = {item.tag: item for cell in reversed(cells) for item in cell.items}
    body = prose.items[-1].font
    fonts = {Tag.TITLE: replace(body, weight=700)} | {tag: i.font for tag, i in items.items()}
    is_beside = section.heading and section.lead < 0.9 * section.heading.size
    left = min(cell.span[0] for cell in cells) if is_beside else column.left
    align = max(cells, key=lambda cell: cell.room).align
    align = align if all(cell.align is align for cell in cells) else Align.LEFT

    def plain(start: float, *rows: tuple[Tag, ...]) -> TemplateSection:
        made = _rows(rows, fonts, body, (start, column.right), align)
        gap = (1.25 if section.kind in LISTS else 1.7) * _LEADING * body.size
        return replace(section, entry=made, gap=gap, across=1, pitch=0)

    if section.kind in LISTS:
        listed = plain(left, (Tag.TITLE,))
        cell = _with_meter_under(listed.entry[0], cells)
        yield replace(
            listed, entry=(cell,), gap=listed.gap + cell.size / 2 * bool(cell.items[0].marks)
        )
        return
    if not items.keys() & set(HEADS):
        yield plain(left, (Tag.TEXT,))
        return
    first, second = _heads(fonts)
    dates = next((cell for cell in cells if cell.tags == {Tag.DATES}), None)
    if dates and dates.span[1] - left < _MOST_GUTTER * (column.right - left):
        edge = max(dates.span[1], left + _LEAST_GUTTER * dates.size)
        beside = plain(edge + body.size, (first,), (second, Tag.PLACE))
        gutter = _rows(((Tag.DATES,),), fonts, body, (left, edge), dates.align)
        yield replace(beside, entry=gutter + beside.entry)
    yield plain(left, (first,), (second, Tag.PLACE), (Tag.DATES,))


def plain_template(template: Template) -> Template:
    """One column on white paper."""
    column = main_column(template)
    body = _on_paper(prose_of(column, template).items[-1].font, _INK)
    cells = [c for s in column.sections for c in (s.heading, *s.entry) if c]
    items = [item for cell in (*cells, *template.cells()) for item in cell.items]
    fonts = {item.tag: _on_paper(item.font, body.color) for item in reversed(items)}
    fonts |= dict.fromkeys((*CONTACTS, Tag.PLACE), body)
    fonts.setdefault(Tag.NAME, replace(body, size=2 * body.size, weight=700))
    fonts.setdefault(Tag.HEADING, replace(body, size=1.3 * body.size, weight=700))
    fonts.setdefault(Tag.TITLE, replace(body, weight=700))
    margin = min(_MARGIN, template.width / 10)
    span = margin, template.width - margin

    def rows(*tags: tuple[Tag, ...]) -> tuple[TemplateCell, ...]:
        return _rows(tags, fonts, body, span, Align.LEFT)

    def section(kind: str, *tags: tuple[Tag, ...]) -> TemplateSection:
        gap = (1 if kind in LISTS else 1.6) * _LEADING * max(body.size, fonts[Tag.TITLE].size)
        return TemplateSection(kind, rows((Tag.HEADING,))[0], rows(*tags), 1.7 * body.size, gap)

    header = rows((Tag.NAME,), (Tag.HEADLINE,), (Tag.EMAIL, Tag.PHONE, Tag.CITY))
    header = tuple(cell.moved(0, margin + header[0].size) for cell in header)
    first, second = _heads(fonts)
    entry = (first,), (second, Tag.PLACE, Tag.DATES)
    sections = (
        section(SUMMARY, (Tag.TEXT,)),
        *(section(kind, *entry) for kind in ("experience", "education")),
        section("skills", (Tag.TITLE,)),
    )
    titles = {s.kind: s.title for s in template.sections if s.kind != OTHER}
    sections = tuple(_titled(each, titles.get(each.kind, "")) for each in sections)
    gap = 1.6 * body.size + fonts[Tag.HEADING].size
    columns = (TemplateColumn(*span, header[-1].y + gap, gap, sections),)
    return Template(
        template.width, template.height, margin, margin, header, columns, language=template.language
    )


def _heads(fonts: dict[Tag, Font]) -> list[Tag]:
    """The title and the organisation, the more prominent first."""
    weights = {tag: (fonts[tag].weight, fonts[tag].size) for tag in HEADS if tag in fonts}
    return sorted(HEADS, key=lambda tag: weights.get(tag, (0, 0)), reverse=True)


def _titled(section: TemplateSection, title: str) -> TemplateSection:
    if not (heading := section.heading):
        return section
    return replace(
        section, heading=replace(heading, items=(replace(heading.items[0], text=title),))
    )


def _on_paper(font: Font, ink: str) -> Font:
    return replace(font, color=ink) if color_distance(font.color, "#ffffff") < _FAINTEST else font


def _rows(
    rows: tuple[tuple[Tag, ...], ...],
    fonts: dict[Tag, Font],
    body: Font,
    span: tuple[float, float],
    align: Align,
) -> tuple[TemplateCell, ...]:
    """A cell for each row of tags. The first baseline is at 0."""
    x = {Align.RIGHT: span[1], Align.CENTER: sum(span) / 2}.get(align, span[0])
    cells: list[TemplateCell] = []
    for tags in rows:
        size = max(fonts.get(tag, body).size for tag in tags)
        y = cells[-1].y + 0.3 * cells[-1].size + size if cells else 0
        items = (TemplateItem(tag, "", fonts.get(tag, body), x, y, 0, size, "·") for tag in tags)
        cells.append(TemplateCell(tuple(items), span[1] - span[0], _LEADING * size, align))
    return tuple(cells)


def _widened(cell: TemplateCell, extra: float, section: TemplateSection) -> TemplateCell:
    """What reached the entry's right edge still does."""
    if cell.span[1] < max(each.span[1] for each in section.entry) - 2 * cell.size:
        return cell
    shift = {Align.RIGHT: extra, Align.CENTER: extra / 2}.get(cell.align, 0)
    return replace(cell.moved(shift, 0), room=cell.room + extra - shift * (shift == extra))


def _with_meter_under(cell: TemplateCell, pattern: tuple[TemplateCell, ...]) -> TemplateCell:
    marks = [
        mark
        for each in pattern
        for item in each.items
        for mark in item.marks
        if mark.role in (MarkRole.LEVEL, MarkRole.TRACK)
    ]
    if not marks or (box := Box.around(mark.box for mark in marks)).width > cell.room + 1:
        return cell
    shift = cell.span[0] - box.left, cell.y + 0.45 * cell.size - box.top
    item = replace(cell.items[0], marks=tuple(mark.moved(*shift) for mark in marks))
    return replace(cell, items=(item,))
