"""How a page looks, in the detail needed to copy its design: colours, curves and single objects."""

from __future__ import annotations

import ctypes
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import pypdfium2 as pdfium
import pypdfium2.raw as raw
from PIL import Image

from indexer.model.geometry import Box, Matrix
from indexer.readers.pdf.paths import Point
from indexer.readers.pdf.pdfium.objects import (
    Rgba,
    bounds_of,
    colour_of,
    matrix_of,
    point_of,
    stroke_width_of,
    walk,
)

PathCommand = tuple[str, tuple[Point, ...]]  # M, L, C or Z, as in SVG
Clips = tuple[tuple[Box, bool], ...]  # each with whether it is a plain rectangle

# A path with more is an illustration, not a part of a design.
_MOST_SEGMENTS = 600
_BLACK: Rgba = (0, 0, 0, 255)  # for a pattern, which has no one colour


class Character(NamedTuple):
    text: str
    advance: Box  # from its origin to the next character's
    ink: Box
    baseline: float
    colour: Rgba
    font: str
    font_id: int  # tells apart the fonts of a page that have one name, or none


class VectorPath(NamedTuple):
    commands: tuple[PathCommand, ...]
    fill: Rgba | None
    stroke: Rgba | None
    stroke_width: float
    even_odd: bool


@dataclass(frozen=True, slots=True)
class PageObject:
    """Valid while its page is open."""

    handle: Any
    kind: int
    to_shown: Matrix
    clips: Clips

    @property
    def is_path(self) -> bool:
        return bool(self.kind == raw.FPDF_PAGEOBJ_PATH)

    @property
    def is_image(self) -> bool:
        return bool(self.kind == raw.FPDF_PAGEOBJ_IMAGE)

    @property
    def box(self) -> Box:
        return bounds_of(self.handle, self.to_shown)

    def path(self) -> VectorPath | None:
        """None for a single point, or a path of very many."""
        handle, filled, stroked = self.handle, ctypes.c_int(), ctypes.c_int()
        if not 1 < raw.FPDFPath_CountSegments(handle) <= _MOST_SEGMENTS:
            return None
        raw.FPDFPath_GetDrawMode(handle, filled, stroked)
        matrix = matrix_of(handle).then(self.to_shown)
        return VectorPath(
            tuple(_commands(handle, matrix)),
            (colour_of(raw.FPDFPageObj_GetFillColor, handle) or _BLACK) if filled.value else None,
            (colour_of(raw.FPDFPageObj_GetStrokeColor, handle) or _BLACK)
            if stroked.value
            else None,
            stroke_width_of(handle) * abs(matrix.a * matrix.d - matrix.b * matrix.c) ** 0.5,
            filled.value == raw.FPDF_FILLMODE_ALTERNATE,
        )


class PageAppearance:
    """Lengths are in points on the page as shown."""

    def __init__(self, page: pdfium.PdfPage, to_shown: Matrix) -> None:
        self._page, self._to_shown = page, to_shown
        self.box = Box(0, 0, *page.get_size())

    def characters(self) -> list[Character]:
        """Those that the page draws, without the spaces that PDFium adds."""
        text_page = self._page.get_textpage()
        try:
            return [
                self._character(text_page, index)
                for index in range(text_page.count_chars())
                if not raw.FPDFText_IsGenerated(text_page.raw, index)
            ]
        finally:
            text_page.close()

    def take_apart(self) -> list[PageObject]:
        """All but the text, for `render_alone`. The page renders blank from now on."""
        no_clips: Clips = ()
        visits = walk(self._page, self._to_shown, no_clips, _with_own_clips)
        objects = [PageObject(*visit[:4]) for visit in visits]
        for each in objects:
            raw.FPDFPageObj_SetIsActive(each.handle, False)
        return [each for each in objects if each.kind != raw.FPDF_PAGEOBJ_TEXT]

    def render_alone(self, drawn: PageObject, box: Box, scale: float) -> Image.Image:
        raw.FPDFPageObj_SetIsActive(drawn.handle, True)
        image = self.render(box, scale, clear=True)
        raw.FPDFPageObj_SetIsActive(drawn.handle, False)
        return image

    def render(self, box: Box, scale: float, *, clear: bool = False) -> Image.Image:
        """In RGBA, on white or on nothing."""
        width, height = (max(1, round(side * scale)) for side in (box.width, box.height))
        across, down = width / box.width, height / box.height
        bitmap = pdfium.PdfBitmap.new_native(width, height, raw.FPDFBitmap_BGRA)
        bitmap.fill_rect((255, 255, 255, 0 if clear else 255), 0, 0, width, height)
        matrix = raw.FS_MATRIX(across, 0, 0, down, -box.left * across, -box.top * down)
        clip = raw.FS_RECTF(0, 0, width, height)
        raw.FPDF_RenderPageBitmapWithMatrix(bitmap.raw, self._page.raw, matrix, clip, 0)
        image: Image.Image = bitmap.to_pil().copy()
        return image

    def _character(self, text_page: pdfium.PdfTextPage, index: int) -> Character:
        handle, name = text_page.raw, ctypes.create_string_buffer(256)
        x, y = ctypes.c_double(), ctypes.c_double()
        raw.FPDFText_GetFontInfo(handle, index, name, len(name), None)
        raw.FPDFText_GetCharOrigin(handle, index, x, y)
        font = raw.FPDFTextObj_GetFont(raw.FPDFText_GetTextObject(handle, index))
        return Character(
            text=chr(min(raw.FPDFText_GetUnicode(handle, index), 0x10FFFF)),
            advance=self._to_shown.box(Box(*text_page.get_charbox(index, loose=True))),
            ink=self._to_shown.box(Box(*text_page.get_charbox(index, loose=False))),
            baseline=self._to_shown.point(x.value, y.value)[1],
            colour=colour_of(raw.FPDFText_GetFillColor, handle, index) or _BLACK,
            font=name.value.decode("utf-8", "replace").rpartition("+")[2],
            font_id=ctypes.cast(font, ctypes.c_void_p).value or 0,
        )


def _with_own_clips(handle: Any, to_shown: Matrix, clips: Clips) -> Clips:
    return (*clips, *_clips(handle, to_shown))


def _clips(handle: Any, to_shown: Matrix) -> Iterator[tuple[Box, bool]]:
    paths = raw.FPDFPageObj_GetClipPath(handle)
    for path in range(raw.FPDFClipPath_CountPaths(paths)):
        count = min(raw.FPDFClipPath_CountPathSegments(paths, path), _MOST_SEGMENTS)
        segments = [raw.FPDFClipPath_GetPathSegment(paths, path, i) for i in range(count)]
        if segments:
            xs, ys = zip(*(to_shown.point(*point_of(each)) for each in segments), strict=True)
            plain = len({round(x, 1) for x in xs}) <= 2 and len({round(y, 1) for y in ys}) <= 2
            yield Box(min(xs), min(ys), max(xs), max(ys)), plain


def _commands(handle: Any, matrix: Matrix) -> Iterator[PathCommand]:
    curve: list[Point] = []
    for index in range(raw.FPDFPath_CountSegments(handle)):
        segment = raw.FPDFPath_GetPathSegment(handle, index)
        kind, point = raw.FPDFPathSegment_GetType(segment), matrix.point(*point_of(segment))
        if kind != raw.FPDF_SEGMENT_BEZIERTO or not index:
            yield "L" if index and kind == raw.FPDF_SEGMENT_LINETO else "M", (point,)
        elif len(curve := [*curve, point]) == 3:
            yield "C", tuple(curve)
            curve = []
        if raw.FPDFPathSegment_GetClose(segment):
            yield "Z", ()
