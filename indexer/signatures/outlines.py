"""Finds the ellipses and rectangles that are drawn in a picture, however worn or written over."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from typing import TYPE_CHECKING

import cv2
import numpy as np
from numpy.typing import NDArray

from indexer.scan.ink import ConnectedComponents

if TYPE_CHECKING:
    from indexer.model.page import Pixels

Points = NDArray[np.complex128]  # x + iy, so that turning is multiplying

# In points: the frames of rubber stamps, from a small "PAID" to a notary's seal.
_SHORTER_SIDE, _LONGER_SIDE = (22, 150), (40, 220)
_FLATTEST_ELLIPSE = 0.45
# A piece of a frame is longer than a letter.
_SHORTEST_ARC = 12
# Of an outline, this much has ink that runs along it. Wear and crossing print take the rest.
_LEAST_INKED = 0.65
_LEAST_INKED_SIDE = 0.35
_CORNER = 0.08  # of a rectangle's side, which may be rounded off
# The cosine of twice the angle between the ink and the outline: 27 degrees.
_ALONG = 0.6
_POINTS = 96  # on an outline
# Where a fifth of the long strokes is one ring, twelve of so many triples of points lie on it.
_TRIPLES = 1500
_REFINED = 10
_SIDES = 9  # that are tried in each direction


class OutlineFinder:
    """Outlines are sought in the ink that is `free`, and confirmed by all of it."""

    def __init__(self, gray: Pixels, ink: Pixels, free: Pixels, scale: float) -> None:
        self._scale = scale  # pixels a point
        smooth = cv2.GaussianBlur(gray.astype(np.float32), (0, 0), 0.7)
        slope = (cv2.Sobel(smooth, -1, 1, 0) + 1j * cv2.Sobel(smooth, -1, 0, 1)) ** 2
        # The structure tensor: squared, the slopes on both sides of a line agree.
        real, imaginary, size = (
            cv2.GaussianBlur(each, (0, 0), 1.3) for each in (slope.real, slope.imag, abs(slope))
        )
        near_ink = np.asarray(cv2.dilate(ink, np.ones((3, 3), np.uint8)), np.uint8)
        self._across = np.pad(((real + 1j * imaginary) / (size + 1) * near_ink)[1:-1, 1:-1], 1)
        pieces = ConnectedComponents.of(near_ink & free)
        long = pieces.mask(np.hypot(pieces.width, pieces.height) > _SHORTEST_ARC * scale)
        rows, columns = np.nonzero(long & (ink > 0) & (abs(self._across) > _ALONG))
        self._points = columns + 1j * rows
        self._normals = np.exp(0.5j * np.angle(self._across[rows, columns]))

    def outlines(self) -> list[Points]:
        """Each as points around it. One outline may be given several times."""
        return [*self._ellipses(), *self._rectangles()] if len(self._points) > _POINTS else []

    def _ellipses(self) -> Iterator[Points]:
        """By random sample consensus: three points with their directions give a conic."""
        chosen = np.random.default_rng(0).integers(len(self._points), size=(_TRIPLES, 3))
        guesses = self._sized(_conics_through(self._points[chosen], self._normals[chosen]))
        guesses = guesses[np.argsort(-self._inked(guesses).mean(axis=1))[: 20 * _REFINED]]
        for _ in range(_REFINED):
            if not len(guesses):
                return
            outline, guesses = guesses[0], guesses[1:]
            for reach in (4, 3, 2, 1.2):
                outline = self._refitted(outline, reach * self._scale)
            if len(self._sized(outline[None])) and self._inked(outline).mean() >= _LEAST_INKED:
                yield outline
                # The other ring of a pair comes next, rather than this one again.
                apart = abs(guesses[:, ::4, None] - outline).min(axis=2)
                guesses = guesses[np.median(apart, axis=1) > 2 * self._scale]

    def _sized(self, ellipses: Points) -> Points:
        radii = abs(ellipses - ellipses.mean(axis=1, keepdims=True))
        shorter, longer = 2 * radii.min(axis=1), 2 * radii.max(axis=1)
        fitting = self._fits(shorter, longer) & (shorter > _FLATTEST_ELLIPSE * longer)
        return np.asarray(ellipses[fitting])

    def _refitted(self, outline: Points, reach: float) -> Points:
        normals = _normals(outline)
        steps = np.linspace(-reach, reach, 9)[:, None]
        tried = outline + steps * normals
        is_on = self._runs_along(tried, normals)
        if (found := is_on.any(axis=0)).sum() < _POINTS / 4:
            return outline
        points: Points = (tried * is_on).sum(axis=0)[found] / is_on.sum(axis=0)[found]
        middle, (width, height), degrees = cv2.fitEllipse(as_pairs(points).astype(np.float32))
        turn = np.exp(1j * np.radians(degrees))
        return _ellipse(complex(*middle), turn * width / 2, 1j * turn * height / 2)

    def _rectangles(self) -> Iterator[Points]:
        """Its sides are among the fullest lines, at the tilt where the lines are fullest."""
        turn = max(np.exp(1j * np.radians(np.arange(-45, 45, 0.5))), key=self._sharpness)
        xs, ys = (_peaks(*self._profile(each)) for each in (turn, 1j * turn))
        steps = np.linspace(_CORNER, 1 - _CORNER, _POINTS // 4)
        across, down = (np.array([*combinations(each, 2)]).reshape(-1, 2) for each in (xs, ys))
        corners = (across[:, None, [0, 1, 1, 0]] + 1j * down[:, [0, 0, 1, 1]]).reshape(-1, 4)
        sides = np.roll(corners, -1, axis=1) - corners
        outlines = turn * (corners[..., None] + sides[..., None] * steps).reshape(-1, _POINTS)
        fitting = self._fits(abs(sides).min(axis=1), abs(sides).max(axis=1))
        outlines = outlines[fitting]
        inked = self._inked(outlines).reshape(-1, 4, len(steps)).mean(axis=2)
        is_whole = (inked.mean(axis=1) >= _LEAST_INKED) & (inked.min(axis=1) >= _LEAST_INKED_SIDE)
        # Lines of print make further rectangles with the frame's sides.
        areas = abs(sides[:, 0] * sides[:, 1])[fitting]
        yield from outlines[is_whole][np.argsort(-(areas * inked.mean(axis=1) ** 4)[is_whole])[:1]]

    def _sharpness(self, turn: complex) -> float:
        return sum(float(np.square(self._profile(each)[0]).sum()) for each in (turn, 1j * turn))

    def _profile(self, normal: complex) -> tuple[NDArray[np.intp], int]:
        """How much ink runs along each line that has this normal, and where the first line is."""
        facing = ((self._normals / normal) ** 2).real > _ALONG
        places = np.rint((self._points[facing] / normal).real).astype(int)
        first = int(places.min(initial=0))
        return np.bincount(places - first, minlength=3), first

    def _fits(self, shorter: NDArray[np.float64], longer: NDArray[np.float64]) -> NDArray[np.bool_]:
        (a, b), (c, d) = np.array([_SHORTER_SIDE, _LONGER_SIDE]) * self._scale
        return np.asarray((a < shorter) & (shorter < b) & (c < longer) & (longer < d))

    def _inked(self, outlines: Points) -> NDArray[np.bool_]:
        return self._runs_along(outlines, _normals(outlines))

    def _runs_along(self, points: Points, normals: Points) -> NDArray[np.bool_]:
        height, width = self._across.shape
        rows = np.rint(points.imag).clip(0, height - 1).astype(int)
        columns = np.rint(points.real).clip(0, width - 1).astype(int)
        return np.asarray((self._across[rows, columns] * normals.conj() ** 2).real > _ALONG)


def as_pairs(points: Points) -> NDArray[np.float64]:
    return np.column_stack([points.real, points.imag])


def _normals(outlines: Points) -> Points:
    along = np.roll(outlines, -1, axis=-1) - np.roll(outlines, 1, axis=-1)
    return np.asarray(1j * along / (abs(along) + 1e-9))


def _ellipse(middle: complex | Points, one: complex | Points, other: complex | Points) -> Points:
    """From two half axes."""
    angles = np.linspace(0, 2 * np.pi, _POINTS, endpoint=False)
    return np.asarray(middle + one * np.cos(angles) + other * np.sin(angles))


def _conics_through(points: Points, normals: Points) -> Points:
    """Those that are ellipses. Each is ax² + 2bxy + cy² + dx + ey = 1 about its points' mean."""
    mean = points.mean(axis=1, keepdims=True)
    unit = abs(points - mean).mean(axis=1, keepdims=True) + 1e-9
    at, along = (points - mean) / unit, 1j * normals
    x, y, u, v = at.real, at.imag, along.real, along.imag
    through = np.stack([x * x, 2 * x * y, y * y, x, y], axis=2)
    tangent = np.stack([2 * x * u, 2 * (x * v + y * u), 2 * y * v, u, v], axis=2)
    rows = np.concatenate([through, 0.2 * tangent], axis=1)  # a place is surer than a direction
    square = rows.mT @ rows + 1e-9 * np.eye(5)
    terms = np.linalg.solve(square, through.sum(axis=1)[..., None])[..., 0]
    sizes, axes = np.linalg.eigh(terms[:, [[0, 1], [1, 2]]])
    kept = sizes[:, 0] > 1e-3
    sizes, axes, mean, unit = sizes[kept], axes[kept], mean[kept], unit[kept]
    offsets = -(terms[kept, None, 3:] @ axes)[:, 0] / (2 * sizes)  # of the middle, along the axes
    radii = np.sqrt((1 + (sizes * offsets**2).sum(axis=1, keepdims=True)) / sizes)
    directions = (axes[:, 0] + 1j * axes[:, 1]) * unit
    middle = mean + (offsets * directions).sum(axis=1, keepdims=True)
    return _ellipse(middle, *np.hsplit(radii * directions, 2))


def _peaks(counts: NDArray[np.intp], first: int) -> list[int]:
    smooth = np.pad(np.convolve(counts, (1, 2, 1), "same"), 1)
    peaks = np.flatnonzero((smooth[1:-1] > smooth[:-2]) & (smooth[1:-1] >= smooth[2:]))
    return sorted((peaks[np.argsort(-smooth[peaks + 1])[:_SIDES]] + first).tolist())
