"""Rubber stamps, which are erased so that only a pen's strokes are left to be judged."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cv2
import numpy as np
from numpy.typing import NDArray

from indexer.model.geometry import Box
from indexer.model.page import Page
from indexer.scan.ink import ConnectedComponents, crop
from indexer.signatures.outlines import OutlineFinder, as_pairs
from indexer.signatures.strokes import PAPER, is_sure

if TYPE_CHECKING:
    from indexer.model.page import Pixels

# In points. A candidate may be just the edge of a stamp, so the rest is sought this far around it.
_REACH = 110
_FRAME_WIDTH = 4.5
_LARGEST_REMNANT = 12  # of a letter or of the frame; a pen's strokes are longer
_LETTER_SIZES = (3, 17)
# A loop of a signature holds a few dots at most; a stamp has a word or a date.
_FEWEST_LETTERS = 8
# With no frame, a stamp is told by a line of this many letters of one height on one baseline.
_LETTERS_IN_A_LINE = 6
_MOST_LETTERS = 400  # more are a page's text or grain, and comparing them takes long
_OFF_THE_LINE = 0.8  # points
# In degrees. Level print is the page's own, such as the name under a signature.
_LEAST_TILT, _STEEPEST = 3, 40


def erase_stamp(page: Page, thumbnail: Pixels, candidate: Box) -> Box | None:
    """Erases from `thumbnail` the stamp that `candidate` lies on, if any, and gives its box."""
    scale = thumbnail.shape[1] / page.width
    around = candidate.grown(_REACH).intersection(page.box) or candidate

    def placed(box: Box) -> Box:
        return box.moved(-around.left, -around.top).scaled(scale)

    gray = crop(thumbnail, around.scaled(scale))
    free, on_candidate = np.ones_like(gray), np.zeros_like(gray)
    for box in (*(w.box for w in page.words if is_sure(w)), *(rule.box for rule in page.rules)):
        crop(free, placed(box.grown(0.7)))[:] = 0
    crop(on_candidate, placed(candidate))[:] = 1
    if not (stamp := _stamp(gray, free, on_candidate, scale)).any():
        return None
    gray[stamp > 0] = 255
    left, top, width, height = cv2.boundingRect(stamp)
    box = Box(left, top, left + width, top + height)
    return box.scaled(1 / scale).moved(around.left, around.top)


def _stamp(gray: Pixels, free: Pixels, on_candidate: Pixels, scale: float) -> Pixels:
    """A mask of its ink: a frame with letters in it, or else tilted print.

    `free` is where the page has neither a well-read word nor a rule.
    """
    ink = (gray < PAPER).view(np.uint8)
    if not len(shades := gray[(ink & on_candidate) > 0]):
        return np.zeros_like(ink)  # it went with the stamp of another candidate
    # Letters that the pale edge of their ink would join stay apart at half its darkness.
    dark = (gray < (np.percentile(shades, 15) + 255) / 2).view(np.uint8)
    frames, inside = _frames(OutlineFinder(gray, ink, free, scale), on_candidate, scale)
    if inside.any() and _count_letters(dark & ~frames, inside, scale) >= _FEWEST_LETTERS:
        stamp = frames | (_lettering(dark & ~frames & free, inside, scale)[0] & inside)
    else:
        stamp, tilt = _lettering(dark & free, on_candidate, scale)
        if abs(tilt) < _LEAST_TILT:
            return np.zeros_like(ink)
        left, top, width, height = cv2.boundingRect(stamp)
        inside[top : top + height, left : left + width] = 1
    rest = ConnectedComponents.of(ink & ~stamp & free)
    is_small = np.maximum(rest.width, rest.height) <= _LARGEST_REMNANT * scale
    return stamp | rest.mask(is_small & _lie_on(rest, _grown(inside, _FRAME_WIDTH * scale)))


def _frames(finder: OutlineFinder, on_candidate: Pixels, scale: float) -> tuple[Pixels, Pixels]:
    """Masks of the outlines that reach the candidate, and of all that they enclose."""
    frames, inside = np.zeros_like(on_candidate), np.zeros_like(on_candidate)
    for outline in finder.outlines():
        corners, own = np.rint(as_pairs(outline)).astype(np.int32), np.zeros_like(inside)
        cv2.fillConvexPoly(own, corners, (1,))
        if (own & on_candidate).any():
            cv2.polylines(frames, [corners], True, (1,), round(_FRAME_WIDTH * scale))
            inside |= own
    return frames, inside


def _count_letters(ink: Pixels, region: Pixels, scale: float) -> int:
    pieces = ConnectedComponents.of(ink)
    return int(np.count_nonzero(_are_letters(pieces, scale) & _lie_on(pieces, region)))


def _grown(mask: Pixels, pixels: float) -> Pixels:
    return np.asarray(cv2.dilate(mask, np.ones((2 * round(pixels) + 1,) * 2)), np.uint8)


def _lettering(ink: Pixels, region: Pixels, scale: float) -> tuple[Pixels, float]:
    """The lines of print that cross the region, and their tilt in degrees."""
    pieces = ConnectedComponents.of(ink)
    letters = np.flatnonzero(_are_letters(pieces, scale) & _lie_on(pieces, region))
    if not _LETTERS_IN_A_LINE <= len(letters) <= _MOST_LETTERS:
        return np.zeros_like(ink), 0
    rows, columns = np.nonzero(np.isin(pieces.labels, letters + 1))
    order = np.argsort(owners := pieces.labels[rows, columns], kind="stable")
    starts = np.unique(owners[order], return_index=True)[1]
    angles = np.radians(np.arange(-_STEEPEST, _STEEPEST + 1))[:, None]
    depths = rows[order] * np.cos(angles) - columns[order] * np.sin(angles)
    heads, feet = (each.reduceat(depths, starts, axis=1) for each in (np.minimum, np.maximum))
    in_line = np.ones((len(angles), len(letters), len(letters)), np.bool_)
    for edge in (heads, feet):
        in_line &= abs(edge[:, :, None] - edge[:, None, :]) <= _OFF_THE_LINE * scale
    counts = in_line.sum(axis=2) * (feet - heads >= _LETTER_SIZES[0] * scale)
    best = counts.sum(axis=1).argmax()
    if counts[best].max() < _LETTERS_IN_A_LINE:
        return np.zeros_like(ink), 0
    # Letters that touch, or are worn to bits, lie in the same band as the others.
    all_rows, all_columns = np.indices(ink.shape)
    depth = all_rows * np.cos(angles[best]) - all_columns * np.sin(angles[best])
    bands = np.zeros(ink.shape, np.bool_)
    lined = counts[best] >= _LETTERS_IN_A_LINE // 2
    for head, foot in np.unique(np.rint([heads[best, lined], feet[best, lined]]), axis=1).T:
        bands |= (depth >= head - 2 * scale) & (depth <= foot + 2 * scale)
    beyond = np.bincount(pieces.labels[~bands], minlength=len(pieces.area) + 1)[1:]
    mask = pieces.mask(beyond < 0.05 * pieces.area)
    return _grown(mask, 1), float(np.degrees(angles[best, 0]))


def _are_letters(pieces: ConnectedComponents, scale: float) -> NDArray[np.bool_]:
    size, (least, most) = np.maximum(pieces.width, pieces.height) / scale, _LETTER_SIZES
    return np.asarray((size >= least) & (size <= most))


def _lie_on(pieces: ConnectedComponents, region: Pixels) -> NDArray[np.bool_]:
    middles = pieces.top + pieces.height // 2, pieces.left + pieces.width // 2
    return np.asarray(region[middles] > 0)
