"""Lays content out in a template, page by page."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from itertools import chain

from indexer.cv.content import Link, ResumeContent, ResumeEntry, ResumeSection
from indexer.cv.errors import TemplateError
from indexer.cv.model import (
    CONTACT,
    SUMMARY,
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
from indexer.cv.render.defects import has_overlap, page_defect
from indexer.cv.render.entries import ColumnStyle
from indexer.cv.render.fallback import (
    plain_sections,
    plain_template,
    wider_patterns,
    with_heading_above,
)
from indexer.cv.render.fonts import FontResolver
from indexer.cv.render.pagination import Paginator, later_backdrop
from indexer.cv.render.personal import fill_personal
from indexer.cv.render.section_mapping import (
    SectionSlot,
    in_main_column,
    main_column,
    map_sections,
    prose_of,
    with_contacts_checked,
)
from indexer.cv.render.sections import clear_of, contact_rows, entry_rows, set_heading, set_section
from indexer.cv.render.stack import CellStack, stack
from indexer.cv.render.typesetting import FieldValue, Typesetter
from indexer.cv.rules import TaggingRules
from indexer.model.geometry import Box

_SetSection = tuple[TemplateSection, RenderedBlock]

_BASICS_TOO_LONG, _CRAMPED = "run off the first page", "be cramped"


@dataclass(frozen=True, slots=True)
class ComposedPages:
    pages: list[RenderedBlock]
    photo: Photo | None
    warnings: list[str]
    defect: str | None  # what its text would do, such as "overlap"


@dataclass(frozen=True, slots=True)
class _ColumnEnd:
    column: TemplateColumn
    page: int
    block: RenderedBlock  # the part of the column on that page


def compose(
    template: Template, content: ResumeContent, fonts: FontResolver, rules: TaggingRules
) -> ComposedPages:
    template = _with_name(with_contacts_checked(template, rules))
    composed = _PageComposer(template, content, fonts, rules).compose()
    if not composed.defect:
        return composed
    plain = _PageComposer(plain_template(template), content, fonts, rules).compose()
    if plain.defect == _BASICS_TOO_LONG:
        raise TemplateError("The basics do not fit on the first page. Shorten them.")
    if (
        plain.defect == composed.defect == _CRAMPED
    ):  # the content's own doing, such as an endless word
        return composed
    warning = (
        f"In this template the text would {composed.defect}, so the whole CV has a plain layout in "
        "its fonts and colours. Shorten the content, or correct the sample's tags."
    )
    return replace(plain, warnings=[warning])


class _PageComposer:
    def __init__(
        self, template: Template, content: ResumeContent, fonts: FontResolver, rules: TaggingRules
    ) -> None:
        self._template, self._content, self._rules = template, content, rules
        self._language = content.language or template.language
        self._typesetter = Typesetter(fonts, self._language)
        self._pages = Paginator(template)
        self._warnings: list[str] = []
        self._resume_sections, links = list(content.resume_sections), content.links
        if any(section.kind == "profiles" for section in template.sections):
            links = self._list_profiles()
        contacts = [section for section in template.sections if section.kind == CONTACT]
        widest = max(template.columns, key=lambda column: column.right - column.left)
        groups = [template.header, *(section.entry for section in contacts)]
        header, *filled = fill_personal(
            groups, content, links, prose_of(widest, template).items[-1].font, self._typesetter
        )
        self._header: CellStack = stack(header, self._typesetter)
        self._contacts = dict(zip(contacts, filled, strict=True))

    def compose(self) -> ComposedPages:
        template = self._template
        first = self._pages.page(0)
        if self._header.block and self._header.block.box.bottom > template.height:
            return ComposedPages([], None, [], _BASICS_TOO_LONG)
        first.marks += [self._under_header(mark) for mark in template.backdrop]
        first.add(self._header.block)
        sections = self._sections()
        self._flow_columns(sections)
        first.texts.sort(key=lambda text: text.tag is not Tag.NAME)  # for programs that read it
        pages = self._pages.pages
        for number, page in enumerate(pages, 1):
            page.marks[:0] = later_backdrop(template) if number > 1 else []
            page.add(self._footer(number, len(pages)))
        photo = template.photo
        photo = photo and replace(photo, box=photo.box.moved(0, self._push(photo.box)))
        defects = (page_defect(p, template, photo if p is first else None) for p in pages)
        is_cramped = any(block.cramped for blocks in sections.values() for _, block in blocks)
        defect = next(filter(None, defects), _CRAMPED if is_cramped else None)
        return ComposedPages(pages, photo, self._warnings, defect)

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

    def _sections(self) -> dict[TemplateColumn, list[_SetSection]]:
        template, main = self._template, main_column(self._template)
        slots_of = map_sections(template, self._resume_sections, self._language, self._rules)
        done: dict[TemplateColumn, list[_SetSection]] = {column: [] for column in slots_of}
        moved = []
        for column, slots in slots_of.items():
            for slot in slots:
                block, is_plain = self._section(slot, column)
                if block.cramped and slot.resume_section and column is not main:
                    moved.append(in_main_column(slot.resume_section, slot.title, template))
                    self._warn(slot, "is moved to the main column")
                elif block:
                    done[column].append((slot.section, block))
                    if is_plain:
                        self._warn(slot, "has a plain layout in the same fonts and colours")
        for slot in moved:
            place = 0 if slot.section.kind == SUMMARY else len(done[main])
            done[main].insert(place, (slot.section, self._section(slot, main)[0]))
        return done

    def _warn(self, slot: SectionSlot, remedy: str) -> None:
        title = slot.title or self._rules.title(slot.section.kind, self._language)
        self._warnings.append(f"“{title}” does not fit its place in the template, so it {remedy}.")

    def _flow_columns(self, sections: dict[TemplateColumn, list[_SetSection]]) -> None:
        ends: list[_ColumnEnd] = []
        pinned: list[RenderedBlock] = []
        for column, blocks in sections.items():
            pinned += [block for section, block in blocks if section.at_foot and section.panel]
            flowing = [each for each in blocks if not (each[0].at_foot and each[0].panel)]
            if strip := _joined(self._in_order(flowing, column), column):
                index, y = self._start(strip, column, ends)
                ends.append(
                    _ColumnEnd(column, *self._pages.flow(RenderedBlock().add(strip, 0, y), index))
                )
        for block in pinned:
            self._pages.pin(block)

    def _in_order(self, blocks: list[_SetSection], column: TemplateColumn) -> list[RenderedBlock]:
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

    def _section(self, slot: SectionSlot, column: TemplateColumn) -> tuple[RenderedBlock, bool]:
        """In the first pattern that holds it, and whether that is a plain one."""
        section, typesetter, block = slot.section, self._typesetter, RenderedBlock()
        if set_heading(section, slot.title, typesetter).cramped:
            section = with_heading_above(section, column)
        if not slot.resume_section:
            rows = contact_rows(self._contacts[slot.section], typesetter)
            block = set_section(section, slot.title, rows, typesetter) if rows else block
            return replace(block, cramped=False), False
        learned = [section, *wider_patterns(section)]
        for pattern in chain(learned, plain_sections(section, column, self._template)):
            rows = entry_rows(pattern, slot.resume_section, self._column_style(column), typesetter)
            block = set_section(pattern, slot.title, rows, typesetter) if rows else block
            if not block.cramped and not has_overlap(block):
                break
        return block, pattern not in learned

    def _column_style(self, column: TemplateColumn) -> ColumnStyle:
        cells = [cell for section in column.sections for cell in section.entry]
        dates = [
            i.text for cell in self._template.cells() for i in cell.items if i.tag is Tag.DATES
        ]
        unnumbered = (c for c in cells if not (c.marker and re.search(r"\d", c.marker.text)))
        bullets = next((cell for cell in unnumbered if Tag.BULLET in cell.tags), None)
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
