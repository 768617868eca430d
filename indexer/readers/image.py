"""Pictures of pages: TIFF, PNG, JPEG, WebP, HEIC, BMP and GIF."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from PIL import ExifTags, Image, ImageOps, PngImagePlugin

from indexer.errors import LimitError, UnreadableFileError
from indexer.model.geometry import Box, Frame
from indexer.model.page import Page
from indexer.ocr.page_reader import ScanReader
from indexer.options import Options
from indexer.readers.base import WHOLE_PAGE, CaptionFinder, Metadata, iso_date
from indexer.scan.deskew import bounded_scale
from indexer.scan.perspective import flattened

if TYPE_CHECKING:
    from indexer.model.page import Pixels

# Our own limit is checked before any pixel is decoded, and its message names the setting.
Image.MAX_IMAGE_PIXELS = None
# Editors leave megabytes of history in a PNG. Pillow's bound on all of its text still holds.
PngImagePlugin.MAX_TEXT_CHUNK = PngImagePlugin.MAX_TEXT_MEMORY

# Cameras and screenshots claim 72 or 96 dpi whatever they show. Then the longer side is taken to
# be that of an A4 sheet.
_LOWEST_TRUE_DPI = 97
_A4_POINTS = 842
_SIDEWAYS_ORIENTATIONS = (5, 6, 7, 8)
_REDUCED_COPY_FLAG = 1  # in a TIFF's NewSubfileType


def open_file(path: Path, file_type: str, options: Options) -> ImageFile:
    return ImageFile(path, file_type, options)


class ImageFile:
    def __init__(self, path: Path, file_type: str, options: Options) -> None:
        if file_type == "heic":
            import pi_heif

            pi_heif.register_heif_opener()
        self._type = file_type.upper()
        self._options = options
        self._scans = ScanReader(options, self._scan)
        self._warnings: tuple[str, ...] = ()
        # Given a path, Pillow maps an uncompressed TIFF into memory and scrambles a turned one.
        self._file = path.open("rb")
        with self._decoding():
            self._image = Image.open(self._file)
            # The further frames of other types are animation, previews or depth maps.
            self._frames = self._tiff_pages() if file_type == "tiff" else [self._image.tell()]

    @property
    def page_count(self) -> int:
        return len(self._frames)

    def metadata(self) -> Metadata:
        with self._decoding():
            self._image.seek(self._frames[0])
            # A PNG would be decoded whole in search of a tag at its end.
            exif = self._image.getexif() if self._type != "PNG" else Image.Exif()
        stamp = re.sub(r"\D", "", str(exif.get(ExifTags.Base.DateTime, "")))
        return Metadata(date=iso_date(stamp), warnings=self._warnings)

    def size(self, number: int) -> tuple[float, float]:
        with self._decoding():
            image = self._frame(number)
            across, down = _resolution(image)
            turned = image.getexif().get(ExifTags.Base.Orientation) in _SIDEWAYS_ORIENTATIONS
        width, height = image.size
        if turned:
            across, down = down, across
            # Pillow gives a TIFF's size as shown, and the others' as stored.
            width, height = (width, height) if self._type == "TIFF" else (height, width)
        width_points, height_points = 72 * width / across, 72 * height / down
        longer = max(width_points, height_points)
        if max(across, down) < _LOWEST_TRUE_DPI and longer > _A4_POINTS:
            return width_points * _A4_POINTS / longer, height_points * _A4_POINTS / longer
        return width_points, height_points

    def is_scanned(self) -> bool:
        return True

    def read(self, number: int, find_captions: CaptionFinder | None = None) -> Page:
        return self._scans.read(*self._scan(number))

    def _scan(self, number: int) -> tuple[Pixels, Frame]:
        width, height = self.size(number)
        image = self.as_shown(number).convert("L")
        scale = bounded_scale(max(image.width / width, image.height / height), width * height)
        size = (max(1, round(width * scale)), max(1, round(height * scale)))
        if size != image.size:
            image = image.resize(size, Image.Resampling.BICUBIC)
        return flattened(np.array(image), Frame.as_shown(number, width, height))

    def render(self, number: int, scale: float, part: Box = WHOLE_PAGE) -> Image.Image:
        wanted = part.scaled(*self.size(number)).scaled(scale)
        image = self.as_shown(number)
        size = (max(1, round(wanted.width)), max(1, round(wanted.height)))
        source = part.scaled(*image.size)
        return image.resize(size, Image.Resampling.LANCZOS, source, reducing_gap=2).convert("RGB")

    def close(self) -> None:
        self._image.close()
        self._file.close()

    def _tiff_pages(self) -> list[int]:
        frames: list[int] = []
        for index in count():
            try:
                self._image.seek(index)
            except EOFError:
                break
            except (OSError, SyntaxError, TypeError, ValueError):
                self._warnings = (
                    f"The file is damaged or cut short after page {len(frames)}. "
                    "Copy it again if it should have more pages.",
                )
                break
            if not self._image.getexif().get(ExifTags.Base.NewSubfileType, 0) & _REDUCED_COPY_FLAG:
                frames.append(index)
            if len(frames) > self._options.max_pages:
                break
        return frames or [0]

    def _frame(self, number: int) -> Image.Image:
        self._image.seek(self._frames[number - 1])
        width, height = self._image.size
        if width * height > self._options.max_pixels:
            raise LimitError(
                f"Page {number} has {width} by {height} pixels, over the limit of "
                f"{self._options.max_pixels:,}. Scan it at a lower resolution, or raise the limit.",
                "max_pixels",
            )
        return self._image

    def as_shown(self, number: int) -> Image.Image:
        """In 8-bit grey or RGB, turned as its EXIF tag says, on white where it is transparent."""
        with self._decoding():
            image = ImageOps.exif_transpose(self._frame(number))
        if image.mode.startswith(("I", "F")):
            values = np.asarray(image, np.float32)
            return Image.fromarray((255 * values / max(float(values.max()), 1)).astype(np.uint8))
        if image.has_transparency_data:
            paper = Image.new("RGBA", image.size, "white")
            return Image.alpha_composite(paper, image.convert("RGBA")).convert("RGB")
        return image.convert("L" if image.mode in ("1", "L") else "RGB")

    @contextmanager
    def _decoding(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings(action="ignore"):  # of odd tags, which we do not need
                yield
        except (OSError, SyntaxError, ValueError, EOFError, RuntimeError) as error:
            if "MAX_TEXT" in str(error):
                raise LimitError(
                    f"This PNG picture has over {PngImagePlugin.MAX_TEXT_MEMORY >> 20} MB of "
                    "metadata. Save a copy without it, and index the copy."
                ) from error
            raise UnreadableFileError(
                f"This {self._type} picture is damaged or cut short. Copy or scan it again."
            ) from error


def _resolution(image: Image.Image) -> tuple[float, float]:
    across, down = map(float, image.info.get("dpi") or (0, 0))
    # A fax has half as many lines as columns; a greater difference is a faulty tag.
    if not (20 <= across <= 4800 and across / 4.5 <= down <= across * 4.5):
        return 96.0, 96.0
    return across, down
