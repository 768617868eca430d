"""The glyphs of a page, through PDFium."""

from __future__ import annotations

import ctypes
import math
from collections.abc import Iterator
from functools import cache, cached_property
from itertools import pairwise, repeat
from typing import TYPE_CHECKING, Any

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw

from indexer.model.geometry import Box, Matrix
from indexer.model.page import MATH_FONT
from indexer.readers.pdf import font_codes
from indexer.readers.pdf.glyph_packing import GlyphArrays, as_glyphs
from indexer.readers.pdf.glyph_repair import with_stated_spaces, without_overprint
from indexer.readers.pdf.glyphs import Glyph, GlyphStyle, reading_space
from indexer.readers.pdf.pdfium import calls
from indexer.readers.pdf.pdfium.graphics import PageContents
from indexer.readers.pdf.pdfium.missing_fonts import keep_text_without_outlines
from indexer.readers.pdf.pdfium.objects import matrix_of
from indexer.text.characters import MAYBE_F, UNKNOWN

if TYPE_CHECKING:
    from numpy.typing import NDArray

_SPACES = (0x9, 0xA, 0xD, 0x20, 0xA0, 0x202F, 0x3000, *range(0x2000, 0x200B))
_IS_SPACE = np.isin(np.arange(max(_SPACES) + 2), _SPACES)  # by code; the last stands for the rest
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
_NEARBY = 170  # characters, about two lines
_ASCENDER_HEIGHT = 0.7  # ems
# A page is drawn letter by letter if it has this many objects to a letter; ligatures make it fewer.
_SINGLE_LETTERS = 0.95
_KERNED = 0.1  # ems; kerning moves a letter less far than a space does
_FEWEST_SPACES = 0.04  # of its objects, where it draws its spaces too; prose has four times that


def read_glyphs(page: pdfium.PdfPage, to_shown: Matrix, drawn: PageContents) -> list[Glyph]:
    spaces = keep_text_without_outlines(drawn.texts)
    text_page = page.get_textpage()
    try:
        return _GlyphReader(text_page.raw, to_shown).glyphs(drawn, spaces)
    finally:
        text_page.close()


class _GlyphReader:
    """Works on whole pages. A `place` counts the drawn characters, and an `index` all of them."""

    def __init__(self, handle: Any, to_shown: Matrix) -> None:
        self._handle = handle
        self._to_shown = to_shown
        self._spaces = [to_shown.then(reading_space(turns)) for turns in range(4)]
        self._styles: dict[tuple[Any, ...], GlyphStyle] = {}
        self._fonts: dict[int | None, tuple[str, bool]] = {}
        self._matrix = (ctypes.c_float * 6)()

        self._codes = calls.codes(handle)
        self._indexes: list[int] = np.flatnonzero(
            ~_IS_SPACE.take(self._codes, mode="clip")
        ).tolist()
        self._objects = list(map(calls.text_object, repeat(handle), self._indexes))
        if None in self._objects:  # PDFium's own additions
            drawn = [pair for pair in zip(self._indexes, self._objects, strict=True) if pair[1]]
            self._indexes, self._objects = [i for i, _ in drawn], [each for _, each in drawn]
        self._rects = calls.loose_boxes(handle, self._indexes)

    def glyphs(self, drawn: PageContents, spaces: list[int]) -> list[Glyph]:
        """`spaces` are the places in `drawn.texts` of the objects that hold only a space."""
        if not self._indexes:
            return []
        indexes = np.fromiter(self._indexes, np.intp, len(self._indexes))
        codes = self._codes[indexes]
        styles, baselines, counts = self._settings(codes)
        starts, ends = self._extents(np.repeat([style.turns for style in styles], counts))
        sizes = np.repeat([0.0 if style.slanted else style.size for style in styles], counts)
        own_styles = np.repeat(np.fromiter(styles, object), counts)
        texts = self._texts(codes, own_styles)
        for place in self._clipped(drawn.text_clips) if drawn.text_clips else ():
            texts[place] = ""
        # "il" at one place are the letters of a ligature that has its own map.
        narrow = ((codes == ord("i")) | (codes == ord("l"))) & (starts != np.roll(starts, 1))
        _mark_ligatures(texts, own_styles, np.flatnonzero(narrow), ends - starts)
        spaced = np.diff(indexes, prepend=-1) > 1
        levels = np.repeat(baselines, counts)
        letters = GlyphArrays(texts, codes, starts, ends, levels, own_styles, sizes, spaced)
        return as_glyphs(self._repaired(letters, drawn.texts, spaces))

    def _repaired(self, letters: GlyphArrays, objects: list[Any], spaces: list[int]) -> GlyphArrays:
        @cache
        def ranks() -> NDArray[np.intp]:
            """Of each letter's object as drawn. PDFium sorts a line's objects from the left."""
            rank = {ctypes.addressof(each.contents): place for place, each in enumerate(objects)}
            return np.array([rank.get(address, 0) for address in self._objects])

        def precedence() -> NDArray[np.intp]:
            """A line's letter before a fragment's, then the first drawn, as PDFium chooses too."""
            return np.argsort(np.lexsort((-ranks(), np.bincount(ranks())[ranks()])))

        count = len(letters.texts)
        letters, kept = without_overprint(letters, precedence)
        one_by_one = len(objects) - len(spaces) > _SINGLE_LETTERS * count
        if not one_by_one or len(spaces) < _FEWEST_SPACES * len(objects):
            return letters
        spaces = [place for place in spaces if _has_width(*objects[place : place + 2])]
        rank = ranks()[kept]
        after_space = np.isin(rank - 1, spaces) | np.isin(np.roll(rank, 1) + 1, spaces)
        after_space &= np.diff(rank, prepend=-1) != 0
        for place in np.flatnonzero(letters.spaced & ~after_space).tolist():
            before = self._indexes[kept[place]] - 1
            after_space[place] = not raw.FPDFText_IsGenerated(self._handle, before)
        return with_stated_spaces(letters, after_space)

    def _settings(
        self, codes: NDArray[np.uint32]
    ) -> tuple[list[GlyphStyle], list[float], list[int]]:
        """Each stretch's style, baseline and number of characters.

        One object is one stretch, unless it is slanted or a column of Chinese or Japanese.
        """
        objects = np.fromiter(self._objects, np.intp, len(codes))
        changes = (np.diff(objects, prepend=0) != 0) | (codes >= _FIRST_CJK)
        styles: list[GlyphStyle] = []
        baselines: list[float] = []
        counts: list[int] = []
        x, y = ctypes.c_double(), ctypes.c_double()
        to_x, to_y = ctypes.byref(x), ctypes.byref(y)
        for first, stop in pairwise([*np.flatnonzero(changes).tolist(), len(codes)]):
            style = self._style(first)
            step = 1 if style.slanted else stop - first
            for place in range(first, stop, step):
                calls.origin(self._handle, self._indexes[place], to_x, to_y)
                styles.append(style)
                baselines.append(self._spaces[style.turns].point(x.value, y.value)[1])
                counts.append(step)
        return styles, baselines, counts

    def _extents(self, turns: NDArray[np.intp]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Where each character starts and ends, in the direction in which it is read."""
        a, c, shift = np.array(self._spaces).T[::2, turns]
        left, top, right, bottom = self._rects.T
        one, other = a * left + c * bottom + shift, a * right + c * top + shift
        return np.where(a + c < 0, other, one), np.where(a + c < 0, one, other)

    def _texts(self, codes: NDArray[np.uint32], styles: NDArray[np.object_]) -> list[str]:
        last_trusted = 0x7E if len(self._codes) > _FEW_CHARACTERS else 0
        texts = list(codes.astype(np.uint8).tobytes().decode("latin-1"))
        for place in np.flatnonzero((codes <= 0x20) | (codes > last_trusted)).tolist():
            texts[place] = self._unusual(self._indexes[place], int(codes[place]), styles[place])
        return texts

    def _clipped(self, clips: dict[int, Box]) -> Iterator[int]:
        for place, address in enumerate(self._objects):
            clip = clips.get(address)
            if clip and not clip.holds_center_of(self._to_shown.box(self._box(place))):
                yield place

    def _box(self, place: int) -> Box:
        left, top, right, bottom = self._rects[place].tolist()
        return Box(left, bottom, right, top)

    def _unusual(self, index: int, code: int, style: GlyphStyle) -> str:
        if code in font_codes.SYMBOL and "symbol" in style.font.lower():
            return font_codes.SYMBOL[code]
        if code in font_codes.WINGDINGS and style.font.lower() in (
            "wingdings",
            "wingdings-regular",
        ):
            return font_codes.WINGDINGS[code]
        unmapped = raw.FPDFText_HasUnicodeMapError(self._handle, index) == 1
        if code in _HYPHENS and not unmapped:
            return "-"
        if 0xD800 <= code < 0xDC00:
            low = calls.unicode(self._handle, index + 1)
            if 0xDC00 <= low < 0xE000:
                return chr(0x10000 + ((code - 0xD800) << 10) + low - 0xDC00)
        if 0xDC00 <= code < 0xE000:
            return ""
        if code in font_codes.PUNCTUATION:
            return chr(code)
        if code < 0x20 or 0x7F <= code < 0xA0 or code > 0x10FFFF or unmapped:
            return "-" if code == 0x2 else self._likely_codes(style.font).get(code, UNKNOWN)
        return chr(code)

    def _likely_codes(self, font: str) -> dict[int, str]:
        if MATH_FONT.search(font):
            return {}
        return font_codes.TEX_LIGATURES if font else self._bitmap_codes

    @cached_property
    def _bitmap_codes(self) -> dict[int, str]:
        return font_codes.tex_bitmap_codes("".join(map(chr, self._codes[self._codes < 0x100])))

    def _style(self, place: int) -> GlyphStyle:
        index, text_object = self._indexes[place], ctypes.c_void_p(self._objects[place])
        calls.matrix(self._handle, index, self._matrix)
        font, mode = calls.font(text_object), calls.render_mode(text_object)
        key = (font, calls.font_size(self._handle, index), mode, *self._matrix[:4])
        if key not in self._styles:
            if font not in self._fonts:
                self._fonts[font] = _describe(ctypes.cast(font, raw.FPDF_FONT))
            name, bold = self._fonts[font]
            style = GlyphStyle.of(
                name,
                key[1],
                Matrix(*key[3:]).then(self._to_shown),
                bold=bold or mode == raw.FPDF_TEXTRENDERMODE_FILL_STROKE,
                hidden=mode == raw.FPDF_TEXTRENDERMODE_INVISIBLE,
            )
            drawn = self._spaces[style.turns].box(self._box(place))
            low, high = (each * style.size for each in _PLAUSIBLE_HEIGHTS)
            if not name and not low < max(drawn.height, drawn.width) < high:
                style.size = self._measured_size(place, font, style.turns)
            style.size = max(style.size, 0.1)
            self._styles[key] = style
        return self._styles[key]

    def _measured_size(self, place: int, font: int | None, turns: int) -> float:
        """The size of a font that misstates it, from its tall letters nearby."""
        heights = sorted(
            self._spaces[turns].box(self._box(other)).height
            for other, address in enumerate(self._objects[place : place + _NEARBY], place)
            if calls.font(ctypes.c_void_p(address)) == font
        )
        return heights[int(0.85 * len(heights))] / _ASCENDER_HEIGHT


def _has_width(space: Any, following: Any = None) -> bool:
    """Chromium draws a soft hyphen as a space that the next letter is drawn over."""
    if following is None:
        return False
    size, here = ctypes.c_float(), matrix_of(space)
    raw.FPDFTextObj_GetFontSize(space, size)
    em = size.value * math.hypot(here.a, here.b)
    return math.dist(here[4:], matrix_of(following)[4:]) > _KERNED * em


def _mark_ligatures(
    texts: list[str],
    styles: NDArray[np.object_],
    places: NDArray[np.intp],
    widths: NDArray[np.float64],
) -> None:
    """Some producers map "fi" and "fl" to their last letter alone. The width is a hint."""
    narrowest: dict[tuple[GlyphStyle, str], float] = {}
    narrow = zip(places.tolist(), styles[places].tolist(), widths[places].tolist(), strict=True)
    for place, style, width in narrow:
        key = _, letter = style, texts[place]
        usual = narrowest.setdefault(key, width)
        if width < usual:
            narrowest[key] = width
        elif 0.7 * style.size > width > _LIGATURE_RATIO * usual > 0.3 * style.size and letter:
            texts[place] = MAYBE_F + letter


def _describe(font: Any) -> tuple[str, bool]:
    """The font's name without its subset tag, and whether it declares itself bold."""
    buffer = ctypes.create_string_buffer(256)
    raw.FPDFFont_GetBaseFontName(font, buffer, len(buffer))
    name = buffer.value.decode("utf-8", "replace")
    if name[6:7] == "+":
        name = name[7:]
    flags = raw.FPDFFont_GetFlags(font)
    return name, flags > 0 and bool(flags & _FORCE_BOLD_FLAG)
