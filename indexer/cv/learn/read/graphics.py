"""A page's ink that is not text: shapes, backgrounds, and the photo's place."""

from __future__ import annotations

import io
import math
from dataclasses import replace

import numpy as np
from PIL import Image

from indexer.cv.learn.personal_marks import LARGEST_ICON, is_writing
from indexer.cv.model import Mark, Photo, Point, rectangle
from indexer.model.geometry import Box
from indexer.readers.pdf.pdfium.appearance import PageAppearance, PageObject

# A page with more is a drawing.
_MOST_OBJECTS = 8000
_MOST_MARKS = 1200
_MOST_DRAWN_ALONE = 120
_ICON_SCALE = 5.0
# A background is kept at so few pixels that its shades remain and no face or writing does.
_BACKGROUND_PIXELS = 20
_LARGE = 0.02  # of the page: worth checking that a fill is the plain colour it claims


def hex_color(red: float, green: float, blue: float) -> str:
    return f"#{round(red):02x}{round(green):02x}{round(blue):02x}"


def read_graphics(page: PageAppearance, words: list[Box]) -> tuple[list[Mark], Photo | None]:
    """Takes the page apart, so it is of no use afterwards."""
    reader = _MarkReader(page, words)
    for each in page.take_apart()[:_MOST_OBJECTS]:
        if len(reader.marks) < _MOST_MARKS:
            reader.add(each)
    return reader.marks, max(reader.photos, key=lambda photo: photo.box.area, default=None)


class _MarkReader:
    def __init__(self, page: PageAppearance, words: list[Box]) -> None:
        self.marks: list[Mark] = []
        self.photos: list[Photo] = []
        self._page, self._words = page, words
        self._bounds = page.box
        self._drawn_alone = 0

    def add(self, drawn: PageObject) -> None:
        mark = _path(drawn) if drawn.is_path else None
        if drawn.is_path and not mark:
            return
        whole = mark.box if mark else drawn.box
        box = whole.intersection(self._bounds)
        for clip, _ in drawn.clips:
            box = box and box.intersection(clip)
        if not box:
            return
        shaped = any(not plain and whole.share_inside(clip) < 0.99 for clip, plain in drawn.clips)
        if mark and self.marks and _goes_on(self.marks[-1], mark):
            joined = rectangle(self.marks[-1].box.union(mark.box))
            self.marks[-1] = replace(mark, path=joined)
        elif mark and not shaped and self._is_as_claimed(drawn, mark, box):
            self.marks.append(mark if box == whole else mark.mapped(lambda *p: _clamped(p, box)))
        elif min(box.width, box.height) > 0.2:
            self._add_picture(drawn, box)

    def _is_as_claimed(self, drawn: PageObject, mark: Mark, box: Box) -> bool:
        """PDFium reports a gradient or a shadow as some plain colour."""
        if not mark.fill or box.area < _LARGE * self._bounds.area:
            return True
        image = self._alone(drawn, box, 60 / max(box.width, box.height))
        if image is None:
            return True
        pixels = np.asarray(image).reshape(-1, 4).astype(int)
        wanted = [*bytes.fromhex(mark.fill[1:]), 255 * mark.opacity]
        inked = pixels[pixels[:, 3] > 0]
        right = (np.abs(inked - wanted).max(axis=1) < 12).mean() if len(inked) else 0
        return bool(right > 0.5 or len(inked) < 0.3 * len(pixels))

    def _add_picture(self, drawn: PageObject, box: Box) -> None:
        longest, shortest = max(box.width, box.height), min(box.width, box.height)
        image = self._alone(drawn, box, min(_ICON_SCALE, 300 / longest))
        if image is None or not image.getbbox():
            return
        pixels = np.asarray(image)
        solid = pixels[pixels[..., 3] > 128][:, :3]
        flat = not len(solid) or solid.std(axis=0).max() < 6
        under_text = any(box.holds_center_of(word) for word in self._words)
        if flat and longest > LARGEST_ICON and is_writing(image, shortest):
            return
        if not flat and longest > LARGEST_ICON:
            if not under_text and drawn.is_image and shortest > 8:
                if shortest > LARGEST_ICON and longest < 2 * shortest:
                    self.photos.append(Photo(box, _radius(box, len(solid) / pixels[..., 3].size)))
                return
            if drawn.is_image:
                image.thumbnail((_BACKGROUND_PIXELS,) * 2, Image.Resampling.BOX)
        if longest > 8 * LARGEST_ICON:
            image.thumbnail((100, 100))
        out = io.BytesIO()
        image.save(out, "png", optimize=True)
        self.marks.append(Mark(rectangle(box), picture=out.getvalue()))

    def _alone(self, drawn: PageObject, box: Box, scale: float) -> Image.Image | None:
        self._drawn_alone += 1
        if self._drawn_alone > _MOST_DRAWN_ALONE:
            return None
        return self._page.render_alone(drawn, box, scale)


def _goes_on(rule: Mark, piece: Mark) -> bool:
    """TeX fills a line with a rule a point at a time."""
    one, other = rule.box, piece.box
    level = abs(one.top - other.top) + abs(one.bottom - other.bottom) < 0.1 and one.height < 3
    return level and rule.fill == piece.fill and abs(other.left - one.right) < 0.3


def _radius(box: Box, covered: float) -> float:
    """Of the corners that would leave this share of the box covered."""
    radius = math.sqrt(max(0, 0.995 - covered) * box.area / (4 - math.pi))
    half = min(box.width, box.height) / 2
    return half if radius > 0.85 * half else radius


def _path(drawn: PageObject) -> Mark | None:
    path = drawn.path()
    colour = path and (path.fill or path.stroke)
    if not path or not colour or not colour[3]:
        return None
    mark = Mark(path.commands, opacity=round(colour[3] / 255, 2))
    if path.fill:
        mark = replace(mark, fill=hex_color(*path.fill[:3]), even_odd=path.even_odd)
    if path.stroke:
        width = max(0.2, path.stroke_width)
        mark = replace(mark, stroke=hex_color(*path.stroke[:3]), stroke_width=width)
    box = mark.box
    if mark.stroke and len(mark.path) == 2 and min(box.width, box.height) < 0.01:
        # As a filled bar it has the box that it shows.
        half = mark.stroke_width / 2
        across, down = (0, half) if box.width > box.height else (half, 0)
        bar = Box(box.left - across, box.top - down, box.right + across, box.bottom + down)
        return Mark(rectangle(bar), fill=mark.stroke, opacity=mark.opacity)
    return mark


def _clamped(point: tuple[float, ...], box: Box) -> Point:
    return min(max(point[0], box.left), box.right), min(max(point[1], box.top), box.bottom)
