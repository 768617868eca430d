"""The cells of a header, or of a section of contacts."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise
from statistics import median

from indexer.cv.icons import icon_for
from indexer.cv.learn.convert.cells import is_label, items_of
from indexer.cv.learn.convert.decorations import Decorations
from indexer.cv.learn.sample import SampleCv, StyledToken, TextSegment, box_of, rows_of, runs_of
from indexer.cv.learn.tag.columns import DetectedColumn
from indexer.cv.model import CONTACTS, Align, Tag, TemplateCell, TemplateItem
from indexer.cv.rules import TaggingRules
from indexer.model.geometry import Box

_ALIGNED = 2.5  # points
_CLEARANCE = 10
_INLINE_GAP = 4.5  # ems between contacts that run on in one line


class HeaderCells:
    def __init__(
        self,
        sample: SampleCv,
        columns: list[DetectedColumn],
        decorations: Decorations,
        rules: TaggingRules,
    ) -> None:
        self._sample, self._columns, self._decorations, self._rules = (
            sample,
            columns,
            decorations,
            rules,
        )

    def of(self, segments: list[TextSegment]) -> tuple[TemplateCell, ...]:
        lines = [line for row in rows_of(segments) for line in self._lines(row)]
        found = [
            (self._items(line, self._column(line[0])), self._column(line[0])) for line in lines
        ]
        boxes = {
            tuple(items): (_extent(items, line), column)
            for (items, column), line in zip(found, lines, strict=True)
            if items
        }
        every = [box for box, _ in boxes.values()]
        cells: list[TemplateCell] = []
        for items, (box, column) in boxes.items():
            others = [each for each in every if each is not box]
            align = self._alignment(box, others, column)
            # In a centred column, a line that was too long stood off the middle.
            off = median(each.box.center_x for each in column.segments) - box.center_x
            if align is column.align is Align.CENTER and abs(off) < 2 * _CLEARANCE:
                box = box.moved(off, 0)
            cell = self._cell(items, box, align, self._limits(box, others, column))
            if cells and _runs_on(cells[-1], cell):
                cells[-1] = _joined(cells[-1], cell)
            else:
                cells.append(cell)
        return tuple(cells)

    def of_section(
        self, segments: list[TextSegment], column: DetectedColumn
    ) -> tuple[TemplateCell, ...]:
        """With the dots or rules that part its contacts, each hung on the one below it."""
        cells = list(self.of(segments))
        for index, (above, cell) in enumerate(pairwise(cells.copy()), 1):
            between = Box(column.left, above.y + above.depth + 1, column.right, cell.y - cell.size)
            first, *rest = cell.items
            marks = self._decorations.dividers(between) if between.height > 0 else ()
            cells[index] = replace(cell, items=(replace(first, marks=first.marks + marks), *rest))
        return tuple(cells)

    def _column(self, segment: TextSegment) -> DetectedColumn:
        return next(
            (column for column in self._columns if segment in column.segments), self._columns[0]
        )

    def _lines(self, row: list[TextSegment]) -> list[list[TextSegment]]:
        lines = [[row[0]]]
        for before, segment in pairwise(row):
            near = segment.box.left - before.box.right < _INLINE_GAP * min(
                segment.size, before.size
            )
            alike = abs(segment.size - before.size) < 2 or Tag.NAME in before.tags & segment.tags
            labelled = is_label(before.text, self._rules)
            apart = self._sample.background(before.box) is not self._sample.background(segment.box)
            if apart or not (labelled or (near and alike)):
                lines.append([])
            lines[-1].append(segment)
        return lines

    def _items(self, line: list[TextSegment], column: DetectedColumn) -> list[TemplateItem]:
        for segment in line:
            self._tag_handle(segment)
        items = items_of([token for segment in line for token in segment.tokens], self._rules)
        items = [
            each for each in items if each.tag in (*CONTACTS, Tag.NAME, Tag.HEADLINE, Tag.LABEL)
        ]
        decorated: list[TemplateItem] = []
        for item in items:
            size = item.font.size
            box = item.box
            marks = self._decorations.frame(box, size)
            if item.tag is not Tag.NAME and item.tag is not Tag.HEADLINE:
                marks += self._decorations.icon(box, size)
                if not marks and item is items[-1]:
                    marks = self._decorations.icon(box, size, after=True)
            item = _with_sign_as_icon(replace(item, marks=marks), self._sample.front)
            marks = item.marks
            label = decorated[-1].text if decorated and decorated[-1].tag is Tag.LABEL else ""
            named = self._rules.found("network", f"{label} {item.text.replace('.', ' ')}")
            network = (named[0] if named else self._decorations.network(marks)) * (
                item.tag is Tag.LINK
            )
            item = replace(item, marks=marks, network=network)
            if decorated:
                taken = item.padding[0] + decorated[-1].padding[1]
                item = replace(item, space=max(item.space - taken, 0.3 * size))
            decorated.append(item)
        return decorated

    def _tag_handle(self, segment: TextSegment) -> None:
        """A bare user name is a link, where the icon before it is a network's."""
        box = segment.box._replace(
            left=segment.box.left - 2.5 * segment.size, right=segment.box.left
        )
        if any(name and box.holds_center_of(m.box) for m, name in self._sample.networks.items()):
            for token in runs_of(segment.tokens)[0]:
                token.suggest(Tag.LINK)

    def _limits(self, box: Box, others: list[Box], column: DetectedColumn) -> tuple[float, float]:
        low, high = column.left, column.right
        beside = [
            s.box for e in self._columns if e is not column for p in e.sections for s in p.segments
        ]
        if column.spanning or all(each.top > box.bottom + box.height / 2 for each in beside):
            margin = min(min(each.left, self._sample.width - each.right) for each in self._columns)
            low, high = min(low, margin), max(high, self._sample.width - margin)
        for tall in (m.box for m in self._sample.marks if m.box.height > self._sample.height / 2):
            if tall.overlap_y(box) > 0 and tall.overlap_x(box) < 0:
                low = max(low, tall.right + _CLEARANCE) if tall.left < box.left else low
                high = min(high, tall.left - _CLEARANCE) if tall.left > box.left else high
        if background := self._sample.background(box):
            low = max(low, background.box.left + _CLEARANCE)
            high = min(high, background.box.right - _CLEARANCE)
        photo = self._sample.photo
        for other in [*others, *([photo.box] if photo else ())]:
            share = 0.5 if other in others else 1
            if other.overlap_y(box) > 0 and other.overlap_x(box) < 0:
                if other.left > box.left:
                    high = min(high, box.right + share * (other.left - box.right) - _CLEARANCE / 2)
                else:
                    low = max(low, box.left - share * (box.left - other.right) + _CLEARANCE / 2)
        return min(low, box.left), max(high, box.right)

    def _alignment(self, box: Box, others: list[Box], column: DetectedColumn) -> Align:
        near = [
            e for e in others if e.overlap_x(box) > 0 and abs(e.width - box.width) > 2 * _ALIGNED
        ]
        middles = (self._sample.width / 2, (column.left + column.right) / 2)
        slack = _ALIGNED + 0.15 * box.height  # letter-spacing leaves a gap after the last letter
        votes = {
            Align.LEFT: 0.5
            + sum(abs(each.left - box.left) < _ALIGNED for each in near)
            + (abs(box.left - column.left) < _ALIGNED and column.align is Align.LEFT),
            Align.CENTER: sum(abs(each.center_x - box.center_x) < slack for each in near)
            + any(abs(box.center_x - middle) < slack for middle in middles),
            Align.RIGHT: sum(abs(each.right - box.right) < _ALIGNED for each in near)
            + (abs(box.right - column.right) < 4 * _ALIGNED and box.left > column.left + 30),
        }
        votes[column.align] += 0.6 * (not column.spanning and column.align is not Align.LEFT)
        if column.align is Align.RIGHT and column.right - box.right < 2 * box.height:
            return Align.RIGHT  # though it leaves room for the icons of its neighbours
        return max(votes, key=lambda align: votes[align])

    @staticmethod
    def _cell(
        items: tuple[TemplateItem, ...], box: Box, align: Align, limits: tuple[float, float]
    ) -> TemplateCell:
        low, high = limits
        first, last = items[0], items[-1]
        left, right = first.x - first.padding[0], last.x + last.width + last.padding[1]
        # Words that have no tag took room too, and the line keeps its own anchor.
        shift, room = {
            Align.LEFT: (0.0, high - left),
            Align.RIGHT: (box.right - right, box.right - low),
            Align.CENTER: (
                box.center_x - (left + right) / 2,
                2 * min(box.center_x - low, high - box.center_x),
            ),
        }[align]
        size = max(item.font.size for item in items)
        moved = tuple(item.moved(shift, 0) for item in items)
        return TemplateCell(moved, room, size * (1.15 if size > 14 else 1.45), align)


def _with_sign_as_icon(item: TemplateItem, page: list[TextSegment]) -> TemplateItem:
    """An "@" typed on a disc is an icon too."""
    signs = [t for segment in page for t in segment.tokens if len(t.text) == 1 and not t.tag]
    for disc in item.marks[:1]:
        if sign := next((each for each in signs if disc.box.holds_center_of(each.box)), None):
            side = 0.28 * disc.box.width
            middle = disc.box.grown(side - disc.box.width / 2)
            icon = replace(
                icon_for(item.tag, middle, sign.font.color), left=disc.left, right=disc.right
            )
            return replace(item, marks=(*item.marks, icon))
    return item


def _extent(items: list[TemplateItem], line: list[TextSegment]) -> Box:
    worded: list[StyledToken] = [
        t for segment in line for t in segment.tokens if t.tag or len(t.text) > 1
    ]
    return Box.around([box_of(worded), *(mark.box for item in items for mark in item.marks)])


def _runs_on(before: TemplateCell, cell: TemplateCell) -> bool:
    """Whether a line of several contacts wraps onto this one."""
    contacts = {*CONTACTS, Tag.LABEL}
    several = (
        sum(item.tag in (Tag.EMAIL, Tag.PHONE, Tag.LINK, Tag.CITY) for item in before.items) > 1
    )
    below = 0 < cell.y - before.y - before.depth < 2.4 * cell.size
    aligned = cell.align is before.align and min(cell.span[1], before.span[1]) > max(
        cell.span[0], before.span[0]
    )
    return several and below and aligned and before.tags | cell.tags <= contacts


def _joined(before: TemplateCell, cell: TemplateCell) -> TemplateCell:
    like = next(b for a, b in reversed(list(pairwise(before.items))) if a.tag is not Tag.LABEL)
    first = replace(cell.items[0], space=like.space, separator=like.separator)
    return replace(
        before,
        items=(*before.items, first, *cell.items[1:]),
        leading=cell.y - before.y - before.depth,
        depth=cell.y - before.y,
    )
