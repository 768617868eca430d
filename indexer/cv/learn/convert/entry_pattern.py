"""The pattern that a section's entries repeat, taken from its fullest entry."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from itertools import pairwise
from statistics import median

from indexer.cv.learn.convert.cells import item_of, items_of
from indexer.cv.learn.convert.decorations import Decorations, beside_entry, meter
from indexer.cv.learn.sample import SampleCv, StyledToken, box_of, rows_of
from indexer.cv.learn.tag.columns import DetectedColumn, alignment
from indexer.cv.learn.tag.entries import SectionEntries
from indexer.cv.learn.tag.fields import DetectedEntry, EntryParagraph
from indexer.cv.model import LISTS, Align, Anchor, Mark, Tag, TemplateCell, TemplateItem
from indexer.cv.rules import TaggingRules
from indexer.model.geometry import Box

_CLEARANCE = 8  # points between cells of one row
_ASIDE_SHARE = 0.45  # of the width, for what stands flush right
_WITH_ICON = (Tag.DATES, Tag.PLACE, Tag.LINK)


class EntryPatternBuilder:
    def __init__(
        self, sample: SampleCv, decorations: Decorations, rules: TaggingRules, leading: float
    ) -> None:
        self._sample, self._decorations, self._rules = sample, decorations, rules
        self._leading = leading  # in ems, for text that does not wrap in the sample

    def cells(
        self, kind: str, entries: SectionEntries, column: DetectedColumn
    ) -> tuple[TemplateCell, ...]:
        if not entries.found:
            return ()
        entry = self._fullest(kind, entries.found)
        cells: list[TemplateCell] = []
        for paragraph in entry.paragraphs:
            taken = {tag for cell in cells for tag in cell.tags}
            if cell := self._cell(paragraph, taken, entry, entries, column):
                cells.append(cell)
            else:
                _fold_in(paragraph, cells)
        if kind in LISTS and cells[1:]:
            cells = [cell for cell in cells if cell.tags != {Tag.TEXT}]
        if kind == "profiles" and column.align is Align.LEFT and cells[1:]:
            # Its networks' logos are not kept, so their room is given back.
            cells[0] = cells[0].moved(min(0, max(-25, cells[1].span[0] - cells[0].span[0])), 0)
        cells = self._with_marks(cells, kind, entry, entries, column) if cells else []
        return tuple(cell.moved(-entry.shift, 0) for cell in cells)

    def gap(self, entries: SectionEntries) -> float | None:
        gaps = []
        for before, entry in pairwise(e for e in entries.found if not e.shift):
            row = [e for e in entries.found if abs(e.paragraphs[0].y - before.paragraphs[0].y) < 3]
            foot = max(p.lines[-1].y for each in row for p in each.paragraphs)
            top = entry.paragraphs[0].y
            if foot < top and foot // self._sample.height == top // self._sample.height:
                gaps.append(top - foot)
        return sorted(gaps)[(len(gaps) - 1) // 2] if gaps else None

    def _fullest(self, kind: str, found: list[DetectedEntry]) -> DetectedEntry:
        page = self._sample.page_of
        whole = [
            e for e in found if page(e.paragraphs[0].lines[0]) == page(e.paragraphs[-1].lines[-1])
        ]
        if not whole:
            first = page(found[0].paragraphs[0].lines[0])
            kept = [
                EntryParagraph([s for s in p.lines if page(s) == first], p.gutter, p.aside)
                for p in found[0].paragraphs
            ]
            return DetectedEntry(
                [paragraph for paragraph in kept if paragraph.lines], found[0].shift
            )
        if kind in LISTS:
            counts = Counter(frozenset(entry.tags) for entry in whole)
            return max(whole, key=lambda e: (e.tags != {Tag.TEXT}, counts[frozenset(e.tags)]))
        return max(whole, key=lambda entry: len(entry.tags - {Tag.LINK, Tag.LEVEL}))

    def _cell(
        self,
        paragraph: EntryParagraph,
        taken: set[Tag],
        entry: DetectedEntry,
        entries: SectionEntries,
        column: DetectedColumn,
    ) -> TemplateCell | None:
        right = entries.right + entry.shift
        if paragraph.lines[0].chip and paragraph.tokens[0].tag is Tag.KEYWORDS:
            return None if Tag.KEYWORDS in taken else self._chips(paragraph, right, column)
        items: list[TemplateItem] = []
        for item in items_of(paragraph.tokens, self._rules):
            unfit = item.tag is Tag.TEXT and not _could_hold_prose(paragraph)
            if item.tag not in taken | {each.tag for each in items} and not unfit:
                items.append(self._with_icon(item, items))
        if not items:
            return None
        # A paragraph's first line may be indented, and an item may have lost those before it.
        indent = items[0].x - min(line.box.left for line in paragraph.lines)
        is_main = column.align is Align.LEFT and not paragraph.aside and not paragraph.gutter
        goes_left = is_main and (
            items[0].tag is Tag.TEXT or items[0].x > paragraph.tokens[0].box.right
        )
        items[0] = items[0].moved(-indent * goes_left, paragraph.y - items[0].y)
        steps = [b[0].y - a[0].y for a, b in pairwise(rows_of(paragraph.lines))]
        size = max(item.font.size for item in items)
        align, room = _place(paragraph, items[0].x - items[0].padding[0], entry, entries, column)
        leading = median(steps) if steps else self._leading_like(paragraph, entries, size)
        if align is not Align.LEFT and align is not Align.JUSTIFY:
            items = _on_anchor(items, paragraph, align)
        marker = _marker(paragraph) if align in (Align.LEFT, Align.JUSTIFY) else None
        depth = paragraph.lines[-1].y - paragraph.y
        cell = TemplateCell(tuple(items), max(room, 2 * size), leading, align, depth, marker=marker)
        return replace(cell, spacing=_spacing(entry, leading)) if Tag.BULLET in cell.tags else cell

    def _with_icon(self, item: TemplateItem, before: list[TemplateItem]) -> TemplateItem:
        size = item.font.size
        box = item.box
        if item.tag not in _WITH_ICON:
            return item
        marks = self._decorations.frame(box, size / 2) or self._decorations.icon(box, size)
        item = replace(item, marks=marks)
        return replace(item, space=max(item.space - item.padding[0], 0.3 * size * bool(before)))

    def _leading_like(
        self, paragraph: EntryParagraph, entries: SectionEntries, size: float
    ) -> float:
        steps = [
            b.y - a.y
            for entry in entries.found
            for other in entry.paragraphs
            for a, b in pairwise(other.lines)
            if a.main.style == paragraph.lines[0].main.style and size < b.y - a.y < 2 * size
        ]
        return median(steps) if steps else size * min(self._leading, 1.3 if size > 12 else 2)

    def _chips(
        self, paragraph: EntryParagraph, right: float, column: DetectedColumn
    ) -> TemplateCell:
        rows = rows_of(paragraph.lines)
        first = rows[0][0]
        frames = [each.chip.box for each in paragraph.lines if each.chip]
        marks = self._decorations.within(frames[0])
        alike = [
            m
            for m in marks
            if m.box.share_inside(frames[0].grown(2)) > 0.9 and m.box.area > frames[0].area / 2
        ]
        item = replace(
            item_of(first.tokens, Tag.KEYWORDS),
            marks=tuple(mark.anchored(Anchor.START, Anchor.END) for mark in alike),
            space=max(2, frames[1].left - frames[0].right) if rows[0][1:] else 4,
        )
        fixed = len(frames) > 2 and len({round(frame.width / 2) for frame in frames}) == 1
        if fixed:
            item = replace(item, x=frames[0].left + 3, width=frames[0].width - 6)
        leading = rows[1][0].y - first.y if rows[1:] else frames[0].height + 4
        depth, room = rows[-1][0].y - first.y, right - frames[0].left
        if column.align is not Align.LEFT:
            item, room = item.moved(column.left - frames[0].left, 0), column.right - column.left
        return TemplateCell(
            (item,), room, leading, depth=depth, chips="fixed" if fixed else "fitted"
        )

    def _with_marks(
        self,
        cells: list[TemplateCell],
        kind: str,
        entry: DetectedEntry,
        entries: SectionEntries,
        column: DetectedColumn,
    ) -> list[TemplateCell]:
        main = [each for each in entry.paragraphs if not each.gutter] or entry.paragraphs
        text = box_of(token for paragraph in main for token in paragraph.tokens)
        size, top = main[0].size, min(each.lines[0].box.top for each in entry.paragraphs)
        later = [
            s.box.top
            for s in column.segments
            if s.box.top > text.bottom - 1 and s.box.overlap_x(text) > 0
        ]
        bottom = min([text.bottom + 2.5 * size, *later])
        left = entries.left + entry.shift if not entry.shift else text.left
        region = Box(left - 20, top - 0.3 * size, entries.right + entry.shift + 5, bottom)
        chips = [line.chip.box.grown(2) for p in entry.paragraphs for line in p.lines if line.chip]
        marks = [
            mark
            for mark in self._decorations.within(region)
            if not any(mark.box.share_inside(chip) > 0.9 for chip in chips)
        ]
        shown = meter([m for m in marks if m.box.right > text.left], size) if kind in LISTS else []
        own = shown or (beside_entry(marks, text, region) if kind != "profiles" else [])
        index = next(
            (
                i
                for i, cell in enumerate(cells)
                if cell.y >= main[0].y - 0.1 and not cell.chips and cell.items[0].x >= text.left - 1
            ),
            None,
        )
        if index is None or not own:
            return cells
        first, *rest = cells[index].items
        cells[index] = replace(
            cells[index], items=(replace(first, marks=(*first.marks, *own)), *rest)
        )
        return [_clear_of(cell, shown) for cell in cells]


def _could_hold_prose(paragraph: EntryParagraph) -> bool:
    """A few words beside a title, or in bold, are no model for a paragraph."""
    alone = paragraph.lines[0].tags == {Tag.TEXT} and paragraph.lines[0].main.font.weight <= 500
    return (alone or paragraph.is_prose) and not paragraph.aside and not paragraph.gutter


def _fold_in(paragraph: EntryParagraph, cells: list[TemplateCell]) -> None:
    """Further bullets only add to the depth of the first."""
    left = paragraph.lines[0].box.left
    above = [
        i for i, c in enumerate(cells) if c.y < paragraph.y and c.span[0] - 15 < left < c.span[1]
    ]
    if above and not paragraph.aside:
        cell = cells[above[-1]]
        cells[above[-1]] = replace(cell, depth=max(cell.depth, paragraph.lines[-1].y - cell.y))


def _place(
    paragraph: EntryParagraph,
    left: float,
    entry: DetectedEntry,
    entries: SectionEntries,
    column: DetectedColumn,
) -> tuple[Align, float]:
    """A paragraph's alignment and room."""
    box, right = box_of(paragraph.tokens), entries.right + entry.shift
    every = [each for found in entries.found for each in found.paragraphs]
    if column.align is Align.RIGHT:
        return column.align, box.right - column.left
    if column.align is Align.CENTER:
        return column.align, 2 * min(box.center_x - column.left, column.right - box.center_x)
    if paragraph.aside:
        widest = max(line.box.width + 1 for each in every if each.aside for line in each.lines)
        return Align.RIGHT, max(widest, _ASIDE_SHARE * (entries.right - entries.left))
    if paragraph.gutter:
        lines = [line for each in every if each.gutter for line in each.lines]
        edge = min((p.lines[0].box.left for p in entry.paragraphs if not p.gutter), default=right)
        ending = sum(abs(line.box.right - box.right) < 1.5 for line in lines)
        flush = ending > 0.6 * len(lines) and left > column.left + 3
        if flush or alignment(lines) is Align.RIGHT:
            return Align.RIGHT, box.right - column.left + 2
        return Align.LEFT, edge - left - _CLEARANCE / 2
    level = [
        p
        for p in entry.paragraphs
        if abs(p.y - paragraph.y) < p.size / 2 and p.lines[0].box.left > left + 1
    ]
    right = min(
        [
            right,
            *(
                p.lines[0].box.left - _CLEARANCE
                for p in level
                if not p.aside and p is not paragraph
            ),
        ]
    )
    tag = paragraph.tokens[0].tag
    wrapped = [line for p in every if p.tokens[0].tag is tag for line in p.lines[:-1]]
    ends = list({line.text: line.box.right for line in wrapped}.values())
    if ends and any(each.aside for each in level) and tag in (Tag.BULLET, Tag.TEXT):
        right = max(ends)
    justified = len(ends) > 1 and sum(max(ends) - end < 0.8 for end in ends) > 0.8 * len(ends)
    return Align.JUSTIFY if justified else Align.LEFT, right - left


def _on_anchor(
    items: list[TemplateItem], paragraph: EntryParagraph, align: Align
) -> list[TemplateItem]:
    """Keeps the line's right or its middle, though some of its words have no item."""
    line = [item for item in items if abs(item.y - items[0].y) < item.font.size / 2]
    box = paragraph.lines[0].box
    shift = box.right - line[-1].x - line[-1].width
    if align is Align.CENTER:
        shift = (shift + box.left - line[0].x) / 2
    return [item.moved(shift, 0) for item in items]


def _marker(paragraph: EntryParagraph) -> TemplateItem | None:
    line = paragraph.lines[0]
    if isinstance(line.marker, StyledToken):
        return item_of([line.marker], Tag.MARKER)
    if isinstance(line.marker, Mark):
        box = line.marker.box
        return TemplateItem(
            Tag.MARKER, "", line.main.font, box.left, line.y, box.width, marks=(line.marker,)
        )
    return None


def _spacing(entry: DetectedEntry, leading: float) -> float:
    bullets = [each for each in entry.paragraphs if each.tokens[0].tag is Tag.BULLET]
    steps = [b.y - a.lines[-1].y for a, b in pairwise(bullets)]
    return min(max(-0.15 * leading, min(steps) - leading), leading) if steps else 0.0


def _clear_of(cell: TemplateCell, shown: list[Mark]) -> TemplateCell:
    """A skill's name ends where its meter starts."""
    beside = [m.box.left for m in shown if cell.y - cell.size < m.box.center_y < cell.y + 1]
    if not beside or cell.align is not Align.LEFT or min(beside) < cell.span[0] + 2 * cell.size:
        return cell
    return replace(cell, room=min(cell.room, min(beside) - cell.span[0] - 2))
