"""Grows a figure from one cluster, taking in its panels and labels until it meets prose."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from indexer.figures.page_context import Cluster, FigureContext
from indexer.model.geometry import Box

# In ems: how far an axis title or a panel's label stands from the drawing.
_LABEL_REACH = 1.6
# What stands level with the drawing and squarely over its caption belongs to it from further off.
_VOUCHED_LABEL_REACH = 8.0


@dataclass(slots=True)
class FigureCandidate:
    box: Box
    clusters: list[Cluster]


def gap(one: Box, other: Box) -> float:
    return max(-one.overlap_x(other), -one.overlap_y(other), 0.0)


def grow(
    seed: Cluster,
    context: FigureContext,
    reach: float,
    belongs: Callable[[Box], bool],
    caption: Box | None = None,
) -> FigureCandidate:
    """`reach` is how far apart the figure's panels may stand, in points."""
    candidate = FigureCandidate(seed.box, [seed])
    clusters = [
        cluster for cluster in context.clusters if cluster is not seed and belongs(cluster.box)
    ]
    labels = [Box.around(line.box for line in stack) for stack in context.labels]
    labels = [box for box in labels if belongs(box)]
    grew = True
    while grew:
        before = candidate.box
        for cluster in sorted(clusters, key=lambda cluster: gap(cluster.box, before)):
            if _take(
                candidate,
                cluster.box,
                _cluster_reach(cluster, candidate.box, reach, context.em),
                context,
            ):
                candidate.clusters.append(cluster)
        taken = set(candidate.clusters)
        clusters = [cluster for cluster in clusters if cluster not in taken]
        labels = [box for box in labels if not _take_label(candidate, box, context, caption)]
        grew = candidate.box != before
    return candidate


def _cluster_reach(cluster: Cluster, figure: Box, reach: float, em: float) -> float:
    if cluster.table and cluster.table.is_complete and cluster.box.overlap_y(figure) <= 0:
        return -1.0  # above or below, it is a table without a caption rather than a panel
    if not cluster.is_line:
        small = max(cluster.box.width, cluster.box.height) < em
        return 2 * _LABEL_REACH * em if small else reach
    # A rule as wide as the column parts the figure from the text; an axis is no wider than it.
    overhang = max(figure.left - cluster.box.left, cluster.box.right - figure.right)
    return -1.0 if overhang > 3 * em and cluster.box.width > figure.width else _LABEL_REACH * em


def _take_label(
    candidate: FigureCandidate, label: Box, context: FigureContext, caption: Box | None
) -> bool:
    figure = candidate.box
    beside = label.overlap_y(figure) > 0.5 * label.height
    under = label.overlap_x(figure) > 0.5 * label.width
    reach = _LABEL_REACH if beside or under else 0.3
    if caption and label.overlap_x(caption) > 0.9 * label.width:
        between = figure.union(caption).holds_center_of(label)
        reach = _VOUCHED_LABEL_REACH if between else reach
    return _take(candidate, label, reach * context.em, context)


def _take(candidate: FigureCandidate, box: Box, reach: float, context: FigureContext) -> bool:
    if gap(box, candidate.box) > reach:
        return False
    grown = candidate.box.union(box)
    if grown != candidate.box and not context.is_clear(grown, allowed=candidate.box):
        return False
    candidate.box = grown
    return True
