"""What a scan needs beyond its OCR: its measures are noisy, and tagging wants equal ones."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from statistics import median
from typing import TYPE_CHECKING

import cv2
import numpy as np
from PIL import Image

from indexer.cv.learn.sample import StyledToken
from indexer.cv.model import Mark, color_distance, rectangle
from indexer.model.geometry import Box, Matrix
from indexer.model.page import Page

if TYPE_CHECKING:
    from indexer.model.page import Pixels

_DARK = 150
_RIM = 14  # points
_SAME_SIZE = 0.16  # as a share
_SAME_COLOR, _SAME_COLOR_SCANNED = 14, 70  # in any channel
_RULE_COLOR, _RULE_POINTS = "#555555", 0.7


def straightened(shown: Image.Image, page: Page, scale: float) -> Image.Image:
    """The picture of a page, turned as its words were."""
    a, b, c, d, e, f = Matrix(1 / scale, 0, 0, 1 / scale).then(page.frame.to_fractions)
    homography = np.reshape(page.frame.homography or np.eye(3), (3, 3))
    to_pixels = np.diag([*shown.size, 1]) @ homography @ [[a, c, e], [b, d, f], [0, 0, 1]]
    size = round(page.width * scale), round(page.height * scale)
    return shown.transform(
        size,
        Image.Transform.PERSPECTIVE,
        (to_pixels / to_pixels[2, 2]).ravel()[:8].tolist(),
        Image.Resampling.BILINEAR,
        fillcolor="white",
    )


def is_dark(band: Mark) -> bool:
    red, green, blue = bytes.fromhex((band.fill or "#ffffff")[1:])
    return 0.3 * red + 0.59 * green + 0.11 * blue < _DARK


def as_dark_on_light(shown: Image.Image, bands: list[Mark], scale: float) -> Pixels:
    """OCR passes over the white text of a dark sidebar, so there the shades are turned round."""
    gray = np.array(shown.convert("L"))
    for band in bands:
        left, top, right, bottom = (max(0, round(side * scale)) for side in band.box.grown(2))
        part = gray[top:bottom, left:right]
        background = float(np.median(part))
        turned = 255 - np.clip((part - background) / max(255 - background, 1), 0, 1) * 255
        # The paper around a skewed band would turn black.
        frame = np.pad((turned < 128).astype(np.uint8), 1, constant_values=1)
        labels = cv2.connectedComponents(cv2.dilate(frame, np.ones((3, 3), np.uint8)))[1]
        part[:] = np.where(labels[1:-1, 1:-1] == labels[0, 0], 255, turned)
    return gray


def to_the_edges(band: Mark, page: Box) -> Mark:
    """A scanner leaves a white rim."""
    sides = (
        edge if abs(side - edge) < _RIM else side for side, edge in zip(band.box, page, strict=True)
    )
    return band.fitted(Box(*sides))


def rules_of(page: Page) -> list[Mark]:
    boxes = [rule.box for rule in page.rules if rule.horizontal]
    thin = [Box(box.left, box.center_y, box.right, box.center_y + _RULE_POINTS) for box in boxes]
    return [Mark(rectangle(box), fill=_RULE_COLOR) for box in thin]


def normalize_sizes(lines: list[list[StyledToken]]) -> None:
    """Gives each word the commonest size that is near that of its line."""
    measured = {t: round(median(e.font.size for e in line) * 2) / 2 for line in lines for t in line}
    sizes = [size for size, _ in Counter(measured.values()).most_common()]
    for token, size in measured.items():
        usual = next(each for each in sizes if abs(each - size) <= _SAME_SIZE * size)
        token.font = replace(token.font, size=max(usual, 1))


def normalize_colors(colors: dict[StyledToken, str], *, scanned: bool) -> None:
    shades = [color for color, _ in Counter(colors.values()).most_common()]
    reach = _SAME_COLOR_SCANNED if scanned else _SAME_COLOR
    for token, color in colors.items():
        usual = next(each for each in shades if color_distance(each, color) < reach)
        token.font = replace(token.font, color=usual)
