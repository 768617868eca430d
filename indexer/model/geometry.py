"""Boxes, and the frame that maps a straightened page back onto the page as shown."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

# Fractions are kept to a ten-thousandth of the page: finer than a pixel at 600 dpi is wide.
FRACTION_DIGITS = 4
STEPS: int = 10**FRACTION_DIGITS
# Shared, since a long document has millions of them.
_FRACTIONS = [step / STEPS for step in range(STEPS + 1)]


class Box(NamedTuple):
    """A rectangle with its origin at the top left."""

    left: float
    top: float
    right: float
    bottom: float

    @staticmethod
    def around(boxes: Iterable[tuple[float, float, float, float]]) -> Box:
        # Spelled out, as this is among the commonest calls and `min` takes three times as long.
        (left, top, right, bottom), *others = boxes
        for x0, y0, x1, y1 in others:
            if x0 < left:
                left = x0
            if y0 < top:
                top = y0
            if x1 > right:
                right = x1
            if y1 > bottom:
                bottom = y1
        return box_from((left, top, right, bottom))

    @staticmethod
    def of_steps(left: int, top: int, right: int, bottom: int) -> Box:
        return box_from((_FRACTIONS[left], _FRACTIONS[top], _FRACTIONS[right], _FRACTIONS[bottom]))

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def area(self) -> float:
        return (self.right - self.left) * (self.bottom - self.top)

    @property
    def center_x(self) -> float:
        return (self.left + self.right) / 2

    @property
    def center_y(self) -> float:
        return (self.top + self.bottom) / 2

    def overlap_x(self, other: Box) -> float:
        """The width shared with `other`; negative for the gap between them."""
        left, right = self.left, self.right
        x0, _, x1, _ = other
        return (right if right < x1 else x1) - (left if left > x0 else x0)

    def overlap_y(self, other: Box) -> float:
        """The height shared with `other`; negative for the gap between them."""
        top, bottom = self.top, self.bottom
        _, y0, _, y1 = other
        return (bottom if bottom < y1 else y1) - (top if top > y0 else y0)

    def touches(self, other: Box, reach: float = 0.0) -> bool:
        return (
            self.left - reach <= other.right
            and other.left - reach <= self.right
            and self.top - reach <= other.bottom
            and other.top - reach <= self.bottom
        )

    def intersection(self, other: Box) -> Box | None:
        if not self.touches(other):
            return None
        (left, top, right, bottom), (x0, y0, x1, y1) = self, other
        return box_from(
            (
                x0 if x0 > left else left,
                y0 if y0 > top else top,
                x1 if x1 < right else right,
                y1 if y1 < bottom else bottom,
            )
        )

    def share_inside(self, other: Box) -> float:
        """How much of this box lies in `other`, from 0 to 1."""
        if self.area <= 0:
            return float(other.holds_center_of(self))
        shared = self.intersection(other)
        return shared.area / self.area if shared else 0.0

    def holds_center_of(self, other: Box) -> bool:
        return (
            self.left <= (other.left + other.right) / 2 <= self.right
            and self.top <= (other.top + other.bottom) / 2 <= self.bottom
        )

    def union(self, other: Box) -> Box:
        (left, top, right, bottom), (x0, y0, x1, y1) = self, other
        return box_from(
            (
                x0 if x0 < left else left,
                y0 if y0 < top else top,
                x1 if x1 > right else right,
                y1 if y1 > bottom else bottom,
            )
        )

    def grown(self, margin: float) -> Box:
        left, top, right, bottom = self
        return box_from((left - margin, top - margin, right + margin, bottom + margin))

    def scaled(self, across: float, down: float | None = None) -> Box:
        down = across if down is None else down
        return Box(self.left * across, self.top * down, self.right * across, self.bottom * down)

    def moved(self, across: float, down: float) -> Box:
        return Box(self.left + across, self.top + down, self.right + across, self.bottom + down)


# As `Box(*sides)` in half the time, for what runs for each word.
box_from: Callable[[tuple[float, float, float, float]], Box] = partial(tuple.__new__, Box)


class Matrix(NamedTuple):
    """An affine map in PDF's notation: x' = a x + c y + e, y' = b x + d y + f."""

    a: float = 1.0
    b: float = 0.0
    c: float = 0.0
    d: float = 1.0
    e: float = 0.0
    f: float = 0.0

    @staticmethod
    def quarter_turns(turns: int, width: float, height: float) -> Matrix:
        """Turns a `width` by `height` page counter-clockwise, keeping its origin top left."""
        return (
            Matrix(),
            Matrix(0, -1, 1, 0, 0, width),
            Matrix(-1, 0, 0, -1, width, height),
            Matrix(0, 1, -1, 0, height, 0),
        )[turns % 4]

    def then(self, other: Matrix) -> Matrix:
        a, b, c, d, e, f = self
        return Matrix(
            a * other.a + b * other.c,
            a * other.b + b * other.d,
            c * other.a + d * other.c,
            c * other.b + d * other.d,
            *other.point(e, f),
        )

    def inverse(self) -> Matrix:
        a, b, c, d, e, f = self
        det = a * d - b * c
        return Matrix(
            d / det, -b / det, -c / det, a / det, (c * f - d * e) / det, (b * e - a * f) / det
        )

    def point(self, x: float, y: float) -> tuple[float, float]:
        return self.a * x + self.c * y + self.e, self.b * x + self.d * y + self.f

    def box(self, box: Box) -> Box:
        """The smallest upright box around the mapped one."""
        a, b, c, d, e, f = self
        left, top, right, bottom = box
        ax0, ax1 = (a * left, a * right) if a >= 0 else (a * right, a * left)
        cy0, cy1 = (c * top, c * bottom) if c >= 0 else (c * bottom, c * top)
        bx0, bx1 = (b * left, b * right) if b >= 0 else (b * right, b * left)
        dy0, dy1 = (d * top, d * bottom) if d >= 0 else (d * bottom, d * top)
        return box_from((ax0 + cy0 + e, bx0 + dy0 + f, ax1 + cy1 + e, bx1 + dy1 + f))


def _projected(box: Box, homography: tuple[float, ...]) -> Box:
    a, b, c, d, e, f, g, h, i = homography
    corners = [(x, y) for x in (box.left, box.right) for y in (box.top, box.bottom)]
    xs = [(a * x + b * y + c) / (g * x + h * y + i) for x, y in corners]
    ys = [(d * x + e * y + f) / (g * x + h * y + i) for x, y in corners]
    return Box(min(xs), min(ys), max(xs), max(ys))


@dataclass(frozen=True, slots=True)
class Frame:
    """Ties the upright, straightened page that we analyse to the page that a viewer shows."""

    page: int
    shown_width: float
    shown_height: float
    to_fractions: Matrix
    # Of a photographed sheet, whose own fractions `to_fractions` then gives: the 3 by 3 matrix,
    # row by row, from those to the photograph's.
    homography: tuple[float, ...] | None = None

    @staticmethod
    def as_shown(page: int, width: float, height: float) -> Frame:
        return Frame(page, width, height, Matrix(1 / width, 0, 0, 1 / height, 0, 0))

    def after(self, change: Matrix) -> Frame:
        """The frame of the page once `change` has been applied to its contents."""
        to_fractions = change.inverse().then(self.to_fractions)
        return replace(self, to_fractions=to_fractions)

    @property
    def turns(self) -> int:
        """The clockwise quarter turns from the analysed page to the page as shown."""
        across, down = (
            self.to_fractions.a * self.shown_width,
            self.to_fractions.b * self.shown_height,
        )
        return round(math.atan2(down, across) / (math.pi / 2)) % 4

    def upright(self, box: Box) -> Box:
        """`box` in fractions of the page, held so that its text can be read."""
        return Matrix.quarter_turns(self.turns, 1, 1).box(self.shown(box))

    def shown(self, box: Box) -> Box:
        """`box` in fractions of the page as shown, never outside it."""
        return Box.of_steps(*self.steps(box))

    def steps(self, box: Box) -> tuple[int, int, int, int]:
        """`shown`, in whole steps."""
        a, b, c, d, e, f = self.to_fractions
        if self.homography:
            left, top, right, bottom = _projected(self.to_fractions.box(box), self.homography)
        elif b or c or a < 0 or d < 0:
            left, top, right, bottom = self.to_fractions.box(box)
        else:
            left, top, right, bottom = box
            left, top, right, bottom = a * left + e, d * top + f, a * right + e, d * bottom + f
        return (
            0 if left <= 0 else STEPS if left >= 1 else int(left * STEPS + 0.5),
            0 if top <= 0 else STEPS if top >= 1 else int(top * STEPS + 0.5),
            0 if right <= 0 else STEPS if right >= 1 else int(right * STEPS + 0.5),
            0 if bottom <= 0 else STEPS if bottom >= 1 else int(bottom * STEPS + 0.5),
        )
