"""The pictures inside a structured file: which of them are figures, and their pixels."""

from __future__ import annotations

import hashlib
import io
import warnings
from typing import TYPE_CHECKING

from indexer.model.content import Picture
from indexer.options import Options
from indexer.structured.metrics import MARGIN, PAGE_WIDTH

if TYPE_CHECKING:
    from PIL.Image import Image

# Pillow would hand some other formats to outside programs.
_FORMATS = ("PNG", "JPEG", "GIF", "BMP", "TIFF", "WEBP")
# In pixels. Icons, bullets and rules are smaller; one line of text in a picture is not.
_SMALLEST_SIDE, _SMALLEST_AREA = 24, 100 * 100
_POINTS_A_PIXEL = 0.75
_LARGEST = PAGE_WIDTH - 2 * MARGIN, 500.0
_SHORTEST_SIDE = 6.0
_EMPTY_FRAME = 200.0, 60.0
_SIDEWAYS_ORIENTATIONS = (5, 6, 7, 8)
_ORIENTATION_TAG = 0x0112


class PictureSizes:
    """One for each document, since a logo that returns on every slide is a figure only once."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self._seen: set[tuple[bytes, str]] = set()

    def of(self, picture: Picture) -> tuple[float, float] | None:
        """In points, or None for a picture that is no figure."""
        data = picture_bytes(picture)
        identity = hashlib.sha256(data).digest(), picture.alt + picture.text
        if identity in self._seen and not picture.caption:
            return None
        self._seen.add(identity)
        if not (image := _opened(data, self._options)):
            return _EMPTY_FRAME if picture.caption or picture.alt or picture.text else None
        width, height = image.size
        is_small = min(width, height) < _SMALLEST_SIDE or width * height < _SMALLEST_AREA
        if is_small and not (picture.caption or picture.alt):
            return None
        if (
            image.format == "JPEG"
            and image.getexif().get(_ORIENTATION_TAG) in _SIDEWAYS_ORIENTATIONS
        ):
            width, height = height, width
        scale = min(_POINTS_A_PIXEL, _LARGEST[0] / width, _LARGEST[1] / height)
        return max(_SHORTEST_SIDE, width * scale), max(_SHORTEST_SIDE, height * scale)


def picture_bytes(picture: Picture) -> bytes:
    """Empty where the file does not hold the picture."""
    try:
        return picture.read() if picture.read else b""
    except Exception:  # a damaged picture costs only itself
        return b""


def decoded(picture: Picture, options: Options) -> Image | None:
    """In RGB on white, or None where it cannot be shown."""
    from PIL import Image, ImageOps

    if not (image := _opened(picture_bytes(picture), options)):
        return None
    try:
        upright = ImageOps.exif_transpose(image)
        if upright.has_transparency_data:
            paper = Image.new("RGBA", upright.size, "white")
            upright = Image.alpha_composite(paper, upright.convert("RGBA"))
        return upright.convert("RGB")
    except (OSError, SyntaxError, ValueError, EOFError):
        return None


def _opened(data: bytes, options: Options) -> Image | None:
    if not data:
        return None
    from PIL import Image

    try:
        with warnings.catch_warnings(action="ignore"):
            image = Image.open(io.BytesIO(data), formats=_FORMATS)
    except (OSError, SyntaxError, ValueError, EOFError, Image.DecompressionBombError):
        return None
    return image if 0 < image.width * image.height <= options.max_pixels else None
