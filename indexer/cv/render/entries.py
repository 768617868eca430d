"""Fills a section's pattern with one entry, adding items for the fields that it lacks."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from indexer.cv.content import ResumeEntry
from indexer.cv.model import PROSE, Align, Mark, MarkRole, Tag, TemplateCell, TemplateItem
from indexer.cv.render.dates import write_dates
from indexer.cv.render.stack import FilledCell, row_after
from indexer.cv.render.typesetting import FieldValue
from indexer.cv.rules import TaggingRules

HEADS = (Tag.TITLE, Tag.ORGANISATION)
_INLINE = (*HEADS, Tag.PLACE, Tag.LEVEL)
_ROWS = (Tag.DATES, Tag.TEXT, Tag.BULLET, Tag.KEYWORDS, Tag.LINK)  # in the order they are added
_INDENT = 30  # points by which bullets may stand in from their title
WIDE = 280  # points in which a skill and its keywords share a line
_DEGREE = re.compile(r"([A-Z][A-Za-z]?\.?[A-Z][a-z]?\.?) (?:in )?(.+)", re.DOTALL)


@dataclass(frozen=True, slots=True)
class ColumnStyle:
    """How the sample does, elsewhere in the column, what this section does not show."""

    prose: TemplateCell
    bullets: TemplateCell | None
    dates: list[str]
    language: str
    rules: TaggingRules


def fill_entry(
    pattern: tuple[TemplateCell, ...], entry: ResumeEntry, column_style: ColumnStyle
) -> list[FilledCell]:
    texts = _texts(pattern, entry, column_style)
    level = column_style.rules.level(texts.get(Tag.LEVEL, ""))
    cells = [_with_level(cell, entry.meter or level) for cell in pattern]
    _date_the_gutter(cells, texts)
    _raise_dates(cells, texts)
    present = {tag for cell in cells for tag in cell.tags}
    metered = any(m.role is MarkRole.LEVEL for cell in cells for i in cell.items for m in i.marks)
    if metered:
        present.add(Tag.LEVEL)
    for tag in (*_INLINE, *_ROWS):
        if tag in texts and tag not in present:
            is_line = len(pattern) == 1 and cells[0].room > WIDE and not metered
            inline = tag in _INLINE or (tag is Tag.KEYWORDS and is_line and len(cells) == 1)
            (_add_inline if inline else _add_row)(cells, tag, column_style)
    filled = []
    for cell in cells:
        items = [item for item in cell.items if item.tag in texts]
        values = [FieldValue(item, texts.pop(item.tag, "")) for item in items]
        if not cell.chips:
            values = [
                replace(v, text=v.text.replace("\n", ", ")) if v.item.tag is Tag.KEYWORDS else v
                for v in values
            ]
        filled.append((cell, [value for value in values if value.text]))
    return filled


def fill_remark(
    pattern: tuple[TemplateCell, ...], extra: float, text: str, column_style: ColumnStyle
) -> list[FilledCell]:
    """Prose among entries runs across all of them. `extra` is the width of all but the first."""
    prose, edge = column_style.prose, min(pattern, key=lambda cell: cell.span[0])
    item = TemplateItem(Tag.TEXT, "", prose.items[-1].font, edge.span[0], 0, 0)
    right = max(cell.span[0] + _room(cell, [cell]) for cell in pattern) + extra
    cell = TemplateCell((item,), right - item.x, prose.leading)
    return [(cell, [FieldValue(item, text)])]


def _texts(
    pattern: tuple[TemplateCell, ...], entry: ResumeEntry, column_style: ColumnStyle
) -> dict[Tag, str]:
    items = {item.tag: item for cell in pattern for item in cell.items}
    texts = entry.fields | {
        Tag.BULLET: "\n".join(each.replace("\n", " ") for each in entry.bullets),
        Tag.KEYWORDS: "\n".join(entry.keywords),
    }
    if entry.start:
        examples = [items[Tag.DATES].text] if Tag.DATES in items else []
        texts[Tag.DATES] = write_dates(
            entry, examples + column_style.dates, column_style.language, column_style.rules
        )
    texts = {tag: text for tag, text in texts.items() if text}
    degree = _DEGREE.fullmatch(texts.get(Tag.TITLE, ""))
    if degree and Tag.LEVEL in items and Tag.DATES in items and Tag.LEVEL not in texts:
        texts[Tag.LEVEL], texts[Tag.TITLE] = degree.groups()
    # An entry with one name has it where the pattern's first, and boldest, stands.
    first = next((tag for tag in items if tag in HEADS), None)
    if first and first not in texts and (other := next((t for t in HEADS if t in texts), None)):
        texts[first] = texts.pop(other)
    return texts


def _date_the_gutter(cells: list[TemplateCell], texts: dict[Tag, str]) -> None:
    """Dates that have no item take a gutter that would stay empty."""
    if Tag.DATES not in texts or any(Tag.DATES in cell.tags for cell in cells):
        return
    first = cells[0]
    if first.span[1] < cells[_main(cells)[0]].span[0] + 1 and not first.tags & texts.keys():
        cells[0] = replace(first, items=(replace(first.items[0], tag=Tag.DATES),))


def _raise_dates(cells: list[TemplateCell], texts: dict[Tag, str]) -> None:
    """Dates that stand flush right under a field move up to its row when that field is empty."""
    flush = [cell for cell in cells if cell.align is Align.RIGHT]
    if len(flush) == 2 and flush[1].tags == {Tag.DATES} and not flush[0].tags & texts.keys():
        upper, dates = flush
        if abs(upper.span[1] - dates.span[1]) < dates.size:
            cells[cells.index(upper)] = dates.moved(0, upper.y - dates.y)
            cells.remove(dates)


def _with_level(cell: TemplateCell, level: float | None) -> TemplateCell:
    room = _room(cell, [cell]) if level is None else cell.room  # text may take a meter's place
    items = tuple(replace(item, marks=_meter(item.marks, level)) for item in cell.items)
    return replace(cell, items=items, room=room)


def _meter(marks: tuple[Mark, ...], level: float | None) -> tuple[Mark, ...]:
    if level is None:
        return tuple(mark for mark in marks if mark.role not in (MarkRole.LEVEL, MarkRole.TRACK))
    shown = [mark for mark in marks if mark.role is MarkRole.LEVEL]
    if len(shown) == 1:
        box = shown[0].box
        bar = shown[0].fitted(box._replace(right=box.left + level * box.width))
        return tuple(bar if mark is shown[0] else mark for mark in marks)
    return tuple(mark for mark in marks if mark not in shown[round(level * len(shown)) :])


def _main(cells: list[TemplateCell]) -> list[int]:
    """The cells that stand neither in the gutter nor flush right."""
    worded = [cell for cell in cells if cell.tags & {*HEADS, *PROSE, Tag.KEYWORDS}]
    widest = max(worded or cells, key=lambda cell: cell.room)
    row = [cell for cell in cells if abs(cell.y - widest.y) < cell.size / 2]
    if len(row) > 2 and row[0].tags & set(HEADS):  # a table, whose rows start at its first cell
        widest = row[0]
    middle = sum(widest.span) / 2
    return [
        i
        for i, cell in enumerate(cells)
        if cell is widest
        or (cell.room > 0.5 * widest.room and cell.span[0] < middle < cell.span[1])
        or (
            cell.tags & set(HEADS)
            and -_INDENT < widest.span[0] - cell.span[0] < min(_INDENT, cell.room)
        )
    ]


def _add_inline(cells: list[TemplateCell], tag: Tag, column_style: ColumnStyle) -> None:
    main = _main(cells)
    heads = [index for index in main if cells[index].tags & set(HEADS)]
    if tag is Tag.LEVEL and not heads:
        heads = [
            index for index in main if Tag.KEYWORDS in cells[index].tags and not cells[index].chips
        ]
    if not heads:
        _add_row(cells, tag, column_style)
        return
    if tag is Tag.PLACE:  # in a table, the organisation has a cell of its own
        heads += [i for i, c in enumerate(cells) if Tag.ORGANISATION in c.tags and i > heads[-1]]
    dated = [index for index in main if cells[index].tags == {Tag.DATES} and tag is Tag.PLACE]
    index = (dated or heads)[-1]
    cell = cells[index]
    named = [item for item in cell.items if item.tag in _INLINE]
    last = (named or cell.items)[-1]
    font = replace(last.font, weight=min(last.font.weight, 400), case="")
    item = TemplateItem(tag, "", font, last.x + last.width, last.y, 0, separator=",")
    if tag is Tag.KEYWORDS:
        item = replace(item, separator=":")
    if tag is Tag.LEVEL:
        item = replace(item, separator="", space=0.3 * font.size, before="(", after=")")
    place = cell.items.index(last) + 1
    cells[index] = replace(cell, items=(*cell.items[:place], item, *cell.items[place:]))


def _add_row(cells: list[TemplateCell], tag: Tag, column_style: ColumnStyle) -> None:
    main = [cells[index] for index in _main(cells)]
    order = (*_INLINE, *_ROWS)
    before = [cell for cell in main if cell.tags & set(order[: order.index(tag)])]
    anchor, edge = before[-1] if before else main[0], main[0]
    prose = next((cell for cell in main if Tag.TEXT in cell.tags), column_style.prose)
    source = (column_style.bullets if tag is Tag.BULLET else None) or replace(prose, marker=None)
    font = source.items[-1].font
    size = min(font.size, max(anchor.size, edge.size))
    weight = 700 if tag in HEADS else font.weight
    font = replace(font, size=size, weight=weight, case="", underline=False)
    justified = edge.align is Align.LEFT and source.align is Align.JUSTIFY
    like = replace(
        edge,
        room=_room(edge, cells),
        leading=source.leading * size / source.size,
        align=Align.JUSTIFY if justified else edge.align,
        spacing=source.spacing,
        marker=None,
    )
    pitch = max(like.leading, _past_marks(anchor, size, below=bool(before)))
    made = row_after(anchor, TemplateItem(tag, "", font, 0, 0, 0), pitch, like)
    if tag is Tag.BULLET and made.align in (Align.LEFT, Align.JUSTIFY):
        made = _bulleted(made, source)
    if before:
        cells.insert(_end_of_row(cells, anchor), made)
    else:  # it takes the first row's place, and pushes that down
        cells.insert(0, made.moved(0, anchor.y - made.y))


def _past_marks(cell: TemplateCell, size: float, *, below: bool) -> float:
    """The step to a row that must clear the cell's meter or chips."""
    ink = [m.box for item in cell.items for m in item.marks if m.role is not MarkRole.STRETCH]
    if below:
        return max((box.bottom + size - cell.y - cell.depth for box in ink), default=0)
    return max((cell.y - box.top + size / 2 for box in ink), default=0)


def _end_of_row(cells: list[TemplateCell], cell: TemplateCell) -> int:
    start = cells.index(cell)
    level = [
        index
        for index, each in enumerate(cells[start:], start)
        if abs(each.y - cell.y) < each.size / 2 and each.depth >= 0
    ]
    return max([start, *level]) + 1


def _room(edge: TemplateCell, cells: list[TemplateCell]) -> float:
    """A row of its own may run under a meter or a date."""
    if edge.align not in (Align.LEFT, Align.JUSTIFY):
        return edge.room
    rights = [
        mark.box.right
        for item in edge.items
        for mark in item.marks
        if mark.role in (MarkRole.LEVEL, MarkRole.TRACK)
    ]
    return max([*rights, *(cell.span[1] for cell in cells)]) - edge.span[0]


def _bulleted(cell: TemplateCell, source: TemplateCell) -> TemplateCell:
    item = cell.items[0]
    marker = source.marker or TemplateItem(
        Tag.MARKER, "•", item.font, source.items[0].x - item.font.size, source.y, 0
    )
    indent = source.items[0].x - marker.x
    marker = marker.moved(item.x + 1 - marker.x, item.y - marker.y)
    return replace(
        cell, items=(item.moved(indent + 1, 0),), room=cell.room - indent - 1, marker=marker
    )
