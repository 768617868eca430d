"""Keeps the text of a font that is neither in the PDF nor on this machine, as Japanese often is.

PDFium measures text by its outlines, which such a font lacks, and drops what has no width: a
column, or every letter that is placed by itself.
"""

from __future__ import annotations

import ctypes
from collections.abc import Iterable
from typing import Any

import pypdfium2.raw as raw

from indexer.readers.pdf.pdfium import calls

_NARROWEST_KEPT = 0.01  # points; PDFium's own limit
_STROKE_WIDTH = 1.0  # points; anything above that limit will do


def keep_text_without_outlines(texts: Iterable[Any]) -> list[int]:
    """Takes a page's text objects, before its text is read.

    Returns the places of those that PDFium will drop all the same: spaces drawn by themselves.
    """
    spaces = []
    left, _, right, _ = sides = [ctypes.c_float() for _ in range(4)]
    to_sides = [ctypes.byref(side) for side in sides]
    for place, text in enumerate(texts):
        calls.bounds(text, *to_sides)
        if right.value - left.value >= _NARROWEST_KEPT:
            continue
        if raw.FPDFFont_GetIsEmbedded(raw.FPDFTextObj_GetFont(text)):
            spaces.append(place)
        else:
            _widen(text)
    return spaces


def _widen(text: Any) -> None:
    """Stroked text is measured with its stroke, and only a transform has it measured again."""
    mode, width = raw.FPDFTextObj_GetTextRenderMode(text), ctypes.c_float()
    raw.FPDFPageObj_GetStrokeWidth(text, width)
    raw.FPDFTextObj_SetTextRenderMode(text, raw.FPDF_TEXTRENDERMODE_STROKE)
    raw.FPDFPageObj_SetStrokeWidth(text, _STROKE_WIDTH)
    raw.FPDFPageObj_Transform(text, 1, 0, 0, 1, 0, 0)
    raw.FPDFTextObj_SetTextRenderMode(text, mode)
    raw.FPDFPageObj_SetStrokeWidth(text, width)
