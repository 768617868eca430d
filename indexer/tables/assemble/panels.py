"""Joins the panels of one table: grids that share a caption, like (a) and (b).

Their rows have nothing to do with each other, so each panel keeps its own rows and columns.
"""

from __future__ import annotations

import re
from dataclasses import replace

from indexer.model.table_region import TableRegion
from indexer.tables.assemble.captions_and_notes import caption_distance
from indexer.tables.common.page_context import PageContext

WIDEST_GAP = 4.0  # ems between two panels, one above the other
UNDER_CAPTION = 0.2  # the share of a panel that a shared caption reaches over

_PANEL_LABEL = re.compile(r"\([a-h]\)|Panel [A-H]\b")


def join_panels(context: PageContext, regions: list[TableRegion]) -> list[TableRegion]:
    """`regions`, in reading order, have their captions."""
    tables: list[TableRegion] = []
    for region in regions:
        if tables and _are_panels(context, tables[-1], region):
            tables[-1] = _joined(tables[-1], region)
        else:
            tables.append(region)
    if len(tables) < len(regions):
        return join_panels(context, tables)  # a caption below reaches one panel further each time
    return tables


def _are_panels(context: PageContext, first: TableRegion, second: TableRegion) -> bool:
    caption = first.caption or second.caption
    if caption is None or (first.caption and second.caption):
        return False
    both = first.box.union(second.box)
    if first.box.overlap_y(second.box) > 0:
        shared = all(
            caption.box.overlap_x(r.box) > UNDER_CAPTION * r.box.width for r in (first, second)
        )
        return shared and caption_distance(context, caption, both) is not None
    if first.box.overlap_x(second.box) <= 0 or both.holds_center_of(caption.box):
        return False
    if second.box.top - first.box.bottom > WIDEST_GAP * caption.lines[0].size:
        return False
    parting = context.phrases_over(both._replace(top=first.box.bottom, bottom=second.box.top))
    if parting:
        return bool(_PANEL_LABEL.match(parting[0].text))
    return caption is second.caption


def _joined(first: TableRegion, second: TableRegion) -> TableRegion:
    panels = (first, second)
    depths = [max((c.rows.stop for c in p.cells if c.header), default=0) for p in panels]
    cells, next_row, next_col = [], max(depths), 0
    for panel, depth in zip(panels, depths, strict=True):
        for cell in panel.cells:
            row = cell.row if cell.header else cell.row - depth + next_row
            cells.append(replace(cell, row=row, col=cell.col + next_col))
        next_row += max(cell.rows.stop for cell in panel.cells) - depth
        next_col += panel.column_count
    return replace(
        first,
        box=first.box.union(second.box),
        cells=sorted(cells, key=lambda cell: (cell.row, cell.col)),
        column_edges=first.column_edges + second.column_edges[1:],
        caption=first.caption or second.caption,
        fillers=first.fillers + second.fillers,
    )
