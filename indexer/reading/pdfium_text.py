"""The glyphs of a page, through PDFium."""

from __future__ import annotations

import ctypes
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from indexer.geometry import Box, Matrix
from indexer.page import MATH_FONT
from indexer.reading import font_codes
from indexer.reading.characters import MAYBE_F, UNKNOWN
from indexer.reading.glyphs import Glyph, Style, reading_space

_SPACES = frozenset((0x9, 0xA, 0xD, 0x20, 0xA0, 0x202F, 0x3000, *range(0x2000, 0x200B)))
# PDFium reports a hyphen at a line's end as 2; a soft hyphen that is drawn is a hyphen too.
_HYPHENS = frozenset((0x2, 0xAD, 0xFFFE))
_LIGATURE_RATIO = 1.9  # "fi" is twice as wide as "i"
# Codes without a map are usually ASCII all the same, and a page of words shows if they are not.
# A page with fewer characters than this shows too little, so there OCR decides.
_FEW_CHARACTERS = 80
_FIRST_CJK = 0x3000
_FORCE_BOLD_FLAG = 1 << 18
# Type 3 fonts often claim a size of 1 and draw far larger, or the reverse.
_PLAUSIBLE_HEIGHTS = (0.3, 3.0)


def _unchecked(function: Any, returns: Any) -> Any:
    """The same C function without ctypes' argument conversion, which is most of a call's cost."""
    return ctypes.CFUNCTYPE(returns)(ctypes.cast(function, ctypes.c_void_p).value or 0)


_unicode = _unchecked(raw.FPDFText_GetUnicode, ctypes.c_uint)
_loose_box = _unchecked(raw.FPDFText_GetLooseCharBox, ctypes.c_int)
_text_object = _unchecked(raw.FPDFText_GetTextObject, ctypes.c_void_p)


def read_glyphs(page: pdfium.PdfPage, to_shown: Matrix, clips: dict[int, Box]) -> list[Glyph]:
    """`clips` gives, by its address, the part of the page in which a text object shows."""
    text_page = page.get_textpage()
    try:
        return list(_GlyphReader(text_page.raw, to_shown, clips).glyphs())
    finally:
        text_page.close()


class _GlyphReader:
    def __init__(self, handle: Any, to_shown: Matrix, clips: dict[int, Box]) -> None:
        self._handle = handle
        self._to_shown = to_shown
        self._clips = clips
        self._spaces = [to_shown.then(reading_space(turns)) for turns in range(4)]
        self._styles: dict[tuple[Any, ...], Style] = {}
        self._fonts: dict[int | None, tuple[str, bool]] = {}
        self._widths: dict[tuple[Style, str], float] = {}
        self._matrix = raw.FS_MATRIX()
        self._x, self._y = ctypes.c_double(), ctypes.c_double()

    def glyphs(self) -> Iterator[Glyph]:
        handle = self._handle
        rect = (ctypes.c_float * 4)()  # left, top, right, bottom, with y upwards
        spaced, current, style, clip = False, None, None, None
        baseline = scale = shift = previous = 0.0
        first = second = 0
        count = raw.FPDFText_CountChars(handle)
        last_trusted = 0x7E if count > _FEW_CHARACTERS else 0
        for index in range(count):
            code = _unicode(handle, index)
            if code in _SPACES:
                spaced = True
                continue
            _loose_box(handle, index, rect)
            address = _text_object(handle, index)
            # One object is one baseline, unless it is slanted or a column of Chinese or Japanese.
            if address != current or style is None or style.slanted or code >= _FIRST_CJK:
                if address is None:
                    continue
                current, clip = address, self._clips.get(address)
                style = self._style(index, address, rect)
                space = self._spaces[style.turns]
                raw.FPDFText_GetCharOrigin(handle, index, self._x, self._y)
                baseline = space.point(self._x.value, self._y.value)[1]
                scale, shift = space.a or space.c, space.e
                first, second = (0, 2) if space.a else (3, 1)
                if scale < 0:
                    first, second = second, first
            if clip and not clip.holds_center_of(self._to_shown.box(_box(rect))):
                continue
            text = chr(code) if 0x20 < code <= last_trusted else self._unusual(index, code, style)
            if text:
                start, end = scale * rect[first] + shift, scale * rect[second] + shift
                if text in "il" and start != previous:
                    text = self._narrow_or_ligature(text, end - start, style)
                yield text, start, end, baseline, style, spaced
                previous = start
            spaced = False

    def _narrow_or_ligature(self, letter: str, width: float, style: Style) -> str:
        """Some producers map "fi" and "fl" to their last letter alone. The width is a hint."""
        narrowest = self._widths.setdefault((style, letter), width)
        if width > _LIGATURE_RATIO * narrowest > 0.3 * style.size and width < 0.7 * style.size:
            return MAYBE_F + letter
        self._widths[style, letter] = min(narrowest, width)
        return letter

    def _unusual(self, index: int, code: int, style: Style) -> str:
        if code in font_codes.SYMBOL and "symbol" in style.font.lower():
            return font_codes.SYMBOL[code]
        unmapped = raw.FPDFText_HasUnicodeMapError(self._handle, index) == 1
        if code in _HYPHENS and not unmapped:
            return "-"
        if 0xD800 <= code < 0xDC00:
            low = _unicode(self._handle, index + 1)
            if 0xDC00 <= low < 0xE000:
                return chr(0x10000 + ((code - 0xD800) << 10) + low - 0xDC00)
        if 0xDC00 <= code < 0xE000:
            return ""
        if code < 0x20 or 0x7F <= code < 0xA0 or code > 0x10FFFF or unmapped:
            return "-" if code == 0x2 else self._likely_codes(style.font).get(code, UNKNOWN)
        return chr(code)

    def _likely_codes(self, font: str) -> dict[int, str]:
        if MATH_FONT.search(font):
            return {}
        return font_codes.TEX_LIGATURES if font else self._bitmap_codes

    @cached_property
    def _bitmap_codes(self) -> dict[int, str]:
        count = raw.FPDFText_CountChars(self._handle)
        codes = (_unicode(self._handle, index) for index in range(count))
        return font_codes.tex_bitmap_codes("".join(chr(code) for code in codes if code < 0x100))

    def _style(self, index: int, address: int, rect: Any) -> Style:
        text_object = ctypes.cast(address, raw.FPDF_PAGEOBJECT)
        matrix = self._matrix
        raw.FPDFText_GetMatrix(self._handle, index, matrix)
        font = raw.FPDFTextObj_GetFont(text_object)
        font_address = ctypes.cast(font, ctypes.c_void_p).value
        size = raw.FPDFText_GetFontSize(self._handle, index)
        mode = raw.FPDFTextObj_GetTextRenderMode(text_object)
        key = (font_address, size, mode, matrix.a, matrix.b, matrix.c, matrix.d)
        if key not in self._styles:
            if font_address not in self._fonts:
                self._fonts[font_address] = _describe(font)
            name, bold = self._fonts[font_address]
            style = Style.of(
                name,
                size,
                Matrix(matrix.a, matrix.b, matrix.c, matrix.d).then(self._to_shown),
                bold=bold or mode == raw.FPDF_TEXTRENDERMODE_FILL_STROKE,
                hidden=mode == raw.FPDF_TEXTRENDERMODE_INVISIBLE,
            )
            drawn = self._spaces[style.turns].box(_box(rect))
            low, high = _PLAUSIBLE_HEIGHTS
            if (
                not name
                and not low * style.size < max(drawn.height, drawn.width) < high * style.size
            ):
                style.size = self._measured_size(index, font_address, style.turns)
            style.size = max(style.size, 0.1)
            self._styles[key] = style
        return self._styles[key]

    def _measured_size(self, index: int, font_address: int | None, turns: int) -> float:
        """The size of a font that misstates it, from its tall letters nearby."""
        rect = (ctypes.c_float * 4)()
        heights = []
        for other in range(index, min(index + 200, raw.FPDFText_CountChars(self._handle))):
            text_object = raw.FPDFText_GetTextObject(self._handle, other)
            font = raw.FPDFTextObj_GetFont(text_object) if text_object else None
            if font and ctypes.cast(font, ctypes.c_void_p).value == font_address:
                _loose_box(self._handle, other, rect)
                heights.append(self._spaces[turns].box(_box(rect)).height)
        heights.sort()
        ascender_height = 0.7
        return heights[int(0.85 * len(heights))] / ascender_height if heights else 0.0


def _describe(font: Any) -> tuple[str, bool]:
    """The font's name without its subset tag, and whether it declares itself bold."""
    buffer = ctypes.create_string_buffer(256)
    raw.FPDFFont_GetBaseFontName(font, buffer, len(buffer))
    name = buffer.value.decode("utf-8", "replace")
    if name[6:7] == "+":
        name = name[7:]
    flags = raw.FPDFFont_GetFlags(font)
    return name, flags > 0 and bool(flags & _FORCE_BOLD_FLAG)


def _box(rect: Any) -> Box:
    return Box(rect[0], rect[3], rect[2], rect[1])
