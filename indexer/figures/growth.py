"""Grows a figure from one piece, taking in its panels and labels until it meets prose."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from indexer.figures.scene import Piece, Scene
from indexer.model.geometry import Box

# In ems: how far an axis title or a panel's label stands from the drawing.
_LABEL_REACH = 1.6
# What stands level with the drawing and squarely over its caption belongs to it from further off.
_VOUCHED_LABEL_REACH = 8.0


@dataclass(slots=True)
class Growth:
    box: Box
    pieces: list[Piece]


def gap(one: Box, other: Box) -> float:
    return max(-one.overlap_x(other), -one.overlap_y(other), 0.0)


def grow(
    seed: Piece,
    scene: Scene,
    reach: float,
    belongs: Callable[[Box], bool],
    caption: Box | None = None,
) -> Growth:
    """`reach` is how far apart the figure's panels may stand, in points."""
    growth = Growth(seed.box, [seed])
    pieces = [piece for piece in scene.pieces if piece is not seed and belongs(piece.box)]
    labels = [Box.around(line.box for line in stack) for stack in scene.labels]
    labels = [box for box in labels if belongs(box)]
    grew = True
    while grew:
        before = growth.box
        for piece in sorted(pieces, key=lambda piece: gap(piece.box, before)):
            if _take(growth, piece.box, _piece_reach(piece, growth.box, reach, scene.em), scene):
                growth.pieces.append(piece)
        taken = set(growth.pieces)
        pieces = [piece for piece in pieces if piece not in taken]
        labels = [box for box in labels if not _take_label(growth, box, scene, caption)]
        grew = growth.box != before
    return growth


def _piece_reach(piece: Piece, figure: Box, reach: float, em: float) -> float:
    if not piece.is_line:
        small = max(piece.box.width, piece.box.height) < em
        return 2 * _LABEL_REACH * em if small else reach
    # A rule as wide as the column parts the figure from the text; an axis is no wider than it.
    overhang = max(figure.left - piece.box.left, piece.box.right - figure.right)
    return -1.0 if overhang > 3 * em and piece.box.width > figure.width else _LABEL_REACH * em


def _take_label(growth: Growth, label: Box, scene: Scene, caption: Box | None) -> bool:
    figure = growth.box
    beside = label.overlap_y(figure) > 0.5 * label.height
    under = label.overlap_x(figure) > 0.5 * label.width
    reach = _LABEL_REACH if beside or under else 0.3
    if caption and label.overlap_x(caption) > 0.9 * label.width:
        between = figure.union(caption).holds_center_of(label)
        reach = _VOUCHED_LABEL_REACH if between else reach
    return _take(growth, label, reach * scene.em, scene)


def _take(growth: Growth, box: Box, reach: float, scene: Scene) -> bool:
    if gap(box, growth.box) > reach:
        return False
    grown = growth.box.union(box)
    if grown != growth.box and not scene.is_clear(grown, allowed=growth.box):
        return False
    growth.box = grown
    return True
