"""Finds the sheet of paper in a photograph, and flattens it."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import cv2
import numpy as np

from indexer.model.geometry import Frame
from indexer.scan.deskew import bounded_scale

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from indexer.model.page import Pixels

_SEARCH_PIXELS = 500  # the longer side of the copy that is searched
_SHEET_AREA = (0.12, 0.95)  # of the photograph
_DARKER_DESK = 20  # grey levels
_FOUR_SIDED = 0.94  # the share of its area in which the sheet and its four corners agree
_STRAY_PAPER = 0.2  # with more of the surroundings as light as paper, there may be text on them
# Sides that converge by less than this many degrees need only be turned, as any scan is.
_LEAST_CONVERGENCE = 1.5
_FOCAL_LENGTH = 0.78  # of the longer side: a phone's main camera
_RIM = 0.006  # of the sheet is cut off all round, with the last of the desk
_UNIT_SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1)], np.float32)


def flattened(gray: Pixels, shown: Frame) -> tuple[Pixels, Frame]:
    """The sheet as a scanner would see it, or all of `gray` where there is none at an angle."""
    corners = _sheet_corners(gray)
    if corners is None or _convergence(corners) < _LEAST_CONVERGENCE:
        return gray, shown
    inset = np.array([[1 - 2 * _RIM, 0, _RIM], [0, 1 - 2 * _RIM, _RIM], [0, 0, 1]])
    to_photo = cv2.getPerspectiveTransform(_UNIT_SQUARE, corners) @ inset
    aspect = _aspect(to_photo, gray)
    sides = np.linalg.norm(corners - np.roll(corners, -1, axis=0), axis=1)
    wanted = float(max(sides[::2].max() / aspect, sides[1::2].max()))
    height = max(1, round(bounded_scale(wanted, aspect)))
    width = max(1, round(aspect * height))
    flat = cv2.warpPerspective(
        gray,
        to_photo @ np.diag([1 / width, 1 / height, 1]),
        (width, height),
        flags=cv2.INTER_CUBIC | cv2.WARP_INVERSE_MAP,
        borderMode=cv2.BORDER_REPLICATE,
    )
    to_fractions = np.diag([1 / gray.shape[1], 1 / gray.shape[0], 1]) @ to_photo
    return np.asarray(flat, np.uint8), replace(
        shown, homography=tuple(to_fractions.ravel().tolist())
    )


def _sheet_corners(gray: Pixels) -> NDArray[np.float32] | None:
    """Clockwise from the top left, in pixels."""
    step = max(1, max(gray.shape) // _SEARCH_PIXELS)
    small = np.ascontiguousarray(gray[::step, ::step])
    if min(small.shape) < _SEARCH_PIXELS / 10:
        return None
    plain = cv2.medianBlur(cv2.morphologyEx(small, cv2.MORPH_CLOSE, np.ones((5, 5), np.uint8)), 5)
    paper = cv2.threshold(plain, 0, 255, cv2.THRESH_BINARY | cv2.THRESH_OTSU)[1]
    outlines = cv2.findContours(paper, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    if not outlines:
        return None
    outline = max(outlines, key=cv2.contourArea)
    hull, area = cv2.convexHull(outline), cv2.contourArea(outline)
    corners = cv2.approxPolyDP(hull, 0.02 * cv2.arcLength(hull, True), True)
    if len(corners) != 4 or not _SHEET_AREA[0] < area / small.size < _SHEET_AREA[1]:
        return None
    inside = cv2.fillConvexPoly(np.zeros_like(small), corners, (1,)) > 0
    points = corners[:, 0].astype(np.float32)
    # A corner on the picture's edge is only where the picture ends.
    cut_off = ((points <= 1) | (points >= np.array(small.shape[::-1]) - 2)).any(axis=1)
    if (
        cut_off.sum() > 1
        or not _FOUR_SIDED < area / cv2.contourArea(corners) < 1 / _FOUR_SIDED
        or np.mean(paper[~inside] > 0) > _STRAY_PAPER
        or np.median(plain[inside]) - np.median(plain[~inside]) < _DARKER_DESK
    ):
        return None
    across, down = (points - points.mean(axis=0)).T
    clockwise = points[np.argsort(np.arctan2(down, across))]
    return np.asarray(np.roll(clockwise, -clockwise.sum(axis=1).argmin(), axis=0) * step)


def _convergence(corners: NDArray[np.float32]) -> float:
    """In degrees, how far opposite sides are from parallel."""
    sides = (np.roll(corners, -1, axis=0) - corners) @ np.array([1, 1j])
    return float(abs(np.angle(-sides[:2] / sides[2:], deg=True)).max())


def _aspect(to_photo: NDArray[np.float64], gray: Pixels) -> float:
    """The sheet's true width to its height, with the foreshortening undone."""
    height, width = gray.shape
    focal = _FOCAL_LENGTH * max(width, height)
    camera = np.array([[focal, 0, width / 2], [0, focal, height / 2], [0, 0, 1]])
    across, down, _ = np.linalg.norm(np.linalg.solve(camera, to_photo), axis=0)
    return float(across / down)
