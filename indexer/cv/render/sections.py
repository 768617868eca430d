"""Sets one section: its heading, and its entries one under another or side by side."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from indexer.cv.content import ResumeEntry, ResumeSection
from indexer.cv.model import Align, MarkRole, Tag, TemplateCell, TemplateSection
from indexer.cv.render.blocks import RenderedBlock
from indexer.cv.render.entries import ColumnStyle, fill_entry, fill_remark
from indexer.cv.render.stack import FilledCell, stack
from indexer.cv.render.typesetting import FieldValue, Typesetter

# In points. The boxes of two lines may overlap by this much, since few letters fill them.
_LEEWAY = 1.0
_UNDER_MARKS = 3.0
_NEAR = 200  # only the last pieces of a column can be in the way


def set_section(
    section: TemplateSection, title: str, rows: list[RenderedBlock], typesetter: Typesetter
) -> RenderedBlock:
    """Its first baseline is at 0."""
    block, y = set_heading(section, title, typesetter), 0.0
    block.cramped = False  # only the entries can be given more room by another pattern
    if heading := section.heading:
        beside = section.lead < 0.9 * heading.size
        y = section.lead + (0 if beside else block.foot)
    for row in rows:
        first = min(text.y for text in row.texts)
        y = max(y, clear_of(block, row) + first) if block else y
        if row is not rows[0]:
            block.breaks.append(row.box.top + y - first - 0.01)
        # The head of an entry stays with the first lines of its prose.
        row.soft_breaks = [each for each in sorted(row.soft_breaks)[1:] if each > first]
        block.add(row, 0, y - first)
        y += row.foot - first + section.gap
    top = section.heading.y if section.heading else 0
    for mark in reversed(section.panel):
        box = mark.box.moved(0, -top)
        grown = box._replace(
            bottom=max(box.bottom + block.foot - section.depth, block.box.bottom + 4)
        )
        block.marks.insert(0, replace(mark.fitted(grown), role=MarkRole.STRETCH))
    return block


def set_heading(section: TemplateSection, title: str, typesetter: Typesetter) -> RenderedBlock:
    if not (heading := section.heading):
        return RenderedBlock()
    return typesetter.cell(heading, _heading_values(heading, title), 0, heading.span)


def clear_of(above: RenderedBlock, block: RenderedBlock) -> float:
    """The least shift that takes `block` below the ink of `above` that it could touch."""
    box = block.box
    texts = [text.box.moved(0, -_LEEWAY) for text in above.texts[-_NEAR:]]
    marks = [
        m.box.moved(0, _UNDER_MARKS) for m in above.marks[-_NEAR:] if m.role is not MarkRole.STRETCH
    ]
    feet = (each.bottom for each in texts + marks if each.overlap_x(box) > 0)
    return max(feet, default=-math.inf) - box.top


def entry_rows(
    section: TemplateSection,
    resume_section: ResumeSection,
    column_style: ColumnStyle,
    typesetter: Typesetter,
) -> list[RenderedBlock]:
    pattern, entries = section.entry, _entries(section, resume_section)
    has_remarks = any(entry.tags != {Tag.TEXT} for entry in entries)
    has_remarks &= any(cell.align in (Align.LEFT, Align.JUSTIFY) for cell in pattern)
    is_one_list = all(cell.tags == {Tag.BULLET} for cell in pattern)
    rows: list[RenderedBlock] = []
    place, numbers = 0, count(1)
    for entry in entries:
        if is_remark := has_remarks and entry.tags == {Tag.TEXT}:
            place, extra = 0, (section.across - 1) * section.pitch
            cells = fill_remark(pattern, extra, entry.fields[Tag.TEXT], column_style)
        else:
            cells = fill_entry(pattern, entry, column_style)
        if block := stack(cells, typesetter).block:
            _number(block, numbers if is_one_list else count(1))
            if not place:
                rows.append(RenderedBlock())
            rows[-1].add(block, place * section.pitch, -min(text.y for text in block.texts))
            place = 0 if is_remark else (place + 1) % section.across
    return rows


def _number(block: RenderedBlock, numbers: Iterator[int]) -> None:
    """Counts on where the sample's bullets were numbers. Wider ones grow to the left."""
    for index, text in enumerate(block.texts):
        if text.tag is Tag.MARKER and re.search(r"\d", text.text):
            sign = re.sub(r"\d+", str(next(numbers)), text.text)
            wider = (len(sign) - len(text.text)) * text.font.size / 2
            block.texts[index] = replace(
                text, text=sign, x=text.x - wider, width=text.width + wider
            )


def contact_rows(cells: list[FilledCell], typesetter: Typesetter) -> list[RenderedBlock]:
    return list(filter(None, [stack(cells, typesetter).block]))


def _entries(section: TemplateSection, resume_section: ResumeSection) -> list[ResumeEntry]:
    """Where the sample has only keywords, bare names become one run of them."""
    tags = {tag for cell in section.entry for tag in cell.tags}
    bare = all(
        entry.tags <= {Tag.TITLE, Tag.LEVEL} and Tag.TITLE in entry.tags
        for entry in resume_section.entries
    )
    if Tag.TITLE in tags or Tag.KEYWORDS not in tags or not bare:
        return resume_section.entries
    named = [(e.fields[Tag.TITLE], e.fields.get(Tag.LEVEL)) for e in resume_section.entries]
    return [ResumeEntry(keywords=[f"{name} ({level})" if level else name for name, level in named])]


def _heading_values(heading: TemplateCell, title: str) -> list[FieldValue]:
    """Where the sample styles the first letters apart, so does the result."""
    first, last = heading.items[0], heading.items[-1]
    title = " ".join(title.split()) or "–"
    cut = min(len(first.text), len(title.split()[0]) - 1) if first is not last else 0
    return (
        [FieldValue(first, title[:cut]), FieldValue(last, title[cut:])]
        if cut
        else [FieldValue(last, title)]
    )
