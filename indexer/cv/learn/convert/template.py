"""A tagged sample to a Template."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import pairwise
from statistics import median

from indexer.cv.learn.convert.cells import item_of
from indexer.cv.learn.convert.decorations import Decorations
from indexer.cv.learn.convert.entry_pattern import EntryPatternBuilder
from indexer.cv.learn.convert.header import HeaderCells
from indexer.cv.learn.personal_marks import names_the_owner
from indexer.cv.learn.sample import TextSegment, by_style
from indexer.cv.learn.tag.columns import DetectedColumn, DetectedSection, alignment
from indexer.cv.learn.tag.tagger import TaggedCv
from indexer.cv.model import (
    CONTACT,
    LISTS,
    OTHER,
    Align,
    Anchor,
    Mark,
    MarkRole,
    Tag,
    Template,
    TemplateCell,
    TemplateColumn,
    TemplateItem,
    TemplateSection,
)
from indexer.cv.rules import TaggingRules

_MARGINS = (18.0, 60.0)  # points; a header may start far lower than the text of further pages


def build_template(tagged: TaggedCv, rules: TaggingRules) -> Template:
    return _TemplateBuilder(tagged, rules).template()


class _TemplateBuilder:
    def __init__(self, tagged: TaggedCv, rules: TaggingRules) -> None:
        self._tagged, self._sample, self._rules = tagged, tagged.sample, rules
        self._language = rules.language([p.heading.text for p in tagged.sections if p.heading])
        self._decorations = Decorations(tagged)
        self._personal = HeaderCells(self._sample, tagged.columns, self._decorations, rules)
        self._pattern = EntryPatternBuilder(self._sample, self._decorations, rules, self._leading())

    def template(self) -> Template:
        tagged, sample = self._tagged, self._sample
        headings = {
            section: self._heading(section, column)
            for column in tagged.columns
            for section in column.sections
        }
        header = self._personal.of(tagged.header)
        kept = [column for column in tagged.columns if column.sections or not column.spanning]
        columns = tuple(self._column(column, headings) for column in kept)
        footer = self._footer()
        backdrop = self._decorations.backdrop()
        top, bottom = self._margins(backdrop, footer)
        return Template(
            sample.width,
            sample.height,
            top,
            bottom,
            header,
            columns,
            tuple(_to_the_foot(mark, sample.height - bottom, sample.height) for mark in backdrop),
            sample.photo,
            footer,
            self._language,
        )

    def _leading(self) -> float:
        ratios = [
            (b.y - a.y) / a.size
            for entries in self._tagged.entries.values()
            for entry in entries.found
            for paragraph in entry.paragraphs
            for a, b in pairwise(paragraph.lines)
            if a.size < b.y - a.y < 2 * a.size
        ]
        return median(ratios) if ratios else 1.3

    def _column(
        self, column: DetectedColumn, headings: dict[DetectedSection, TemplateCell | None]
    ) -> TemplateColumn:
        size, page = self._sample.body_size, self._sample.page_of
        gaps = [
            after.heading.y - max(each.y for each in before.segments)
            for before, after in pairwise(column.sections)
            if after.heading and page(after.heading) == page(before.segments[-1])
            if not self._decorations.panel(after)
        ]
        gaps = sorted(gap for gap in gaps if gap > 0)
        gap = gaps[(len(gaps) - 1) // 2] if gaps else 3 * size
        sections = tuple(
            self._section(section, column, headings[section]) for section in column.sections
        )
        top = (
            column.sections[0].segments[0].y
            if column.sections
            else max(s.y for s in column.segments if not page(s)) + gap
        )
        return TemplateColumn(
            column.left, column.right, top % self._sample.height, gap, sections, column.spanning
        )

    def _section(
        self, section: DetectedSection, column: DetectedColumn, heading: TemplateCell | None
    ) -> TemplateSection:
        entries = self._tagged.entries.get(section)
        if section.kind == CONTACT or not entries:
            cells, gap = self._personal.of_section(section.body, column), None
        else:
            cells, gap = (
                self._pattern.cells(section.kind, entries, column),
                self._pattern.gap(entries),
            )
        size, height = self._sample.body_size, self._sample.height
        top = section.segments[0].y
        lead = min((each.y for each in section.body), default=top + 2 * size) - top
        lead = lead - (heading.depth if heading else 0) if lead < 8 * size else 2 * size
        if cells and cells[0].chips and section.body[0].chip is None:
            lead += cells[0].leading / 2
        panel = self._decorations.panel(section)
        up = -(top // height) * height
        return TemplateSection(
            section.kind,
            heading and heading.moved(0, up),
            tuple(cell.moved(0, -(cells[0].y // height) * height) for cell in cells),
            lead,
            gap or size * (1.5 if section.kind in LISTS and len(cells) < 2 else 2.2),
            entries.across if entries else 1,
            entries.pitch if entries else 0,
            tuple(mark.moved(0, up) for mark in panel),
            max(each.y for each in section.segments) - top if panel else 0,
            at_foot=any(mark.box.bottom + up > height - 3 for mark in panel),
        )

    def _heading(self, section: DetectedSection, column: DetectedColumn) -> TemplateCell | None:
        if not (heading := section.heading):
            return None
        styles = by_style(heading.tokens)
        initials = len(styles) == 2 and styles[1][0].glued
        initials = initials and styles[0][0].font.color != styles[1][0].font.color
        items = [item_of(run, Tag.HEADING) for run in (styles if initials else [heading.tokens])]
        case = item_of(heading.tokens, Tag.HEADING).font.case
        items = [replace(item, font=replace(item.font, case=case)) for item in items]
        if section.kind != OTHER and names_the_owner(
            heading.text, self._sample.segments, self._rules
        ):
            items = _retitled(items, self._rules.title(section.kind, self._language))
        marks = self._decorations.of_heading(heading, section.body, column)
        if initials:
            boxed = [m for m in marks if items[0].x < m.box.center_x < items[1].x]
            own = tuple(mark.anchored(Anchor.START, Anchor.END) for mark in boxed)
            items[0] = replace(items[0], marks=own)
            space = items[1].x - items[0].x - items[0].width - items[0].padding[1]
            items[1] = replace(items[1], space=max(0.0, space))
            marks = tuple(mark for mark in marks if mark not in boxed)
        items[-1] = replace(items[-1], marks=marks)
        beside = [
            each.box.left for each in section.body if each.y < items[0].y + 0.9 * heading.size
        ]
        in_gutter = bool(beside) and min(beside) > heading.box.right
        align = self._heading_alignment(heading, column)
        if in_gutter and len(column.sections) == 1 and heading.box.left > 1.5 * _MARGINS[1]:
            align = Align.RIGHT  # alone, it shows no edge; but it stands far from the page's
        high = min(beside) - 8 if in_gutter else column.right
        box = heading.box
        room = {
            Align.RIGHT: box.right
            - (_MARGINS[0] if column.left < 0.35 * column.right else column.left),
            Align.CENTER: 2 * min(box.center_x - column.left, high - box.center_x),
        }.get(align, high - box.left)
        depth = 0 if in_gutter else heading.tokens[-1].baseline - items[0].y
        return TemplateCell(
            tuple(items), max(room, box.width + 1), 1.2 * heading.size, align, max(0, depth)
        )

    def _heading_alignment(self, heading: TextSegment, column: DetectedColumn) -> Align:
        heads = [section.heading for section in column.sections if section.heading]
        if len({round(each.box.width / 4) for each in heads}) > 1:
            return alignment(heads)
        if abs(heading.box.left - column.left) < 3:
            return Align.LEFT
        if abs(heading.box.center_x - (column.left + column.right) / 2) < 8:
            return Align.CENTER
        return Align.RIGHT if abs(heading.box.right - column.right) < 3 else Align.LEFT

    def _footer(self) -> TemplateCell | None:
        """Only one that holds nothing but the name and the page's number."""
        name = re.escape(self._tagged.value(Tag.NAME) or "\0")
        for segment in self._tagged.footer:
            text = re.sub(name, "{name}", segment.text, flags=re.IGNORECASE)
            text = re.sub(
                r"\b\d{1,2}\b", "{pages}", re.sub(r"\b\d{1,2}\b", "{page}", text, count=1)
            )
            rest = re.sub(
                r"\{\w+\}|\b(?:page|of|seite|von|sayfa|strana|od)\b|\W", "", text, flags=re.I
            )
            if "{page}" in text and not rest and segment.y < self._sample.height:
                item = replace(item_of(segment.tokens, Tag.FOOTER), text=text)
                third = int(3 * segment.box.center_x / self._sample.width)
                align = (Align.LEFT, Align.CENTER, Align.RIGHT)[min(third, 2)]
                return TemplateCell((item,), self._sample.width / 2, 1.2 * segment.size, align)
        return None

    def _margins(
        self, backdrop: tuple[Mark, ...], footer: TemplateCell | None
    ) -> tuple[float, float]:
        sample = self._sample
        text = [
            each.box
            for column in self._tagged.columns
            for each in column.segments
            if each.y < sample.height
        ]
        low, high = _MARGINS
        top = min(max(min(box.top for box in text), low), high)
        bottom = min(max(sample.height - max(box.bottom for box in text), low), top)
        feet = [m.box.top for m in backdrop if m.box.top > 0.85 * sample.height]
        feet += [footer.y - footer.size] if footer else []
        return top, max([bottom, *(sample.height - foot + 8 for foot in feet)])


def _retitled(items: list[TemplateItem], title: str) -> list[TemplateItem]:
    """A first item of two holds the initial letters."""
    cut = len(items[0].text) if items[1:] else 0
    return [
        *(replace(i, text=title[:cut]) for i in items[:-1]),
        replace(items[-1], text=title[cut:]),
    ]


def _to_the_foot(mark: Mark, foot: float, height: float) -> Mark:
    """A sidebar or a divider that ended with the sample's text must hold longer text too."""
    box = mark.box
    if mark.role is not MarkRole.REPEAT or box.height < 0.15 * height or box.bottom >= foot + 4:
        return mark
    return mark.fitted(box._replace(bottom=foot + 4))
