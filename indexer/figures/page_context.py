"""Sorts a page into what a figure may be made of, and what it can never include."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from statistics import median

import cv2
import numpy as np

from indexer.layout.cues import is_wordy
from indexer.layout.lines import turned_lines
from indexer.layout.stacks import stack_lines
from indexer.model.geometry import Box
from indexer.model.layout import Caption, Line
from indexer.model.page import Page, ShapeKind, is_white
from indexer.model.table_region import TableRegion

# Marks closer than this, in points, are one cluster.
_TOUCHING = 1.5
# Shares of the page: a fill this large is its background; running heads stay this near its edge.
_BACKGROUND = 0.8
_HEAD_MARGIN = 0.075
_SIDE_MARGIN = 0.09
# A panel whose area is this much prose is a text box.
_TEXT_BOX_SHARE = 0.25
_PANEL_LABEL = re.compile(r"\(?[a-hA-Hа-е]\)")


@dataclass(slots=True, eq=False)
class Cluster:
    """Marks that touch one another."""

    box: Box
    pictured: float = 0.0  # the area of bitmaps, or of a scan's patches
    freeforms: int = 0
    fills: int = 0
    rules: int = 0
    table: TableRegion | None = None  # one without a caption may be a legend or a panel

    @property
    def is_line(self) -> bool:
        return min(self.box.width, self.box.height) < 4 and not self.freeforms

    def can_enclose(self, captions: list[Box]) -> bool:
        if self.pictured or self.freeforms > 2:
            return True
        return self.fills + self.rules > 3 and not any(map(self.box.holds_center_of, captions))


@dataclass(slots=True)
class FigureContext:
    em: float  # the size of the page's text
    clusters: list[Cluster]
    labels: list[list[Line]] = field(default_factory=list)  # stacks that may be part of a figure
    prose: list[list[Line]] = field(default_factory=list)
    barriers: list[Box] = field(default_factory=list)  # the prose, captions and tables
    enclosed_prose: list[Box] = field(default_factory=list)  # a text box's, or a screenshot's

    def is_clear(self, box: Box, allowed: Box | None = None) -> bool:
        """Whether no barrier lies in `box`, other than those already in `allowed`."""
        return not any(
            barrier.touches(box, -0.25 * self.em)
            and not (allowed and barrier.touches(allowed, -0.25 * self.em))
            for barrier in self.barriers
        )


def build_figure_context(
    page: Page, lines: list[Line], captions: list[Caption], tables: list[TableRegion]
) -> FigureContext:
    in_captions = {line for caption in captions for line in caption.lines}
    stacks = stack_lines([line for line in lines if line not in in_captions])
    long = [line.size for line in lines if len(line.text) > 35 and is_wordy(line, 6)]
    em = median(long or [line.size for line in in_captions] or [10.0])
    typewritten = 2 * sum(line.words[0].monospace for line in lines if line in in_captions) > len(
        in_captions
    )
    prose = [
        stack for stack in stacks if _is_prose(stack, em) and (typewritten or not _is_code(stack))
    ]
    fixed = [caption.box for caption in captions]
    fixed += [Box.around(word.box for word in table.words) for table in tables if table.caption]
    head = _ruled_head(page, lines)
    fixed += [head] if head else []
    clusters = _clusters(page, [line.box for stack in prose for line in stack], fixed, tables)
    clusters = [cluster for cluster in clusters if not _is_page_furniture(cluster.box, page, head)]
    drawings = [cluster.box for cluster in clusters if cluster.can_enclose(fixed)]
    context = FigureContext(
        em, clusters + [Cluster(t.box, table=t) for t in tables if not t.caption], barriers=fixed
    )
    for stack in stacks:
        box = Box.around(line.box for line in stack)
        if any(box.share_inside(drawing) > 0.95 for drawing in drawings):
            context.labels.append(stack)
            context.enclosed_prose += [line.box for line in stack if stack in prose]
        elif stack in prose or _is_running_head(stack, page):
            context.prose.append(stack)
            context.barriers += [line.box for line in stack]
        else:
            context.labels.append(stack)
    turned = turned_lines([word for word in page.words if word.size < 2.5 * em])
    stamped = [
        line for line in turned if len(line.text) > 40 and _is_page_furniture(line.box, page, None)
    ]
    context.labels += [[line] for line in turned if line not in stamped]
    return context


def _is_prose(stack: list[Line], em: float) -> bool:
    if _PANEL_LABEL.match(stack[0].text):
        return False
    full_size = stack[len(stack) // 2].size > 0.88 * em
    wordy = sum(is_wordy(line, 5 if full_size else 8) for line in stack)
    if (
        full_size
        and len(stack) >= 4
        and sum(is_wordy(line, 2) for line in stack) > 0.7 * len(stack)
    ):
        widths = [line.box.width for line in stack]
        return wordy > 0 or median(widths) > 0.9 * max(widths)  # a narrow column beside a picture
    return wordy >= 2 or (full_size and wordy == 1 and (len(stack) > 1 or len(stack[0].text) > 45))


def _is_code(stack: list[Line]) -> bool:
    return all(line.words[-1].monospace for line in stack)


def _ruled_head(page: Page, lines: list[Line]) -> Box | None:
    """The page's first line, where a long rule under it makes it a running head."""
    if not lines or lines[0].box.bottom > 2 * _HEAD_MARGIN * page.height:
        return None
    first = lines[0]
    for rule in page.rules:
        box = rule.box
        under = 0 < box.center_y - first.baseline < first.size and box.width > page.width / 2
        sides = (r.box for r in page.rules if not r.horizontal and r.box.height > 2 * first.size)
        if under and is_wordy(first, 2) and not any(side.touches(box, 2) for side in sides):
            return first.box.union(box)
    return None


def _is_page_furniture(box: Box, page: Page, head: Box | None) -> bool:
    """The running head's rule, or a tab or a boxed page number in the side margin."""
    margin = _SIDE_MARGIN * page.width
    in_margin = box.right < margin or box.left > page.width - margin
    return in_margin or bool(head and box.share_inside(head.grown(3)) > 0.9)


def _is_running_head(stack: list[Line], page: Page) -> bool:
    box = stack[0].box
    if box.top > (1 - _HEAD_MARGIN) * page.height:
        return True
    # A figure at the head of the page has labels up there too, but they are short.
    return box.bottom < _HEAD_MARGIN * page.height * (1.25 if is_wordy(stack[0], 3) else 0.9)


def _clusters(
    page: Page, prose: list[Box], fixed: list[Box], tables: list[TableRegion]
) -> list[Cluster]:
    marks = [Cluster(picture.box, pictured=picture.box.area) for picture in page.pictures]
    for shape in page.shapes:
        if shape.kind is ShapeKind.FREEFORM:
            marks.append(Cluster(shape.box, freeforms=1))
        elif not is_white(shape.fill):
            marks.append(Cluster(shape.box, fills=1))
    marks += [Cluster(rule.box, rules=1) for rule in page.rules]
    ruled = [table.box.grown(3) for table in tables]
    marks = [mark for mark in marks if not _is_backdrop(mark, page, prose, fixed)]
    marks += [Cluster(picture.box, pictured=picture.box.area) for picture in page.text_pictures]
    return _joined([m for m in marks if not any(m.box.share_inside(b) > 0.8 for b in ruled)], page)


def _is_backdrop(mark: Cluster, page: Page, prose: list[Box], fixed: list[Box]) -> bool:
    """A tint or a frame behind text, or the side of a frame that takes in a caption."""
    box = mark.box
    if box.width < 20 and box.height < 20:
        return False
    if mark.rules:
        return box.height > box.width and any(
            box.top < other.top and other.bottom < box.bottom and -box.overlap_x(other) < 25
            for other in fixed
        )
    if mark.fills and box.share_inside(page.box.grown(-2)) < 0.999:
        return True  # a band or sidebar that runs off the page
    if any(other.share_inside(box) > 0.9 for other in fixed) and not mark.pictured:
        return True
    text = sum(line.area for line in prose if box.holds_center_of(line))
    return text > _TEXT_BOX_SHARE * box.area or (
        text > 0 and box.area > _BACKGROUND * page.box.area
    )


def _joined(marks: list[Cluster], page: Page) -> list[Cluster]:
    """Painting the marks finds those that touch in linear time; a map has tens of thousands."""
    if not marks:
        return []
    scale = min(1.0, 1000 / max(page.width, page.height))
    canvas = np.zeros((int(page.height * scale) + 3, int(page.width * scale) + 3), np.uint8)
    boxes = (
        np.array([mark.box for mark in marks]) * scale + np.array([-1, -1, 1, 1]) * _TOUCHING / 2
    )
    corners = np.clip(boxes, 0, np.tile(np.array(canvas.shape[::-1]) - 1, 2)).astype(int).tolist()
    for left, top, right, bottom in corners:
        canvas[top : bottom + 1, left : right + 1] = 1
    labels = cv2.connectedComponents(canvas)[1]
    clusters: dict[int, Cluster] = {}
    for mark, (left, top, _, _) in zip(marks, corners, strict=True):
        cluster = clusters.setdefault(int(labels[top, left]), mark)
        if cluster is not mark:
            cluster.box = cluster.box.union(mark.box)
            cluster.pictured += mark.pictured
            cluster.freeforms += mark.freeforms
            cluster.fills += mark.fills
            cluster.rules += mark.rules
    return list(clusters.values())
