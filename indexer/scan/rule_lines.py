"""Finds the rules of a scanned page, and clears away what would mislead OCR.

Tesseract reads a rule as letters or skips the text it touches, makes words of dot leaders, and
does not see white text on a dark band. Lengths are in points unless they are said to be pixels.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import cv2
import numpy as np

from indexer.model.geometry import Box
from indexer.model.page import RuleLine
from indexer.scan.ink import ConnectedComponents

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from indexer.model.page import Pixels

SHORTEST_RULE = 13.0  # longer than a dash, or any stroke of a letter in running text
SURE_RULE = 45.0  # longer than a stroke of a headline or a drop capital
THICKEST_RULE = 4.0
RULE_BREAK = 3.0  # faint rules come off the scanner in pieces
# Touching serifs also make long runs of ink, but with letters all along one side.
BUSY_SIDE = 0.22

THINNEST_BAND = 7.0  # holds a line of small print
SHORTEST_BAND = 24.0
BAND_INK = (0.6, 0.998)  # text takes this much out of a dark band, and no more
BAND_LETTER_HEIGHT = (3.0, 30.0)

LEADER_DOT = (5.5, 2.4)  # the largest width and height of a dot or a typed hyphen
LEADER_PITCH = 10.0
FEWEST_LEADER_DOTS = 6  # an ellipsis and a full stop make four

SCREEN_DOT = 1.0  # the dots of printed shading are smaller than a full stop
SCREEN_TILE = 12.0
SCREEN_DOTS_IN_TILE = 12  # more than the stops and i-dots of any text
PAPER_CELL = 0.7  # a hole in a band that is whiter than this is a cell, not a letter


def find_rules(ink: Pixels, scale: float) -> list[RuleLine]:
    """`ink` is the straightened page, 255 for ink; `scale` is pixels a point."""
    across = list(_strokes(ink, scale))
    down = [Box(b.top, b.left, b.bottom, b.right) for b in _strokes(_transposed(ink), scale)]
    long_across = [box for box in across if box.width >= SURE_RULE]
    down = [
        box
        for box in down
        if box.height >= SURE_RULE or any(box.touches(other, 1.0) for other in long_across)
    ]
    across = [b for b in across if b.width >= SURE_RULE or not _is_in_letter(ink, b, down, scale)]
    for rows, cols in _dark_bands(ink, scale):
        edges = (Box(cols.start, y - 0.5, cols.stop, y + 0.5) for y in (rows.start, rows.stop))
        across += [edge.scaled(1 / scale) for edge in edges]
    return [RuleLine(box) for box in across + down]


def clear_for_ocr(
    gray: Pixels,
    ink: Pixels,
    rules: list[RuleLine],
    scale: float,
    components: ConnectedComponents | None = None,
) -> Pixels:
    """A copy of `gray` without rules, leaders and shading, and with dark bands inverted.

    `components` are those of `ink`, where the caller has them.
    """
    cleared = gray.copy()
    _erase_rules(cleared, ink, rules, scale)
    _erase_dots(cleared, ink, components or ConnectedComponents.of(ink), scale)
    for band in _dark_bands(ink, scale):
        fringe = tuple(slice(max(side.start - 2, 0), side.stop + 2) for side in band)
        cleared[fringe] = 255
        cleared[band] = _inverted_band(gray[band], ink[band], scale)
    return cleared


def _transposed(image: Pixels) -> Pixels:
    return np.asarray(cv2.transpose(np.ascontiguousarray(image)), np.uint8)


def _morph(image: Pixels, operation: int, width: float, height: float) -> Pixels:
    """The kernel's size is in pixels, and made odd so that nothing shifts."""
    kernel = np.ones((int(height) | 1, int(width) | 1), np.uint8)
    result = cv2.morphologyEx(
        image, operation, kernel, borderType=cv2.BORDER_CONSTANT, borderValue=(0,)
    )
    return np.asarray(result, np.uint8)


def _patches(mask: Pixels) -> Iterator[tuple[slice, slice]]:
    for outline in cv2.findContours(mask, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]:
        x, y, width, height = cv2.boundingRect(outline)
        yield slice(y, y + height), slice(x, x + width)


def _window(box: Box, scale: float, margin: int) -> tuple[slice, slice]:
    left, top, right, bottom = (round(side * scale) for side in box)
    return slice(max(top - margin, 0), bottom + margin), slice(
        max(left - margin, 0), right + margin
    )


def _strokes(ink: Pixels, scale: float) -> Iterator[Box]:
    """Long, thin, level runs of ink with white on both sides."""
    steadied = _morph(ink, cv2.MORPH_DILATE, 1, 3)  # a thin rule wanders by a pixel
    cores = _morph(steadied, cv2.MORPH_ERODE, SHORTEST_RULE * scale, 1)
    if not (ruled := cores.max(axis=1) > 0).any():
        return
    # Few rows have a run so long, and only those are worked on.
    runs, repaired = cores, np.zeros_like(cores)
    runs[ruled] = _morph(cores[ruled], cv2.MORPH_DILATE, SHORTEST_RULE * scale, 1)
    repaired[ruled] = _morph(runs[ruled], cv2.MORPH_CLOSE, RULE_BREAK * scale, 1)
    for rows, cols in _patches(repaired):
        length = cols.stop - cols.start
        thickness = np.count_nonzero(runs[rows, cols]) / length - 2
        if thickness > THICKEST_RULE * scale or rows.stop - rows.start > length / 3:
            continue
        if _side_ink(ink, runs, (rows, cols), scale) < BUSY_SIDE:
            box = Box(cols.start, rows.start + 1, cols.stop, max(rows.stop - 1, rows.start + 2))
            yield box.scaled(1 / scale)


def _side_ink(ink: Pixels, runs: Pixels, patch: tuple[slice, slice], scale: float) -> float:
    """The share of ink right next to a run, on its busier side."""
    rows, cols = patch
    run = runs[patch] > 0
    present = np.flatnonzero(run.any(axis=0))
    step = max(1, round(scale / 3))
    above = rows.start + run.argmax(axis=0)[present] - step
    below = rows.stop - 1 - run[::-1].argmax(axis=0)[present] + step
    sides = (ink[side.clip(0, len(ink) - 1), cols.start + present] for side in (above, below))
    return max(float(np.mean(side > 0)) for side in sides)


def _is_in_letter(ink: Pixels, stroke: Box, uprights: list[Box], scale: float) -> bool:
    """Whether a short stroke is joined to ink that is no rule, as the bar of a large T is."""
    if any(stroke.touches(upright, 1.0) for upright in uprights):
        return False
    margin = round(THICKEST_RULE * scale)
    own_height = stroke.height * scale
    for rows, cols in _patches(np.ascontiguousarray(ink[_window(stroke, scale, margin)])):
        if cols.stop - cols.start >= 0.9 * stroke.width * scale:
            return bool(rows.stop - rows.start > own_height + margin / 2)
    return True  # letters that only the steadying joined


def _erase_rules(cleared: Pixels, ink: Pixels, rules: list[RuleLine], scale: float) -> None:
    """Whitens the rules and their grey fringes, except where a letter crosses one."""
    letters = ink.copy()
    strokes = []
    for rule in rules:
        window = _window(rule.box, scale, margin=round(scale) + 2)
        along = 1 if rule.horizontal else -1  # reverses a kernel's width and height
        steadied = _morph(ink[window], cv2.MORPH_DILATE, *(1, 3)[::along])
        run = _morph(steadied, cv2.MORPH_OPEN, *(SHORTEST_RULE * scale, 1)[::along])
        stroke = _morph(run, cv2.MORPH_DILATE, *(RULE_BREAK * scale, 1)[::along])
        letters[window] &= ~stroke
        thickness = min(rule.box.width, rule.box.height, THICKEST_RULE) * scale
        strokes.append((window, stroke, (1, thickness + 4)[::along]))
    for window, stroke, bridge in strokes:
        kept = _morph(letters[window], cv2.MORPH_CLOSE, *bridge)
        cleared[window][(_morph(stroke, cv2.MORPH_DILATE, 3, 3) > 0) & (kept == 0)] = 255


def _dark_bands(ink: Pixels, scale: float) -> Iterator[tuple[slice, slice]]:
    """Solid rectangles with letter-sized holes."""
    step = max(1, int(scale))  # most pages have none, which a few of their pixels show
    sample = np.ascontiguousarray(ink[::step, ::step])
    if not _morph(sample, cv2.MORPH_ERODE, SHORTEST_BAND * scale / step - 2, 1).any():
        return
    solid = _morph(ink, cv2.MORPH_OPEN, SHORTEST_BAND * scale, scale)
    if not solid.any():
        return
    filled = _morph(solid, cv2.MORPH_CLOSE, 1, 2 * THINNEST_BAND * scale)
    blocks = _morph(filled | ink, cv2.MORPH_OPEN, SHORTEST_BAND * scale, THINNEST_BAND * scale)
    for band in _patches(blocks):
        patch = ink[band]
        rim = np.concatenate([patch[1], patch[-2], patch[:, 1], patch[:, -2]])
        if BAND_INK[0] <= patch.mean() / 255 <= BAND_INK[1] and rim.mean() / 255 >= BAND_INK[0]:
            low, high = (height * scale for height in BAND_LETTER_HEIGHT)
            if sum(low <= rows.stop - rows.start <= high for rows, _ in _patches(~patch)) >= 2:
                yield band


def _inverted_band(gray: Pixels, ink: Pixels, scale: float) -> Pixels:
    """A dark band's text in black on white. Paper round the band and in it stays as it is."""
    ground = float(np.median(gray[ink > 0]))
    inverted = (255 - (gray - ground) * 255 / max(255 - ground, 1)).clip(0, 255).astype(np.uint8)
    labels = cv2.connectedComponents(np.pad(~ink, 1, constant_values=255))[1]
    around = _morph((labels == labels[0, 0]).astype(np.uint8), cv2.MORPH_DILATE, 5, 5)[1:-1, 1:-1]
    inverted[around > 0] = 255
    holes = np.where(around, 0, ~ink).astype(np.uint8)
    for cell in _patches(holes):
        if min(holes[cell].shape) > THINNEST_BAND * scale and holes[cell].mean() > PAPER_CELL * 255:
            inverted[cell] = gray[cell]
    return inverted


def _erase_dots(
    cleared: Pixels, ink: Pixels, components: ConnectedComponents, scale: float
) -> None:
    stats = np.stack(
        [components.left, components.top, components.width, components.height],
        axis=1,
        dtype=np.int64,
    )
    small = stats[(stats[:, 2] <= LEADER_DOT[0] * scale) & (stats[:, 3] <= LEADER_DOT[1] * scale)]
    shading = _is_shading(small, scale)
    for x, y, width, height in small[shading].tolist():
        cleared[y : y + height, x : x + width] = 255
    for x, y, width, height in _leader_dots(small[~shading], ink, scale):
        cleared[max(y - 1, 0) : y + height + 1, max(x - 1, 0) : x + width + 1] = 255


def _is_shading(dots: NDArray[np.int64], scale: float) -> NDArray[np.bool_]:
    """Which of `dots` (x, y, width, height in pixels) are specks among many others."""
    speck = dots[:, 2:].max(axis=1, initial=0) <= SCREEN_DOT * scale
    if not speck.any():
        return np.zeros(len(dots), bool)
    across, down = (dots[:, :2] / (SCREEN_TILE * scale)).astype(int).T
    counts = np.zeros((down.max() + 1, across.max() + 1), int)
    np.add.at(counts, (down[speck], across[speck]), 1)
    screened = _morph((counts >= SCREEN_DOTS_IN_TILE).astype(np.uint8), cv2.MORPH_DILATE, 3, 3)
    return np.asarray(speck & (screened[down, across] > 0))


def _leader_dots(dots: NDArray[np.int64], ink: Pixels, scale: float) -> Iterator[list[int]]:
    """The dots that stand in a level row with nothing between them."""
    rows: list[list[list[int]]] = []
    ending_at: dict[int, list[list[int]]] = {}  # the latest row at each height
    for dot in dots[np.argsort(dots[:, 0])].tolist():
        x, y, _, height = dot
        level = int((y + height / 2) / scale)
        for near in (level, level - 1, level + 1):
            row = ending_at.get(near)
            if row and 0 < x - row[-1][0] <= LEADER_PITCH * scale:
                above = max(y - round(2 * scale), 0)
                if not ink[above : y + height, row[-1][0] + row[-1][2] : x].any():
                    break
        else:
            row = []
            rows.append(row)
        row.append(dot)
        ending_at[level] = row
    return (dot for row in rows if len(row) >= FEWEST_LEADER_DOTS for dot in row)
