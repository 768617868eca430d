"""Sorts a PDF's vector paths into rules and shapes. Both PDF readers end here."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import pairwise

from indexer.model.geometry import Box
from indexer.model.page import Colour, Picture, RuleLine, Shape, ShapeKind, is_white

Point = tuple[float, float]

# In points. The heaviest table rules are 3 thick; a bar thicker than that is a band.
MAX_RULE_THICKNESS = 3.2
# A line may be off the axis by a rounding error.
_AXIS_TOLERANCE = 0.6
# A frame with round corners has four curves of three points each.
_ROUNDED_CORNER_POINTS = 12
# An outlined T or E keeps to the axes as a frame does, but is small and has more corners.
_LARGEST_LETTER = 45
# Pieces of one shade meet to within this many points. Rules are drawn darker than a tint.
_SEAM = 0.3
_DARKEST_TINT = 128


@dataclass(slots=True)
class Subpath:
    points: list[Point]
    curve_points: int = 0


@dataclass(slots=True)
class Graphics:
    rules: list[RuleLine] = field(default_factory=list)
    shapes: list[Shape] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)

    def add_picture(self, box: Box, clip: Box) -> None:
        shown = box.intersection(clip)
        if shown is None:
            return
        if min(shown.width, shown.height) <= 1 and max(shown.width, shown.height) > 10:
            self.rules.append(RuleLine(shown))  # some producers draw rules as stretched pixels
        elif shown.area > 0:
            self.pictures.append(Picture(shown))

    def add_freeform(self, box: Box, fill: Colour | None, clip: Box) -> None:
        if shown := box.intersection(clip):
            self.shapes.append(Shape(shown, ShapeKind.FREEFORM, fill))

    def add_path(
        self, subpaths: list[Subpath], fill: Colour | None, stroke: Colour | None, clip: Box
    ) -> None:
        freeform = []
        for subpath in subpaths:
            if len(subpath.points) < 2:
                continue
            xs, ys = zip(*subpath.points, strict=True)
            box = Box(min(xs), min(ys), max(xs), max(ys))
            thickness, length = sorted((box.width, box.height))
            thin, long = thickness <= MAX_RULE_THICKNESS, length > 3 * MAX_RULE_THICKNESS
            long_sided = length > _LARGEST_LETTER
            edges = _straight_edges(subpath, box)
            if thin and stroke in (None, fill) and self._extends_shade(box, fill):
                self.shapes.append(Shape(box, ShapeKind.RECTANGLE, fill))
            elif thin and (long or edges):
                if fill or stroke:
                    self._add_rule(box, stroke or fill, clip)
            elif edges is None or (fill and len(edges) > 4 and not long_sided):
                freeform.append(box)
            else:
                if fill and (shown := box.intersection(clip)):
                    self.shapes.append(Shape(shown, ShapeKind.RECTANGLE, fill))
                if stroke and stroke != fill:
                    for edge in edges:
                        self._add_rule(edge, stroke, clip)
        if freeform and not (is_white(fill) and is_white(stroke)):
            self.add_freeform(Box.around(freeform), fill, clip)

    def _extends_shade(self, box: Box, fill: Colour | None) -> bool:
        """A narrow spacing cell is painted straight after its neighbour, and shows no line."""
        if not fill or min(fill) < _DARKEST_TINT or not self.shapes or box.width >= box.height:
            return False
        last = self.shapes[-1]
        seams = (box.left - last.box.right, box.top - last.box.top, box.bottom - last.box.bottom)
        return last.fill == fill and max(map(abs, seams)) < _SEAM

    def _add_rule(self, box: Box, colour: Colour | None, clip: Box) -> None:
        shown = box.intersection(clip.grown(_AXIS_TOLERANCE))
        if shown is None or max(shown.width, shown.height) == 0:
            return
        # A white line shows only on a tint, where it parts shaded cells.
        if not is_white(colour) or any(
            not is_white(shape.fill) and shape.box.touches(shown, 1) for shape in self.shapes[-200:]
        ):
            self.rules.append(RuleLine(shown))


def _straight_edges(subpath: Subpath, box: Box) -> list[Box] | None:
    """The edges of a path that keeps to the axes, round corners aside; None for any other."""
    edges, slanted = [], 0
    for (x0, y0), (x1, y1) in pairwise(subpath.points):
        if abs(x1 - x0) > _AXIS_TOLERANCE and abs(y1 - y0) > _AXIS_TOLERANCE:
            slanted += 1
        elif (x0, y0) != (x1, y1):
            edges.append(Box(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)))
    if not subpath.curve_points:
        return None if slanted else edges
    if subpath.curve_points != _ROUNDED_CORNER_POINTS:
        return None
    sides = [e for e in edges if e.width > 0.6 * box.width or e.height > 0.6 * box.height]
    return sides if len(sides) == 4 else None
