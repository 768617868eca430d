"""Turns a printed document into a scan of it."""

from __future__ import annotations

import io
import math
from dataclasses import dataclass
from random import Random

import numpy as np
import pypdfium2
from PIL import Image, ImageFilter

from benchmarks.accuracy.producers.printed import Place

_COARSEST_BITONAL = 200  # dpi, as a fine fax; below it small print is lost to a person too
_INK = 150  # the grey below which a bitonal scanner gives black


@dataclass(frozen=True)
class Scanner:
    dpi: int
    skew: float  # degrees, anticlockwise
    blur: float  # pixels
    noise: float  # grey levels
    paper: int  # its grey level
    jpeg_quality: int | None
    bitonal: bool
    seed: int

    @classmethod
    def pick(cls, random: Random) -> Scanner:
        dpi = random.choice((150, 200, 200, 300))
        return cls(
            dpi=dpi,
            skew=round(random.uniform(-2, 2), 2),
            blur=round(random.uniform(0, 0.8) * dpi / 300, 2),
            noise=random.choice((0, 4, 10)),
            paper=random.randint(225, 255),
            jpeg_quality=random.choice((None, 40, 75)),
            bitonal=dpi >= _COARSEST_BITONAL and random.random() < 0.4,
            seed=random.getrandbits(32),
        )

    def scan(self, pdf: bytes) -> tuple[str, bytes]:
        """A suffix and a file: a PNG of a single page, or a PDF of pictures."""
        document = pypdfium2.PdfDocument(pdf)
        first, *rest = (
            self._degraded(page.render(scale=self.dpi / 72, grayscale=True).to_pil())
            for page in document
        )
        document.close()
        file = io.BytesIO()
        if not rest:
            first.save(file, "PNG", dpi=(self.dpi, self.dpi), compress_level=1)
            return ".png", file.getvalue()
        undated = {"creationDate": None, "modDate": None}
        first.save(file, "PDF", save_all=True, append_images=rest, resolution=self.dpi, **undated)
        return ".pdf", file.getvalue()

    def skewed(self, place: Place, width: float, height: float) -> Place:
        """The upright box around a place, once its page is turned about the centre."""
        sin, cos = math.sin(math.radians(self.skew)), math.cos(math.radians(self.skew))
        corners = [
            (x - width / 2, y - height / 2)
            for x in (place.left, place.right)
            for y in (place.top, place.bottom)
        ]
        xs = [width / 2 + x * cos + y * sin for x, y in corners]
        ys = [height / 2 - x * sin + y * cos for x, y in corners]
        return Place(place.page, min(xs), min(ys), max(xs), max(ys))

    def _degraded(self, page: Image.Image) -> Image.Image:
        page = page.rotate(self.skew, Image.Resampling.BILINEAR, fillcolor=255)
        pixels = np.asarray(page.filter(ImageFilter.GaussianBlur(self.blur)), np.float32)
        grain = np.random.default_rng(self.seed).standard_normal(pixels.shape, np.float32)
        pixels = pixels * (self.paper / 255) + grain * self.noise
        if self.bitonal:
            return Image.fromarray(pixels >= _INK)
        page = Image.fromarray(pixels.clip(0, 255).astype(np.uint8))
        if not self.jpeg_quality:
            return page
        file = io.BytesIO()
        page.save(file, "JPEG", quality=self.jpeg_quality)
        return Image.open(file).copy()
