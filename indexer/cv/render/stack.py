"""Sets cells one under another, each keeping the distance it had from those above it."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from indexer.cv.model import PROSE, Align, MarkRole, Tag, TemplateCell, TemplateItem
from indexer.cv.render.blocks import RenderedBlock
from indexer.cv.render.typesetting import FieldValue, Typesetter
from indexer.model.page import ASCENT

FilledCell = tuple[TemplateCell, list[FieldValue]]

_CLEARANCE = 4  # points between a line and what stands flush right of it
# In ems. Nearer than this, wrapped text and its neighbour are read as one line, also by programs.
_CLEARANCE_OF_WRAPPED = 1.6


@dataclass(frozen=True, slots=True)
class _Placed:
    cell: TemplateCell
    foot: float | None  # None while nothing at all has been set
    size: float

    @property
    def old_foot(self) -> float:
        return self.cell.y + self.cell.depth


@dataclass(slots=True)
class CellStack:
    block: RenderedBlock = field(default_factory=RenderedBlock)
    _placed: list[_Placed] = field(default_factory=list)

    def growth(self, left: float, right: float, y: float) -> float:
        """How much lower the cells above this stretch end than they did in the sample."""
        above = [e for e in self._above((left, right)) if e.cell.y < y + max(0, -e.cell.depth)]
        feet = [each.foot for each in above if each.foot is not None]
        return max(feet) - max(each.old_foot for each in above) if feet else 0.0

    def add(self, row: list[FilledCell], typesetter: Typesetter) -> None:
        baseline, limit = self._baseline(row), float("inf")
        top = row[0][0].y
        feet = {}
        blocks: list[RenderedBlock] = []
        for cell, values in sorted(row, key=lambda each: -each[0].span[0]):
            left, right = cell.span
            if values:
                y, least = baseline + cell.y - top, left + 2 * cell.size
                block = typesetter.cell(cell, values, y, (left, max(min(right, limit), least)))
                if blocks and block.foot > y + cell.size / 2 and _gives_way(cell):
                    clear = blocks[-1].box.left - _CLEARANCE_OF_WRAPPED * cell.size
                    span = left, max(min(right, limit, clear), least)
                    block = typesetter.cell(cell, values, y, span)
                if cell.align is Align.RIGHT:
                    start = min(text.x for text in block.texts) - values[0].item.padding[0]
                    limit = min(limit, start - _CLEARANCE)
                blocks.append(block)
                feet[cell] = _Placed(cell, block.foot, cell.size)
            else:
                above = [each for each in self._above(cell.span) if each.foot is not None]
                lowest = max(above, key=lambda each: each.foot or 0, default=_Placed(cell, None, 0))
                feet[cell] = replace(lowest, cell=cell)
        for block in reversed(blocks):
            self.block.add(block)
        self._placed += feet.values()

    def _above(self, span: tuple[float, float]) -> list[_Placed]:
        return [
            e
            for e in self._placed
            if min(e.cell.span[1], span[1]) - max(e.cell.span[0], span[0]) > 1
        ]

    def _baseline(self, row: list[FilledCell]) -> float:
        top, wanted = row[0][0].y, []
        for cell, values in row:
            above = self._above(cell.span)
            filled = [each for each in above if each.foot is not None]
            if values and filled:
                lowest = max(filled, key=lambda each: each.foot or 0)
                least = max(0.8 * cell.size + 0.25 * lowest.size, -cell.depth)
                gap = max(cell.y - max(each.old_foot for each in above), least)
                wanted.append((lowest.foot or 0) + gap - (cell.y - top))
            elif values:
                tops = (each.cell.y + ASCENT * (cell.size - each.cell.size) for each in above)
                wanted.append(min([top, *tops]))
        return max(wanted, default=top)


def _gives_way(cell: TemplateCell) -> bool:
    return cell.align in (Align.LEFT, Align.JUSTIFY) and cell.tags != {Tag.DATES}


def stack(cells: list[FilledCell], typesetter: Typesetter) -> CellStack:
    rows: list[list[FilledCell]] = []
    for cell, values in cells:
        last = rows[-1][-1][0] if rows else None
        level = last and abs(cell.y - last.y) < 0.45 * min(cell.size, last.size)
        # What stands in the gutter does not follow prose that was pushed down.
        beside_gutter = last and rows[1:] and cell.tags <= PROSE and last.span[1] < cell.span[0]
        if not level or beside_gutter or cell.depth < 0 or rows[-1][-1][0].depth < 0:
            rows.append([])
        rows[-1].append((cell, values))
    done = CellStack()
    for row in rows:
        done.add(row, typesetter)
    if done.block:
        _stretch(done.block, max(cell.y + cell.depth for cell, _ in cells))
    return done


def row_after(
    cell: TemplateCell, item: TemplateItem, pitch: float, like: TemplateCell | None = None
) -> TemplateCell:
    """A cell that the sample lacks. Its negative depth pushes down all that follows it."""
    like = like or cell
    item = item.moved(0, cell.y + cell.depth + pitch - item.y)
    marker = like.marker if like is not cell else None
    made = replace(like, items=(item,), depth=-pitch, marker=marker, chips="")
    return replace(made, items=(item.moved(like.span[0] - made.span[0], 0),))


def _stretch(block: RenderedBlock, old_foot: float) -> None:
    grown, first = block.foot - old_foot, min(text.y for text in block.texts)
    for index, mark in enumerate(block.marks):
        if mark.role is MarkRole.STRETCH:
            box = mark.box
            top = box.top + grown * (box.top > first and box.height < 4)
            block.marks[index] = mark.fitted(
                box._replace(top=top, bottom=max(top, box.bottom + grown))
            )
