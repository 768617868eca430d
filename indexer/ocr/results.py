"""The lines of words that Tesseract has read, from its own iterator or from its hOCR."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from html import unescape
from typing import NamedTuple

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


class RawWord(NamedTuple):
    text: str
    ink: Box
    percent: int


# A baseline starts a line, and None one that does not stand upright.
Part = _Baseline | RawWord | None


def moved(line: list[OcrWord], across: float, down: float) -> list[OcrWord]:
    return [replace(w, ink=w.ink.moved(across, down), baseline=w.baseline + down) for w in line]


def lines_in_hocr(hocr: str) -> list[list[OcrWord]]:
    return lines_of(map(_hocr_part, _HOCR.finditer(hocr)))


def lines_of(parts: Iterable[Part]) -> list[list[OcrWord]]:
    lines: list[list[OcrWord]] = []
    baseline = None
    for part in parts:
        if not isinstance(part, RawWord):
            baseline = part
            lines.append([])
        elif baseline and (text := part.text.strip()):
            level = baseline.at_zero + baseline.slope * part.ink.center_x
            lines[-1].append(OcrWord(text, part.ink, level, max(0, part.percent) / 100))
    return [line for line in lines if line]


def _hocr_part(match: re.Match[str]) -> Part:
    if not match["line"]:
        text = unescape(re.sub("<[^>]+>", "", match["text"]))
        return RawWord(text, Box(*map(float, match["box"].split())), int(match["conf"]))
    fields = dict(part.strip().split(" ", 1) for part in match["line"].split(";"))
    left, _, _, bottom = map(float, fields["bbox"].split())
    slope, rise = map(float, fields.get("baseline", "0 0").split())
    return None if "textangle" in fields else _Baseline(slope, bottom + rise - slope * left)


def baseline_through(start: tuple[int, int], end: tuple[int, int], left: int, bottom: int) -> Part:
    """Of a line whose box has that corner."""
    (x0, y0), (x1, y1) = start, end
    if x0 == x1:
        return _Baseline(0.0, bottom)
    slope = (y1 - y0) / (x1 - x0)
    at_left, slope = y0 + slope * (left - x0), round(slope, _SLOPE_DIGITS)
    return _Baseline(slope, at_left - slope * left)
