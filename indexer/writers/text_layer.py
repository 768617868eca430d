"""Writes a PDF whose pages have invisible words, each page perhaps over a picture.

No library at hand both passes pictures through and has a font for every script. The font here has
one blank glyph, and a table that says which character each code stands for.
"""

from __future__ import annotations

import io
import math
import zlib
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import IO, NamedTuple

from indexer.model.document import PageInfo
from indexer.model.flow import PrintedWord, is_right_to_left

# In thousandths of the type's size, as PDF measures glyphs.
GLYPH_WIDTH, ASCENT, DESCENT = 500, 800, 200
# A CMap may list no more in one block.
CHARACTERS_IN_A_BLOCK = 100
# In heights of the type: Poppler's lines hold steps of up to half, and a word that is moved
# further no longer lies on its picture.
LARGEST_STEP, LARGEST_SHIFT = 0.4, 0.35
_CATALOG, _PAGES, _FONT = 1, 2, 3


class EncodedPicture(NamedTuple):
    entries: str  # of its dictionary: its size, colours and filter
    data: bytes
    # Takes its unit square to the page's, both with y upwards.
    matrix: tuple[int, int, int, int, int, int] = (1, 0, 0, 1, 0, 0)


class LayerPage(NamedTuple):
    info: PageInfo
    words: Sequence[PrintedWord]
    picture: EncodedPicture | None = None


class TextLayerWriter:
    def __init__(self, out: IO[bytes]) -> None:
        self._out = out
        self._offsets = dict.fromkeys((_CATALOG, _PAGES, _FONT), 0)
        self._pages: list[int] = []
        self._codes: dict[str, int] = {}
        out.write(b"%PDF-1.5\n%\xe2\xe3\xcf\xd3\n")

    def add(self, page: LayerPage) -> None:
        width, height, picture = page.info.width, page.info.height, page.picture
        drawing, pictures = "", ""
        if picture:
            number = self._stream(picture.data, f"/Subtype /Image {picture.entries}")
            placing = " ".join(map(str, picture.matrix))
            drawing = f"q {width:.3f} 0 0 {height:.3f} 0 0 cm {placing} cm /P Do Q\n"
            pictures = f"/XObject << /P {number} 0 R >>"
        words = "".join(self._word(each, height) for each in _levelled(page.words))
        contents = self._deflated(f"{drawing}BT 3 Tr\n{words}ET".encode())
        self._pages.append(
            self._object(
                f"<< /Type /Page /Parent {_PAGES} 0 R /MediaBox [0 0 {width:.3f} {height:.3f}] "
                f"/Resources << /Font << /F {_FONT} 0 R >> {pictures} >> "
                f"/Contents {contents} 0 R >>"
            )
        )

    def finish(self) -> None:
        self._font()
        kids = " ".join(f"{each} 0 R" for each in self._pages)
        self._object(f"<< /Type /Pages /Count {len(self._pages)} /Kids [{kids}] >>", _PAGES)
        self._object(f"<< /Type /Catalog /Pages {_PAGES} 0 R >>", _CATALOG)
        start, count = self._out.tell(), len(self._offsets) + 1
        table = "".join(f"{offset:010} 00000 n \n" for offset in self._offsets.values())
        self._out.write(
            f"xref\n0 {count}\n0000000000 65535 f \n{table}"
            f"trailer\n<< /Size {count} /Root {_CATALOG} 0 R >>\n"
            f"startxref\n{start}\n%%EOF\n".encode()
        )

    def _word(self, word: PrintedWord, page_height: float) -> str:
        """Stretched to fill its box. The space after it tells a reader where it ends."""
        text = word.text[::-1] if is_right_to_left(word.text) else word.text
        length, size = (
            (word.box.height, word.box.width)
            if word.turn % 180
            else (word.box.width, word.box.height)
        )
        size = max(word.height, 0.1) if size < 2 * word.height else size
        cos, sin = (round(each(math.radians(-word.turn))) for each in (math.cos, math.sin))
        down = size * ((ASCENT - DESCENT) / 2000)
        x = word.box.center_x - cos * length / 2 + sin * down
        y = page_height - word.box.center_y - sin * length / 2 - cos * down
        stretch = 100 * length / (max(len(text), 1) * size * GLYPH_WIDTH / 1000)
        is_broken = not word.after and text[-1:].isalpha() and text[-1] < "\u2e80"
        codes = self._encoded(text + ("-" if is_broken else " " if word.after else ""))
        matrix = f"{cos} {sin} {-sin} {cos} {x:.2f} {y:.2f}"
        return f"/F {size:.2f} Tf {stretch:.1f} Tz {matrix} Tm <{codes}> Tj\n"

    def _encoded(self, text: str) -> str:
        return "".join(
            f"{self._codes.setdefault(x, len(self._codes) + 1) & 0xFFFF:04x}" for x in text
        )

    def _font(self) -> None:
        program = self._deflated(_font_program(), f"/Length1 {len(_font_program())}")
        descriptor = self._object(
            f"<< /Type /FontDescriptor /FontName /Blank /Flags 5 /ItalicAngle 0 /StemV 80 "
            f"/FontBBox [0 -{DESCENT} {GLYPH_WIDTH} {ASCENT}] /Ascent {ASCENT} /Descent -{DESCENT} "
            f"/CapHeight {ASCENT} /FontFile2 {program} 0 R >>"
        )
        glyphs = self._deflated(b"\0\1" * (len(self._codes) + 1))
        font = self._object(
            f"<< /Type /Font /Subtype /CIDFontType2 /BaseFont /Blank /DW {GLYPH_WIDTH} "
            "/CIDSystemInfo << /Registry (Adobe) /Ordering (Identity) /Supplement 0 >> "
            f"/FontDescriptor {descriptor} 0 R /CIDToGIDMap {glyphs} 0 R >>"
        )
        characters = self._deflated("\n".join(_to_unicode(self._codes.items())).encode())
        self._object(
            "<< /Type /Font /Subtype /Type0 /BaseFont /Blank /Encoding /Identity-H "
            f"/DescendantFonts [{font} 0 R] /ToUnicode {characters} 0 R >>",
            _FONT,
        )

    def _deflated(self, data: bytes, entries: str = "") -> int:
        return self._stream(zlib.compress(data), f"/Filter /FlateDecode {entries}")

    def _stream(self, data: bytes, entries: str) -> int:
        head = f"<< {entries} /Length {len(data)} >>\nstream\n".encode()
        return self._object(head + data + b"\nendstream")

    def _object(self, body: str | bytes, number: int | None = None) -> int:
        number = number or len(self._offsets) + 1
        self._offsets[number] = self._out.tell()
        data = body.encode() if isinstance(body, str) else body
        self._out.writelines((f"{number} 0 obj\n".encode(), data, b"\nendobj\n"))
        return number


def _levelled(words: Sequence[PrintedWord]) -> Iterator[PrintedWord]:
    """Readers break a line that slopes, so its words are moved a little towards its middle."""
    lines: list[list[PrintedWord]] = []
    for word in (each for each in words if each.box.area):
        last = lines[-1][-1] if lines else None
        if not (
            last and last.box.overlap_y(word.box) > word.box.height / 2 and not word.turn % 180
        ):
            lines.append([])
        lines[-1].append(word)
    for line in lines:
        middles, height = [each.box.center_y for each in line], line[0].height
        middle, reach = (min(middles) + max(middles)) / 2, LARGEST_STEP * height / 2
        shifts = [min(max(each, middle - reach), middle + reach) - each for each in middles]
        is_near = max(map(abs, shifts)) <= LARGEST_SHIFT * height
        for word, shift in zip(line, shifts, strict=True):
            yield word._replace(box=word.box.moved(0, shift * is_near))


def _to_unicode(codes: Iterable[tuple[str, int]]) -> Iterator[str]:
    yield "/CIDInit /ProcSet findresource begin 12 dict begin begincmap"
    yield "/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def"
    yield "/CMapName /Adobe-Identity-UCS def /CMapType 2 def"
    yield "1 begincodespacerange <0000> <FFFF> endcodespacerange"
    pairs = [f"<{code:04x}> <{x.encode('utf-16-be', 'replace').hex()}>" for x, code in codes]
    for start in range(0, len(pairs), CHARACTERS_IN_A_BLOCK):
        block = pairs[start : start + CHARACTERS_IN_A_BLOCK]
        yield from (f"{len(block)} beginbfchar", *block, "endbfchar")
    yield "endcmap CMapName currentdict /CMap defineresource pop end end"


@cache
def _font_program() -> bytes:
    """Its glyph has an outline, as PDFium takes a character's box from that. It is never drawn."""
    from fontTools.fontBuilder import FontBuilder
    from fontTools.pens.ttGlyphPen import TTGlyphPen

    pen = TTGlyphPen(None)
    pen.moveTo((0, -DESCENT))
    pen.lineTo((GLYPH_WIDTH, ASCENT))
    pen.closePath()
    names, glyph = [".notdef", "blank"], pen.glyph()
    builder = FontBuilder(1000, isTTF=True)
    builder.setupGlyphOrder(names)
    builder.setupCharacterMap({ord(" "): "blank"})
    builder.setupGlyf(dict.fromkeys(names, glyph))
    builder.setupHorizontalMetrics(dict.fromkeys(names, (GLYPH_WIDTH, 0)))
    builder.setupHorizontalHeader(ascent=ASCENT, descent=-DESCENT)
    builder.setupNameTable({"familyName": "Blank", "styleName": "Regular"})
    builder.setupPost()
    builder.save(out := io.BytesIO())
    return out.getvalue()
