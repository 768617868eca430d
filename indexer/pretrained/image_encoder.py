"""Turns a picture of a page into a vector, with the installed image encoder."""

from __future__ import annotations

from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

import cv2
import numpy as np
from numpy.typing import NDArray

from indexer.pretrained.folder import ImageModel, ModelError
from indexer.pretrained.session import open_session

if TYPE_CHECKING:
    from indexer.model.page import Pixels


class ImageEncoder:
    def __init__(self, folder: Path) -> None:
        try:
            self._session = open_session(folder)
        except Exception as error:  # ONNX Runtime has no one class for a damaged file
            raise ModelError(
                f"The model in {folder} cannot be loaded ({error}). Delete that folder, or install "
                "it again with `pagehound models install --images`."
            ) from error

    def encode(self, gray: Pixels) -> NDArray[np.float32]:
        size = self._session.get_inputs()[0].shape[2:]
        square = cv2.resize(gray, size, interpolation=cv2.INTER_AREA).astype(np.float32)
        vector: NDArray[np.float32]
        (vector,) = self._session.run(None, {"image": square[None, None] / 127.5 - 1})
        return vector


@lru_cache(1)
def load(model: ImageModel) -> ImageEncoder:
    return ImageEncoder(model.folder)
