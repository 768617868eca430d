"""The objects that a page draws (text, paths, pictures), and what PDFium tells of each."""

from __future__ import annotations

import ctypes
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from indexer.model.geometry import Box, Matrix
from indexer.readers.pdf.paths import Point
from indexer.readers.pdf.pdfium import calls

Clip = TypeVar("Clip")
Rgba = tuple[int, int, int, int]
# Handle, type, the matrix to the page as shown, clip, and whether it is inside a form.
Visit = tuple[Any, int, Matrix, Clip, bool]

# Reused, since making one costs as much as the call that fills it.
_FLOATS = [ctypes.c_float() for _ in range(4)]
_X, _Y = map(ctypes.byref, _FLOATS[:2])
_CHANNELS = [ctypes.c_uint() for _ in range(4)]


def walk(
    page: pdfium.PdfPage, to_shown: Matrix, clip: Clip, narrow: Callable[[Any, Matrix, Clip], Clip]
) -> Iterator[Visit[Clip]]:
    """In drawing order, with forms opened. `narrow` adds an object's own clip, except for text."""

    def visit(
        handles: Iterable[Any], to_shown: Matrix, clip: Clip, in_form: bool
    ) -> Iterator[Visit[Clip]]:
        for handle in handles:
            kind = raw.FPDFPageObj_GetType(handle)
            own = clip if kind == raw.FPDF_PAGEOBJ_TEXT else narrow(handle, to_shown, clip)
            if kind == raw.FPDF_PAGEOBJ_FORM:
                count = raw.FPDFFormObj_CountObjects(handle)
                inner = (raw.FPDFFormObj_GetObject(handle, index) for index in range(count))
                yield from visit(inner, matrix_of(handle).then(to_shown), own, True)
            else:
                yield handle, kind, to_shown, own, in_form

    count = raw.FPDFPage_CountObjects(page.raw)
    handles = (raw.FPDFPage_GetObject(page.raw, index) for index in range(count))
    return visit(handles, to_shown, clip, False)


def matrix_of(each: Any) -> Matrix:
    matrix = raw.FS_MATRIX()
    raw.FPDFPageObj_GetMatrix(each, matrix)
    return Matrix(matrix.a, matrix.b, matrix.c, matrix.d, matrix.e, matrix.f)


def bounds_of(handle: Any, to_shown: Matrix) -> Box:
    raw.FPDFPageObj_GetBounds(handle, *_FLOATS)
    return to_shown.box(Box(*(number.value for number in _FLOATS)))


def point_of(segment: Any) -> Point:
    calls.segment_point(segment, _X, _Y)
    return _FLOATS[0].value, _FLOATS[1].value


def stroke_width_of(path: Any) -> float:
    """Before the path's matrix is applied."""
    raw.FPDFPageObj_GetStrokeWidth(path, _FLOATS[0])
    return _FLOATS[0].value


def colour_of(getter: Any, *arguments: Any) -> Rgba | None:
    """None for a pattern."""
    if not getter(*arguments, *_CHANNELS):
        return None
    red, green, blue, alpha = _CHANNELS
    return red.value, green.value, blue.value, alpha.value
