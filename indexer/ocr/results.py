"""The lines of words that Tesseract has read, from its own iterator or from its hOCR."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from html import unescape
from typing import Any, NamedTuple

from indexer.model.geometry import Box

_HOCR = re.compile(
    r"<span class='(?:ocr_line|ocr_header|ocr_caption|ocr_textfloat)'"
    r"[^>]*?title=\"(?P<line>[^\"]*)\""
    r"|<span class='ocrx_word'[^>]*?title='bbox (?P<box>[\d ]+); x_wconf (?P<conf>-?\d+)[^>]*>"
    r"(?P<text>.*?)</span>"
)
_SLOPE_DIGITS = 3  # as in hOCR, so that both ways give the same page


@dataclass(slots=True)
class OcrWord:
    """In pixels."""

    text: str
    ink: Box
    baseline: float
    confidence: float


class _Baseline(NamedTuple):
    slope: float
    at_zero: float


class _RawWord(NamedTuple):
    text: str
    ink: Box
    percent: int


# A baseline starts a line, and None one that does not stand upright.
_Part = _Baseline | _RawWord | None


def moved(line: list[OcrWord], across: float, down: float) -> list[OcrWord]:
    return [replace(w, ink=w.ink.moved(across, down), baseline=w.baseline + down) for w in line]


def lines_in_hocr(hocr: str) -> list[list[OcrWord]]:
    return _lines(map(_hocr_part, _HOCR.finditer(hocr)))


def lines_in_api(api: Any) -> list[list[OcrWord]]:
    """Five times as quick as having Tesseract write hOCR, which is a thirtieth of a page's time."""
    return _lines(_api_parts(api.GetIterator()))


def _lines(parts: Iterable[_Part]) -> list[list[OcrWord]]:
    lines: list[list[OcrWord]] = []
    baseline = None
    for part in parts:
        if not isinstance(part, _RawWord):
            baseline = part
            lines.append([])
        elif baseline and (text := part.text.strip()):
            level = baseline.at_zero + baseline.slope * part.ink.center_x
            lines[-1].append(OcrWord(text, part.ink, level, max(0, part.percent) / 100))
    return [line for line in lines if line]


def _hocr_part(match: re.Match[str]) -> _Part:
    if not match["line"]:
        text = unescape(re.sub("<[^>]+>", "", match["text"]))
        return _RawWord(text, Box(*map(float, match["box"].split())), int(match["conf"]))
    fields = dict(part.strip().split(" ", 1) for part in match["line"].split(";"))
    left, _, _, bottom = map(float, fields["bbox"].split())
    slope, rise = map(float, fields.get("baseline", "0 0").split())
    return None if "textangle" in fields else _Baseline(slope, bottom + rise - slope * left)


def _api_parts(cursor: Any) -> Iterator[_Part]:
    from tesserocr import RIL

    while cursor and not cursor.Empty(RIL.BLOCK):
        if not cursor.Empty(RIL.WORD):
            if cursor.IsAtBeginningOf(RIL.TEXTLINE):
                yield _api_baseline(cursor)
            ink = Box(*map(float, cursor.BoundingBox(RIL.WORD)))
            yield _RawWord(cursor.GetUTF8Text(RIL.WORD), ink, int(cursor.Confidence(RIL.WORD)))
        cursor.Next(RIL.WORD)


def _api_baseline(cursor: Any) -> _Baseline | None:
    from tesserocr import RIL, Orientation

    if cursor.Orientation()[0] != Orientation.PAGE_UP:
        return None
    left, _, _, bottom = cursor.BoundingBox(RIL.TEXTLINE)
    (x0, y0), (x1, y1) = cursor.Baseline(RIL.TEXTLINE) or ((0, 0), (0, 0))
    if x0 == x1:
        return _Baseline(0.0, bottom)
    slope = (y1 - y0) / (x1 - x0)
    at_left, slope = y0 + slope * (left - x0), round(slope, _SLOPE_DIGITS)
    return _Baseline(slope, at_left - slope * left)
