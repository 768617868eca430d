"""A page's ink that is not text, through PDFium: shapes, backgrounds, and the photo's place."""

from __future__ import annotations

import ctypes
import io
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw
from PIL import Image

from indexer.cv.learn.traces import LARGEST_ICON, is_writing
from indexer.cv.model import Mark, Photo, Point, Step, rectangle
from indexer.model.geometry import Box, Matrix
from indexer.readers.pdf.pdfium.graphics import matrix_of

# A page with more is a drawing, and a path with more is no ornament.
_MOST_OBJECTS = 8000
_MOST_MARKS = 1200
_MOST_SEGMENTS = 600
_MOST_DRAWN_ALONE = 120
_ICON_SCALE = 5.0
# A background is kept at so few pixels that its shades remain and no face or writing does.
_BACKGROUND_PIXELS = 20
_LARGE = 0.02  # of the page: worth checking that a fill is the plain colour it claims


@dataclass(frozen=True, slots=True)
class _Drawn:
    handle: Any
    kind: int
    to_shown: Matrix
    clips: tuple[tuple[Box, bool], ...]  # each with whether it is a plain rectangle


def hex_color(red: float, green: float, blue: float) -> str:
    return f"#{round(red):02x}{round(green):02x}{round(blue):02x}"


def read_artwork(
    page: pdfium.PdfPage, to_shown: Matrix, words: list[Box]
) -> tuple[list[Mark], Photo | None]:
    """Switches the page's objects off to draw some alone, so the page is of no use after it."""
    count = raw.FPDFPage_CountObjects(page.raw)
    objects = list(_walk((raw.FPDFPage_GetObject(page.raw, i) for i in range(count)), to_shown, ()))
    for each in objects:
        raw.FPDFPageObj_SetIsActive(each.handle, False)
    reader = _Reader(page, words)
    for each in [each for each in objects if each.kind != raw.FPDF_PAGEOBJ_TEXT][:_MOST_OBJECTS]:
        if len(reader.marks) < _MOST_MARKS:
            reader.add(each)
    return reader.marks, max(reader.photos, key=lambda photo: photo.box.area, default=None)


class _Reader:
    def __init__(self, page: pdfium.PdfPage, words: list[Box]) -> None:
        self.marks: list[Mark] = []
        self.photos: list[Photo] = []
        self._page, self._words = page, words
        self._bounds = Box(0, 0, *page.get_size())
        self._drawn_alone = 0

    def add(self, drawn: _Drawn) -> None:
        mark = _path(drawn) if drawn.kind == raw.FPDF_PAGEOBJ_PATH else None
        if drawn.kind == raw.FPDF_PAGEOBJ_PATH and not mark:
            return
        whole = mark.box if mark else _bounds(drawn)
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

    def _is_as_claimed(self, drawn: _Drawn, mark: Mark, box: Box) -> bool:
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

    def _add_picture(self, drawn: _Drawn, box: Box) -> None:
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
            if not under_text and drawn.kind == raw.FPDF_PAGEOBJ_IMAGE and shortest > 8:
                if shortest > LARGEST_ICON and longest < 2 * shortest:
                    self.photos.append(Photo(box, _radius(box, len(solid) / pixels[..., 3].size)))
                return
            if drawn.kind == raw.FPDF_PAGEOBJ_IMAGE:
                image.thumbnail((_BACKGROUND_PIXELS,) * 2, Image.Resampling.BOX)
        if longest > 8 * LARGEST_ICON:
            image.thumbnail((100, 100))
        out = io.BytesIO()
        image.save(out, "png", optimize=True)
        self.marks.append(Mark(rectangle(box), picture=out.getvalue()))

    def _alone(self, drawn: _Drawn, box: Box, scale: float) -> Image.Image | None:
        self._drawn_alone += 1
        if self._drawn_alone > _MOST_DRAWN_ALONE:
            return None
        raw.FPDFPageObj_SetIsActive(drawn.handle, True)
        image = draw_part(self._page, box, scale, clear=True)
        raw.FPDFPageObj_SetIsActive(drawn.handle, False)
        return image


def _goes_on(rule: Mark, piece: Mark) -> bool:
    """TeX fills a line with a rule a point at a time."""
    one, other = rule.box, piece.box
    level = abs(one.top - other.top) + abs(one.bottom - other.bottom) < 0.1 and one.height < 3
    return level and rule.fill == piece.fill and abs(other.left - one.right) < 0.3


def draw_part(page: pdfium.PdfPage, box: Box, scale: float, *, clear: bool = False) -> Image.Image:
    """In RGBA, on white or on nothing."""
    width, height = (max(1, round(side * scale)) for side in (box.width, box.height))
    across, down = width / box.width, height / box.height
    bitmap = pdfium.PdfBitmap.new_native(width, height, raw.FPDFBitmap_BGRA)
    bitmap.fill_rect((255, 255, 255, 0 if clear else 255), 0, 0, width, height)
    matrix = raw.FS_MATRIX(across, 0, 0, down, -box.left * across, -box.top * down)
    clip = raw.FS_RECTF(0, 0, width, height)
    raw.FPDF_RenderPageBitmapWithMatrix(bitmap.raw, page.raw, matrix, clip, 0)
    image: Image.Image = bitmap.to_pil().copy()
    return image


def _radius(box: Box, covered: float) -> float:
    """Of the corners that would leave this share of the box covered."""
    radius = math.sqrt(max(0, 0.995 - covered) * box.area / (4 - math.pi))
    half = min(box.width, box.height) / 2
    return half if radius > 0.85 * half else radius


def _walk(
    handles: Iterator[Any], to_shown: Matrix, clips: tuple[tuple[Box, bool], ...]
) -> Iterator[_Drawn]:
    for handle in handles:
        kind = raw.FPDFPageObj_GetType(handle)
        own = clips if kind == raw.FPDF_PAGEOBJ_TEXT else (*clips, *_clips(handle, to_shown))
        if kind == raw.FPDF_PAGEOBJ_FORM:
            count = raw.FPDFFormObj_CountObjects(handle)
            inner = (raw.FPDFFormObj_GetObject(handle, index) for index in range(count))
            yield from _walk(inner, matrix_of(handle).then(to_shown), own)
        else:
            yield _Drawn(handle, kind, to_shown, own)


def _clips(handle: Any, to_shown: Matrix) -> Iterator[tuple[Box, bool]]:
    paths = raw.FPDFPageObj_GetClipPath(handle)
    for path in range(raw.FPDFClipPath_CountPaths(paths)):
        count = min(raw.FPDFClipPath_CountPathSegments(paths, path), _MOST_SEGMENTS)
        segments = [raw.FPDFClipPath_GetPathSegment(paths, path, i) for i in range(count)]
        if segments:
            xs, ys = zip(*(to_shown.point(*_point(each)) for each in segments), strict=True)
            plain = len({round(x, 1) for x in xs}) <= 2 and len({round(y, 1) for y in ys}) <= 2
            yield Box(min(xs), min(ys), max(xs), max(ys)), plain


def _path(drawn: _Drawn) -> Mark | None:
    handle, filled, stroked = drawn.handle, ctypes.c_int(), ctypes.c_int()
    raw.FPDFPath_GetDrawMode(handle, filled, stroked)
    fill, fill_opacity = color_of(raw.FPDFPageObj_GetFillColor, handle)
    stroke, stroke_opacity = color_of(raw.FPDFPageObj_GetStrokeColor, handle)
    opacity = fill_opacity if filled.value else stroke_opacity if stroked.value else 0
    matrix = matrix_of(handle).then(drawn.to_shown)
    if not opacity or not 1 < raw.FPDFPath_CountSegments(handle) <= _MOST_SEGMENTS:
        return None
    mark = Mark(tuple(_steps(handle, matrix)), opacity=round(opacity, 2))
    if filled.value:
        mark = replace(mark, fill=fill, even_odd=filled.value == raw.FPDF_FILLMODE_ALTERNATE)
    if stroked.value:
        width = ctypes.c_float()
        raw.FPDFPageObj_GetStrokeWidth(handle, width)
        scale = abs(matrix.a * matrix.d - matrix.b * matrix.c) ** 0.5
        mark = replace(mark, stroke=stroke, stroke_width=max(0.2, width.value * scale))
    box = mark.box
    if mark.stroke and len(mark.path) == 2 and min(box.width, box.height) < 0.01:
        # As a filled bar it has the box that it shows.
        half = mark.stroke_width / 2
        across, down = (0, half) if box.width > box.height else (half, 0)
        bar = Box(box.left - across, box.top - down, box.right + across, box.bottom + down)
        return Mark(rectangle(bar), fill=mark.stroke, opacity=mark.opacity)
    return mark


def _steps(handle: Any, matrix: Matrix) -> Iterator[Step]:
    curve: list[Point] = []
    for index in range(raw.FPDFPath_CountSegments(handle)):
        segment = raw.FPDFPath_GetPathSegment(handle, index)
        kind, point = raw.FPDFPathSegment_GetType(segment), matrix.point(*_point(segment))
        if kind != raw.FPDF_SEGMENT_BEZIERTO or not index:
            yield "L" if index and kind == raw.FPDF_SEGMENT_LINETO else "M", (point,)
        elif len(curve := [*curve, point]) == 3:
            yield "C", tuple(curve)
            curve = []
        if raw.FPDFPathSegment_GetClose(segment):
            yield "Z", ()


def color_of(getter: Any, *arguments: Any) -> tuple[str, float]:
    channels = [ctypes.c_uint(value) for value in (0, 0, 0, 255)]
    getter(*arguments, *channels)
    red, green, blue, alpha = (channel.value for channel in channels)
    return hex_color(red, green, blue), alpha / 255


def _bounds(drawn: _Drawn) -> Box:
    sides = [ctypes.c_float() for _ in range(4)]
    raw.FPDFPageObj_GetBounds(drawn.handle, *sides)
    return drawn.to_shown.box(Box(*(side.value for side in sides)))


def _point(segment: Any) -> Point:
    x, y = ctypes.c_float(), ctypes.c_float()
    raw.FPDFPathSegment_GetPoint(segment, x, y)
    return x.value, y.value


def _clamped(point: tuple[float, ...], box: Box) -> Point:
    return min(max(point[0], box.left), box.right), min(max(point[1], box.top), box.bottom)
