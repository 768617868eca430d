"""Lays content out in a template, page by page."""

from __future__ import annotations

from dataclasses import dataclass, replace

from indexer.cv.content import Link, ResumeContent, ResumeEntry, ResumeSection
from indexer.cv.errors import TemplateError
from indexer.cv.model import (
    CONTACT,
    Mark,
    MarkRole,
    Photo,
    Tag,
    Template,
    TemplateCell,
    TemplateColumn,
    TemplateItem,
    TemplateSection,
)
from indexer.cv.render.blocks import RenderedBlock
from indexer.cv.render.entries import ColumnStyle
from indexer.cv.render.fonts import FontResolver
from indexer.cv.render.pagination import Paginator, later_backdrop
from indexer.cv.render.personal import fill_personal
from indexer.cv.render.section_mapping import SectionSlot, map_sections, prose_of
from indexer.cv.render.sections import clear_of, contact_rows, entry_rows, set_section
from indexer.cv.render.stack import CellStack, stack
from indexer.cv.render.typesetting import FieldValue, Typesetter
from indexer.cv.rules import TaggingRules
from indexer.model.geometry import Box


@dataclass(frozen=True, slots=True)
class ComposedPages:
    pages: list[RenderedBlock]
    photo: Photo | None


@dataclass(frozen=True, slots=True)
class _ColumnEnd:
    column: TemplateColumn
    page: int
    block: RenderedBlock  # the part of the column on that page


def compose(
    template: Template, content: ResumeContent, fonts: FontResolver, rules: TaggingRules
) -> ComposedPages:
    return _PageComposer(_with_name(template), content, fonts, rules).compose()


class _PageComposer:
    def __init__(
        self, template: Template, content: ResumeContent, fonts: FontResolver, rules: TaggingRules
    ) -> None:
        self._template, self._content, self._rules = template, content, rules
        self._language = content.language or template.language
        self._typesetter = Typesetter(fonts, self._language)
        self._pages = Paginator(template)
        self._resume_sections, links = list(content.resume_sections), content.links
        if any(section.kind == "profiles" for section in template.sections):
            links = self._list_profiles()
        contacts = [section for section in template.sections if section.kind == CONTACT]
        widest = max(template.columns, key=lambda column: column.right - column.left)
        groups = [template.header, *(section.entry for section in contacts)]
        header, *filled = fill_personal(
            groups, content, links, prose_of(widest, template).items[-1].font
        )
        self._header: CellStack = stack(header, self._typesetter)
        self._contacts = dict(zip(contacts, filled, strict=True))

    def compose(self) -> ComposedPages:
        template = self._template
        first = self._pages.page(0)
        if self._header.block and self._header.block.box.bottom > template.height:
            raise TemplateError("The basics do not fit on the first page. Shorten them.")
        first.marks += [self._under_header(mark) for mark in template.backdrop]
        first.add(self._header.block)
        self._flow_columns()
        pages = self._pages.pages
        for number, page in enumerate(pages, 1):
            page.marks[:0] = later_backdrop(template) if number > 1 else []
            page.add(self._footer(number, len(pages)))
        photo = template.photo
        return ComposedPages(
            pages, photo and replace(photo, box=photo.box.moved(0, self._push(photo.box)))
        )

    def _list_profiles(self) -> list[Link]:
        links = self._content.links
        entries = [
            ResumeEntry({Tag.TITLE: e.text, Tag.ORGANISATION: e.network})
            for e in links
            if e.network
        ]
        if entries and not any(
            resume_section.kind == "profiles" for resume_section in self._resume_sections
        ):
            self._resume_sections.append(ResumeSection("profiles", entries))
            return [link for link in links if not link.network]
        return links

    def _growth(self, box: Box, y: float) -> float:
        return max(0, self._header.growth(box.left, box.right, y))

    def _push(self, box: Box) -> float:
        """How far the header, or a band that grew with it, pushes down what starts here."""
        bands = [
            self._growth(mark.box, mark.box.bottom)
            for mark in self._template.backdrop
            if mark.box.bottom < box.top + 2 and mark.box.overlap_x(box) > 0
        ]
        return max([self._growth(box, box.top), *bands])

    def _under_header(self, mark: Mark) -> Mark:
        box, height = mark.box, self._template.height
        if box.top > 0.85 * height:
            return mark
        down = self._push(box)
        grown = 0 if mark.role is MarkRole.REPEAT else max(down, self._growth(box, box.bottom))
        return mark.fitted(
            box._replace(top=box.top + down, bottom=max(box.bottom + grown, box.top + down))
        )

    def _flow_columns(self) -> None:
        ends: list[_ColumnEnd] = []
        pinned: list[RenderedBlock] = []
        slots_of = map_sections(self._template, self._resume_sections, self._language, self._rules)
        for column, slots in slots_of.items():
            blocks = [(s.section, block) for s in slots if (block := self._section(s, column))]
            pinned += [block for section, block in blocks if section.at_foot and section.panel]
            flowing = [each for each in blocks if not (each[0].at_foot and each[0].panel)]
            if strip := _joined(self._in_order(flowing, column), column):
                index, y = self._start(strip, column, ends)
                ends.append(
                    _ColumnEnd(column, *self._pages.flow(RenderedBlock().add(strip, 0, y), index))
                )
        for block in pinned:
            self._pages.pin(block)

    def _in_order(
        self, blocks: list[tuple[TemplateSection, RenderedBlock]], column: TemplateColumn
    ) -> list[RenderedBlock]:
        """Contacts that longer text would push off the first page go to the top."""
        ordered = [block for _, block in blocks]
        room = self._template.height - self._template.bottom - column.top
        room -= self._push(Box(column.left, column.top, column.right, column.top))
        for index, (section, _) in enumerate(blocks):
            if section.kind == CONTACT and _joined(ordered[: index + 1], column).box.bottom > room:
                ordered.insert(0, ordered.pop(index))
        return ordered

    def _start(
        self, strip: RenderedBlock, column: TemplateColumn, ends: list[_ColumnEnd]
    ) -> tuple[int, float]:
        """The page and the baseline at which a column starts."""
        span = Box(column.left, column.top - 1, column.right, column.top)
        above = [
            end
            for end in ends
            if min(end.column.right, column.right) - max(end.column.left, column.left) > 20
        ]
        if above:
            last = max(above, key=lambda end: (end.page, end.block.foot))
            return last.page, max(last.block.foot + column.gap, clear_of(last.block, strip))
        y = column.top + self._push(span)
        over = [text for text in self._header.block.texts if text.y < y + text.font.size]
        return 0, max(y, clear_of(RenderedBlock(over), strip))

    def _section(self, slot: SectionSlot, column: TemplateColumn) -> RenderedBlock:
        if slot.resume_section:
            rows = entry_rows(
                slot.section, slot.resume_section, self._column_style(column), self._typesetter
            )
        else:
            rows = contact_rows(self._contacts[slot.section], self._typesetter)
        return (
            set_section(slot.section, slot.title, rows, self._typesetter)
            if rows
            else RenderedBlock()
        )

    def _column_style(self, column: TemplateColumn) -> ColumnStyle:
        cells = [cell for section in column.sections for cell in section.entry]
        dates = [
            i.text for cell in self._template.cells() for i in cell.items if i.tag is Tag.DATES
        ]
        bullets = next((cell for cell in cells if Tag.BULLET in cell.tags), None)
        return ColumnStyle(
            prose_of(column, self._template), bullets, dates, self._language, self._rules
        )

    def _footer(self, number: int, count: int) -> RenderedBlock:
        if not (cell := self._template.footer):
            return RenderedBlock()
        text = cell.items[0].text.replace("{page}", str(number)).replace("{pages}", str(count))
        text = text.replace("{name}", self._content.name).strip()
        return (
            self._typesetter.cell(cell, [FieldValue(cell.items[0], text)], cell.y, cell.span)
            if text
            else RenderedBlock()
        )


def _joined(sections: list[RenderedBlock], column: TemplateColumn) -> RenderedBlock:
    """One strip, with its first baseline at 0. Each section's top is among its breaks."""
    strip = RenderedBlock()
    for block in sections:
        y = 0.0
        if strip:
            panels = [m.box for m in strip.marks if m.role is MarkRole.STRETCH and m.box.width > 20]
            lowest = max([strip.box.bottom, *(box.bottom for box in panels)])
            y = max(strip.foot + column.gap, lowest + column.gap / 5 - block.box.top)
        strip.breaks.append(block.box.top + y - 0.01)
        strip.add(block, 0, y)
    return strip


def _with_name(template: Template) -> Template:
    """A sample in which no name was found gets one above its first column."""
    listed = [cell for each in template.sections if each.kind == CONTACT for cell in each.entry]
    if any(Tag.NAME in cell.tags for cell in (*template.header, *listed)):
        return template
    column = template.columns[0]
    font = replace(prose_of(column, template).items[0].font, size=20, weight=700)
    top = min([column.top, *(cell.y for cell in template.header)])
    name = TemplateCell(
        (TemplateItem(Tag.NAME, "", font, column.left, top + 6, 0),),
        column.right - column.left,
        24,
        depth=-36,
    )
    return replace(template, header=(name, *template.header))
