"""Chinese and Japanese set in columns: upright glyphs that are read as a line turned sideways."""

from __future__ import annotations

from dataclasses import replace

from indexer.model.page import ASCENT, DESCENT
from indexer.readers.pdf.glyphs import Glyph, GlyphStyle
from indexer.text.characters import UNSPACED

# Fewer glyphs one under another are as likely the cells of a table.
_FEWEST_GLYPHS = 4
# In ems, from one baseline to the next; punctuation stands off-centre.
_STEPS = (0.4, 1.4)
_MAX_DRIFT = 0.7


def with_columns_turned(glyphs: list[Glyph]) -> list[Glyph]:
    columns: list[list[Glyph]] = []
    for glyph in glyphs:
        if not columns or not _is_under(columns[-1][-1], glyph):
            columns.append([])
        columns[-1].append(glyph)
    styles: dict[GlyphStyle, GlyphStyle] = {}
    result: list[Glyph] = []
    for column in columns:
        if sum(bool(UNSPACED.match(glyph[0])) for glyph in column) < _FEWEST_GLYPHS:
            result += column
            continue
        # From the right edge: where the font is missing, PDFium puts the left one an em too far.
        middle = sorted(glyph[2] - glyph[4].size / 2 for glyph in column)[len(column) // 2]
        for text, _, _, baseline, style, _ in column:
            turned = styles.setdefault(style, replace(style, turns=(style.turns + 1) % 4))
            top, bottom = baseline - ASCENT * style.size, baseline + DESCENT * style.size
            result.append((text, top, bottom, (ASCENT - 0.5) * style.size - middle, turned, False))
    return result


def _is_under(above: Glyph, glyph: Glyph) -> bool:
    size = glyph[4].size
    low, high = _STEPS
    in_line = abs(glyph[1] + glyph[2] - above[1] - above[2]) / 2 < _MAX_DRIFT * size
    return in_line and low * size < glyph[3] - above[3] < high * size
