"""A scan's image features in 165 bytes: ink density, components, run lengths, OCR confidence.

The extraction keeps them as `look`, so that categories are learnt without opening any file again.
With an image model, its vector follows after a space.
"""

from __future__ import annotations

import base64
import math
from pathlib import Path
from typing import TYPE_CHECKING

import cv2
import numpy as np
from numpy.typing import NDArray

from indexer.categories.features import IMAGE_FEATURES_VERSION
from indexer.model.page import Page
from indexer.pretrained.folder import ModelError, installed_image_model
from indexer.scan.ink import ConnectedComponents

if TYPE_CHECKING:
    from indexer.model.page import Pixels

_SIZE = (612, 792)  # pixels, whatever the page's shape
_GRID = (6, 8)
_PAPER = 190
# At a third of the size, letters melt into lines, which are pale.
_COARSE, _COARSE_PAPER = 3, 235
# The classes of a component's width and height, in pixels: specks, letters, words, drawings.
_WIDTHS, _HEIGHTS = (3, 6, 12, 23, 64), (3, 6, 9, 16, 46)
_RUN_CLASSES = 9  # each twice as long as the last
# The vectors of a document's pages must fit in one row of a database.
_LAST_PAGE_WITH_A_VECTOR = 4000


def encode_image_features(page: Page, thumbnail: Pixels, models: Path | None = None) -> str:
    look = _measured(page, thumbnail)
    if (
        models
        and page.number <= _LAST_PAGE_WITH_A_VECTOR
        and (model := installed_image_model(models))
    ):
        from indexer.pretrained.image_encoder import load

        try:
            vector = load(model).encode(thumbnail).astype("<f2").tobytes()
            look += f" {model.manifest.id}:{base64.b64encode(vector).decode()}"
        except ModelError as error:
            page.warnings.append(str(error))
    return look


def _measured(page: Page, thumbnail: Pixels) -> str:
    gray = cv2.resize(thumbnail, _SIZE)
    coarse = cv2.resize(gray, None, fx=1 / _COARSE, fy=1 / _COARSE, interpolation=cv2.INTER_AREA)
    ink, lines = gray < _PAPER, coarse < _COARSE_PAPER
    spread = cv2.resize(ink.view(np.uint8) * 255, _GRID, interpolation=cv2.INTER_AREA) / 255
    components = ConnectedComponents.of(ink.view(np.uint8))
    width, height, area = components.width, components.height, components.area
    classes = np.digitize(width, _WIDTHS) * (len(_HEIGHTS) + 1) + np.digitize(height, _HEIGHTS)
    pieces = np.bincount(classes, area, (len(_WIDTHS) + 1) * (len(_HEIGHTS) + 1))
    runs = [each for marks in (ink, ink.T, lines, lines.T) for each in _runs(marks)]
    shares = np.concatenate([spread.ravel(), _shares(pieces), *runs])
    values = np.concatenate([np.sqrt(shares), _measures(page, float(spread.mean()), len(area))])
    packed = np.rint(values.clip(0, 1) * 255).astype(np.uint8).tobytes()
    return f"{IMAGE_FEATURES_VERSION}:{base64.b64encode(packed).decode()}"


def _shares(counts: NDArray[np.number]) -> NDArray[np.float64]:
    return np.asarray(counts / (counts.sum() + 1), np.float64)


def _runs(marks: NDArray[np.bool_]) -> list[NDArray[np.float64]]:
    """How long the runs of ink are along every second row, and the runs of paper between them."""
    row = np.pad(marks[::2], ((0, 0), (1, 1))).ravel()
    lengths = np.diff(np.flatnonzero(row[1:] != row[:-1]))
    classes = np.minimum(np.log2(lengths), _RUN_CLASSES - 1).astype(int)
    return [_shares(np.bincount(classes[first::2], minlength=_RUN_CLASSES)) for first in (0, 1)]


def _measures(page: Page, ink: float, pieces: int) -> list[float]:
    sure = np.array([word.confidence or 0.9 for word in page.words] or [0.0])
    level = sum(rule.horizontal for rule in page.rules)
    counts = (level, len(page.rules) - level, pieces, len(page.pictures))
    return [
        *(float(each.mean()) for each in (sure, sure > 0.85, sure < 0.4)),
        *(math.log1p(count) / 10 for count in counts),
        math.sqrt(ink),
        page.frame.turns % 2,
    ]
