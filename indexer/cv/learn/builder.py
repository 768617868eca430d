"""A tagged sheet to a Template."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import pairwise
from statistics import median

from indexer.cv.learn.cells import item_of
from indexer.cv.learn.columns import Lane, Part, alignment
from indexer.cv.learn.header import HeaderCells
from indexer.cv.learn.ornaments import Ornaments
from indexer.cv.learn.pattern import Pattern
from indexer.cv.learn.sheet import Segment, by_look
from indexer.cv.learn.tagger import Tagged
from indexer.cv.learn.traces import names_the_owner
from indexer.cv.model import (
    CONTACT,
    LISTS,
    OTHER,
    Align,
    Anchor,
    Cell,
    Column,
    Item,
    Mark,
    Role,
    Section,
    Tag,
    Template,
)
from indexer.cv.rules import Rules

_MARGINS = (18.0, 60.0)  # points; a header may start far lower than the text of further pages


def build_template(tagged: Tagged, rules: Rules) -> Template:
    return _Builder(tagged, rules).template()


class _Builder:
    def __init__(self, tagged: Tagged, rules: Rules) -> None:
        self._tagged, self._sheet, self._rules = tagged, tagged.sheet, rules
        self._language = rules.language([p.heading.text for p in tagged.parts if p.heading])
        self._ornaments = Ornaments(tagged)
        self._personal = HeaderCells(self._sheet, tagged.lanes, self._ornaments, rules)
        self._pattern = Pattern(self._sheet, self._ornaments, rules, self._leading())

    def template(self) -> Template:
        tagged, sheet = self._tagged, self._sheet
        headings = {part: self._heading(part, lane) for lane in tagged.lanes for part in lane.parts}
        header = self._personal.of(tagged.header)
        lanes = [lane for lane in tagged.lanes if lane.parts or not lane.spanning]
        columns = tuple(self._column(lane, headings) for lane in lanes)
        footer = self._footer()
        backdrop = self._ornaments.backdrop()
        top, bottom = self._margins(backdrop, footer)
        return Template(
            sheet.width,
            sheet.height,
            top,
            bottom,
            header,
            columns,
            tuple(_to_the_foot(mark, sheet.height - bottom, sheet.height) for mark in backdrop),
            sheet.photo,
            footer,
            self._language,
        )

    def _leading(self) -> float:
        ratios = [
            (b.y - a.y) / a.size
            for entries in self._tagged.entries.values()
            for entry in entries.found
            for passage in entry.passages
            for a, b in pairwise(passage.lines)
            if a.size < b.y - a.y < 2 * a.size
        ]
        return median(ratios) if ratios else 1.3

    def _column(self, lane: Lane, headings: dict[Part, Cell | None]) -> Column:
        size, page = self._sheet.body_size, self._sheet.page_of
        gaps = [
            after.heading.y - max(each.y for each in before.segments)
            for before, after in pairwise(lane.parts)
            if after.heading and page(after.heading) == page(before.segments[-1])
            if not self._ornaments.panel(after)
        ]
        gaps = sorted(gap for gap in gaps if gap > 0)
        gap = gaps[(len(gaps) - 1) // 2] if gaps else 3 * size
        sections = tuple(self._section(part, lane, headings[part]) for part in lane.parts)
        top = (
            lane.parts[0].segments[0].y
            if lane.parts
            else max(s.y for s in lane.segments if not page(s)) + gap
        )
        return Column(lane.left, lane.right, top % self._sheet.height, gap, sections, lane.spanning)

    def _section(self, part: Part, lane: Lane, heading: Cell | None) -> Section:
        entries = self._tagged.entries.get(part)
        if part.kind == CONTACT or not entries:
            cells, gap = self._personal.of_section(part.body, lane), None
        else:
            cells, gap = self._pattern.cells(part.kind, entries, lane), self._pattern.gap(entries)
        size, height = self._sheet.body_size, self._sheet.height
        top = part.segments[0].y
        lead = min((each.y for each in part.body), default=top + 2 * size) - top
        lead = lead - (heading.depth if heading else 0) if lead < 8 * size else 2 * size
        if cells and cells[0].chips and part.body[0].chip is None:
            lead += cells[0].leading / 2
        panel = self._ornaments.panel(part)
        up = -(top // height) * height
        return Section(
            part.kind,
            heading and heading.moved(0, up),
            tuple(cell.moved(0, -(cells[0].y // height) * height) for cell in cells),
            lead,
            gap or size * (1.5 if part.kind in LISTS and len(cells) < 2 else 2.2),
            entries.across if entries else 1,
            entries.pitch if entries else 0,
            tuple(mark.moved(0, up) for mark in panel),
            max(each.y for each in part.segments) - top if panel else 0,
            at_foot=any(mark.box.bottom + up > height - 3 for mark in panel),
        )

    def _heading(self, part: Part, lane: Lane) -> Cell | None:
        if not (heading := part.heading):
            return None
        looks = by_look(heading.tokens)
        initials = len(looks) == 2 and looks[1][0].glued
        initials = initials and looks[0][0].font.color != looks[1][0].font.color
        items = [item_of(run, Tag.HEADING) for run in (looks if initials else [heading.tokens])]
        case = item_of(heading.tokens, Tag.HEADING).font.case
        items = [replace(item, font=replace(item.font, case=case)) for item in items]
        if part.kind != OTHER and names_the_owner(heading.text, self._sheet.segments, self._rules):
            items = _retitled(items, self._rules.title(part.kind, self._language))
        marks = self._ornaments.of_heading(heading, part.body, lane)
        if initials:
            boxed = [m for m in marks if items[0].x < m.box.center_x < items[1].x]
            own = tuple(mark.anchored(Anchor.START, Anchor.END) for mark in boxed)
            items[0] = replace(items[0], marks=own)
            space = items[1].x - items[0].x - items[0].width - items[0].padding[1]
            items[1] = replace(items[1], space=max(0.0, space))
            marks = tuple(mark for mark in marks if mark not in boxed)
        items[-1] = replace(items[-1], marks=marks)
        beside = [each.box.left for each in part.body if each.y < items[0].y + 0.9 * heading.size]
        in_gutter = bool(beside) and min(beside) > heading.box.right
        align = self._heading_alignment(heading, lane)
        if in_gutter and len(lane.parts) == 1 and heading.box.left > 1.5 * _MARGINS[1]:
            align = Align.RIGHT  # alone, it shows no edge; but it stands far from the page's
        high = min(beside) - 8 if in_gutter else lane.right
        box = heading.box
        room = {
            Align.RIGHT: box.right - (_MARGINS[0] if lane.left < 0.35 * lane.right else lane.left),
            Align.CENTER: 2 * min(box.center_x - lane.left, high - box.center_x),
        }.get(align, high - box.left)
        depth = 0 if in_gutter else heading.tokens[-1].baseline - items[0].y
        return Cell(
            tuple(items), max(room, box.width + 1), 1.2 * heading.size, align, max(0, depth)
        )

    def _heading_alignment(self, heading: Segment, lane: Lane) -> Align:
        heads = [part.heading for part in lane.parts if part.heading]
        if len({round(each.box.width / 4) for each in heads}) > 1:
            return alignment(heads)
        if abs(heading.box.left - lane.left) < 3:
            return Align.LEFT
        if abs(heading.box.center_x - (lane.left + lane.right) / 2) < 8:
            return Align.CENTER
        return Align.RIGHT if abs(heading.box.right - lane.right) < 3 else Align.LEFT

    def _footer(self) -> Cell | None:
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
            if "{page}" in text and not rest and segment.y < self._sheet.height:
                item = replace(item_of(segment.tokens, Tag.FOOTER), text=text)
                third = int(3 * segment.box.center_x / self._sheet.width)
                align = (Align.LEFT, Align.CENTER, Align.RIGHT)[min(third, 2)]
                return Cell((item,), self._sheet.width / 2, 1.2 * segment.size, align)
        return None

    def _margins(self, backdrop: tuple[Mark, ...], footer: Cell | None) -> tuple[float, float]:
        sheet = self._sheet
        text = [
            each.box
            for lane in self._tagged.lanes
            for each in lane.segments
            if each.y < sheet.height
        ]
        low, high = _MARGINS
        top = min(max(min(box.top for box in text), low), high)
        bottom = min(max(sheet.height - max(box.bottom for box in text), low), top)
        feet = [m.box.top for m in backdrop if m.box.top > 0.85 * sheet.height]
        feet += [footer.y - footer.size] if footer else []
        return top, max([bottom, *(sheet.height - foot + 8 for foot in feet)])


def _retitled(items: list[Item], title: str) -> list[Item]:
    """A first item of two holds the initial letters."""
    cut = len(items[0].text) if items[1:] else 0
    return [
        *(replace(i, text=title[:cut]) for i in items[:-1]),
        replace(items[-1], text=title[cut:]),
    ]


def _to_the_foot(mark: Mark, foot: float, height: float) -> Mark:
    """A sidebar or a divider that ended with the sample's text must hold longer text too."""
    box = mark.box
    if mark.role is not Role.REPEAT or box.height < 0.15 * height or box.bottom >= foot + 4:
        return mark
    return mark.fitted(box._replace(bottom=foot + 4))
