"""The rules, shapes and pictures of a page, through PDFium, with clipping respected."""

from __future__ import annotations

import ctypes
from dataclasses import dataclass, field
from typing import Any

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from indexer.model.geometry import Box, Matrix
from indexer.model.page import Colour
from indexer.readers.pdf.paths import MAX_RULE_THICKNESS, Graphics, Subpath
from indexer.readers.pdf.pdfium import calls
from indexer.readers.pdf.pdfium.objects import (
    bounds_of,
    colour_of,
    matrix_of,
    point_of,
    stroke_width_of,
    walk,
)

# No table has more paths than this. Past it, as on maps and scatter plots, bounds are enough.
_MAX_DETAILED_PATHS = 6000
# A path with a curve and this many segments is a drawing; its other points need not be read.
_MAX_CURVED_SEGMENTS = 24
_MAX_SEGMENTS = 4000


# Sizes as shares of the page: a picture that may be (a strip of) a scan, and one that hides it all.
_LARGE_PICTURE = 0.05
_COVERING_PICTURE = 0.85
_NOWHERE = Box(-2, -2, -2, -2)  # a clip that is off the page


@dataclass(slots=True)
class PageContents:
    graphics: Graphics = field(default_factory=Graphics)
    texts: list[Any] = field(default_factory=list)  # the text objects
    text_clips: dict[int, Box] = field(default_factory=dict)  # by a clipped text object's address
    picture_scale: float = 0.0  # pixels a point of the sharpest large picture
    text_is_covered: bool = False  # as by scanners that put their OCR under the picture


def read_graphics(page: pdfium.PdfPage, to_shown: Matrix, bounds: Box) -> PageContents:
    reader = _GraphicsReader(bounds)
    reader.read(page, to_shown)
    return reader.drawn


class _GraphicsReader:
    def __init__(self, page: Box) -> None:
        self.drawn = PageContents()
        self.graphics = self.drawn.graphics
        self._page = page
        self._paths = 0
        self._clip_bounds: dict[int, Box] = {}
        self._filled, self._stroked = ctypes.c_int(), ctypes.c_int()

    def read(self, page: pdfium.PdfPage, page_to_shown: Matrix) -> None:
        for each, kind, to_shown, clip, in_form in walk(
            page, page_to_shown, self._page, self._narrow
        ):
            if kind == raw.FPDF_PAGEOBJ_TEXT:
                self.drawn.texts.append(each)
                self.drawn.text_is_covered = False
                if in_form:
                    self._note_text_clip(each, to_shown, clip)
            elif kind == raw.FPDF_PAGEOBJ_PATH:
                self._add_path(each, to_shown, clip)
            elif kind == raw.FPDF_PAGEOBJ_IMAGE:
                self._add_picture(each, to_shown, clip)
            elif kind == raw.FPDF_PAGEOBJ_SHADING:
                self.graphics.add_freeform(bounds_of(each, to_shown), (128, 128, 128), clip)

    def _add_picture(self, picture: Any, to_shown: Matrix, clip: Box) -> None:
        box = bounds_of(picture, to_shown)
        self.graphics.add_picture(box, clip)
        if box.area < _LARGE_PICTURE * self._page.area:
            return
        width, height = ctypes.c_uint(), ctypes.c_uint()
        raw.FPDFImageObj_GetImagePixelSize(picture, width, height)
        scale = (width.value * height.value / box.area) ** 0.5
        self.drawn.picture_scale = max(self.drawn.picture_scale, scale)
        if self._page.share_inside(box.intersection(clip) or _NOWHERE) > _COVERING_PICTURE:
            self.drawn.text_is_covered = not raw.FPDFPageObj_HasTransparency(picture)

    def _note_text_clip(self, text: Any, to_shown: Matrix, clip: Box) -> None:
        own_clip = self._narrow(text, to_shown, clip)
        if bounds_of(text, to_shown).share_inside(own_clip) < 0.5:
            self.drawn.text_clips[_address(text)] = own_clip

    def _add_path(self, path: Any, to_shown: Matrix, clip: Box) -> None:
        raw.FPDFPath_GetDrawMode(path, self._filled, self._stroked)
        fill = _colour(raw.FPDFPageObj_GetFillColor, path) if self._filled.value else None
        stroke = _colour(raw.FPDFPageObj_GetStrokeColor, path) if self._stroked.value else None
        if not (fill or stroke):
            return
        self._paths += 1
        subpaths = self._subpaths(path, to_shown) if self._paths <= _MAX_DETAILED_PATHS else None
        if subpaths is None:
            self.graphics.add_freeform(bounds_of(path, to_shown), fill, clip)
        elif stroke and not fill and self._stroke_width(path, to_shown) > MAX_RULE_THICKNESS + 2:
            self.graphics.add_freeform(bounds_of(path, to_shown), None, clip)  # a bar or a ring
        else:
            self.graphics.add_path(subpaths, fill, stroke, clip)

    def _stroke_width(self, path: Any, to_shown: Matrix) -> float:
        width = stroke_width_of(path)
        if width <= MAX_RULE_THICKNESS:
            return width
        a, b, c, d, _, _ = matrix_of(path).then(to_shown)
        return float(width * abs(a * d - b * c) ** 0.5)

    def _subpaths(self, path: Any, to_shown: Matrix) -> list[Subpath] | None:
        count = raw.FPDFPath_CountSegments(path)
        if count > _MAX_SEGMENTS:
            return None
        matrix = matrix_of(path).then(to_shown)
        subpaths: list[Subpath] = []
        for index in range(count):
            segment = calls.segment(path, index)
            kind = calls.segment_type(segment)
            if kind == raw.FPDF_SEGMENT_MOVETO or not subpaths:
                subpaths.append(Subpath([]))
            elif kind == raw.FPDF_SEGMENT_BEZIERTO:
                if count > _MAX_CURVED_SEGMENTS:
                    return None
                subpaths[-1].curve_points += 1
            subpaths[-1].points.append(matrix.point(*point_of(segment)))
        return subpaths

    def _narrow(self, each: Any, to_shown: Matrix, clip: Box) -> Box:
        paths = raw.FPDFPageObj_GetClipPath(each)
        shown: Box | None = clip
        for path in range(raw.FPDFClipPath_CountPaths(paths)):
            first = raw.FPDFClipPath_GetPathSegment(paths, path, 0)
            if not first or shown is None:
                continue
            # Objects under one clip share its points, so their address names it.
            address = _address(first)
            if address not in self._clip_bounds:
                count = raw.FPDFClipPath_CountPathSegments(paths, path)
                segments = (raw.FPDFClipPath_GetPathSegment(paths, path, i) for i in range(count))
                xs, ys = zip(*map(point_of, segments), strict=True)
                self._clip_bounds[address] = Box(min(xs), min(ys), max(xs), max(ys))
            shown = shown.intersection(to_shown.box(self._clip_bounds[address]))
        return shown or _NOWHERE


def _colour(getter: Any, path: Any) -> Colour | None:
    red, green, blue, alpha = colour_of(getter, path) or (128, 128, 128, 255)  # grey for a pattern
    return (red, green, blue) if alpha else None


def _address(pointer: Any) -> int:
    return ctypes.addressof(pointer.contents)
