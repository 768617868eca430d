"""A small grey picture of a page, for signature detection and image features."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cv2
import numpy as np

from indexer.model.page import Page

if TYPE_CHECKING:
    from indexer.model.page import Pixels

# Pixels a point, or 108 dpi: the finest pen still leaves an unbroken grey line.
_SCALE = 1.5
# A plan or a poster is drawn smaller.
_LONGEST_SIDE = 2400


def thumbnail_of(page: Page) -> Pixels | None:
    """Upright and straightened. Cheap for a scan; a digital page has to be drawn."""
    if page.scan:
        gray = page.scan.gray
    elif page.draw:
        gray = np.ascontiguousarray(np.rot90(page.draw(), page.frame.turns))
    else:
        return None
    scale = min(_SCALE, _LONGEST_SIDE / max(page.width, page.height))
    width, height = max(2, round(page.width * scale)), max(2, round(page.height * scale))
    if gray.shape[1] > 1.3 * width:
        # Averaging is many times quicker by a whole factor.
        gray = np.asarray(cv2.resize(gray, (2 * width, 2 * height)), np.uint8)
        return np.asarray(cv2.resize(gray, (width, height), interpolation=cv2.INTER_AREA), np.uint8)
    return np.asarray(cv2.resize(gray, (width, height)), np.uint8)
