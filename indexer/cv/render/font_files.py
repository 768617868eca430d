"""The fonts of this machine, and how to turn any of them into one that ReportLab can embed."""

from __future__ import annotations

import io
import logging
import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.cu2quPen import Cu2QuPen
from fontTools.pens.recordingPen import DecomposingRecordingPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTCollection, TTFont

from indexer.cv.typefaces import family_of, weight_of

_SYSTEM_FOLDERS = (
    "~/.local/share/fonts",
    "~/.fonts",
    "~/Library/Fonts",
    "/usr/local/share/fonts",
    "/usr/share/fonts",
    "/usr/share/texmf/fonts/opentype",
    "/Library/Fonts",
    "/System/Library/Fonts",
)
_ENDINGS = (".ttf", ".otf", ".ttc")
_NO_EMBEDDING = 0x2  # in the licence bits of the OS/2 table
_ITALIC = 0x201
_NORMAL_WIDTH = 5

logging.getLogger("fontTools").setLevel(logging.ERROR)  # it warns of harmless oddities


@dataclass(frozen=True, slots=True)
class FontFile:
    path: Path
    index: int  # in a collection
    name: str  # as a PDF names it
    family: str  # as people do
    weight: int
    italic: bool
    normal: bool  # neither condensed nor wide
    weights: tuple[int, int] | None = None  # the range of a variable font

    @property
    def keys(self) -> set[str]:
        return {family_of(self.name), family_of(self.family)}

    def at(self, weight: int) -> FontFile:
        if not self.weights:
            return self
        weight = min(max(weight, self.weights[0]), self.weights[1])
        style = {
            200: "Thin",
            300: "Light",
            500: "Medium",
            600: "SemiBold",
            700: "Bold",
            800: "Black",
        }
        name = (
            f"{self.name.partition('-')[0]}-{style.get(weight, 'Regular')}{'Italic' * self.italic}"
        )
        return replace(self, weight=weight, name=name)

    def open(self) -> TTFont:
        return TTFont(self.path, fontNumber=self.index, lazy=True)


def system_folders() -> list[Path]:
    return [Path(os.path.expanduser(folder)) for folder in _SYSTEM_FOLDERS]  # noqa: PTH111


def find_fonts(folder: Path) -> Iterator[FontFile]:
    for path in sorted(folder.rglob("*")):
        if path.suffix.lower() not in _ENDINGS:
            continue
        try:
            with path.open("rb") as file:
                collected = path.suffix.lower() == ".ttc"
                fonts = (
                    TTCollection(file, lazy=True).fonts if collected else [TTFont(file, lazy=True)]
                )
                found = [_described(path, index, font) for index, font in enumerate(fonts)]
        except Exception:  # a damaged font is one that is not installed
            continue
        yield from filter(None, found)


def _described(path: Path, index: int, font: TTFont) -> FontFile | None:
    traits, names = font["OS/2"], font["name"]
    if traits.fsType & 0xF == _NO_EMBEDDING or not {"glyf", "CFF ", "CFF2"} & set(font.keys()):
        return None
    axes = (
        {a.axisTag: (int(a.minValue), int(a.maxValue)) for a in font["fvar"].axes}
        if "fvar" in font
        else {}
    )
    name = names.getDebugName(6) or path.stem
    return FontFile(
        path,
        index,
        name,
        names.getBestFamilyName() or name,
        weight_of(name) if weight_of(name) != 400 else traits.usWeightClass,
        bool(traits.fsSelection & _ITALIC),
        traits.usWidthClass == _NORMAL_WIDTH,
        axes.get("wght"),
    )


def as_truetype(file: FontFile, characters: set[str]) -> bytes:
    """A plain TrueType font of those of the characters that the file has."""
    with file.open() as font:
        known = font.getBestCmap() or {}
        source = font.getGlyphSet(location={"wght": file.weight} if file.weights else None)
        names = {ord(char): f"u{ord(char):X}" for char in sorted(characters) if ord(char) in known}
        glyphs, advances = {".notdef": TTGlyphPen(None).glyph()}, {".notdef": 0}
        for code, name in names.items():
            outline, pen, glyph = (
                DecomposingRecordingPen(source),
                TTGlyphPen(None),
                source[known[code]],
            )
            glyph.draw(outline)
            outline.replay(Cu2QuPen(pen, 1, reverse_direction="glyf" not in font))
            glyphs[name], advances[name] = pen.glyph(), round(glyph.width)
        em = font["head"].unitsPerEm
    builder = FontBuilder(em, isTTF=True)
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap(names)
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics(
        {n: (advances[n], getattr(g, "xMin", 0)) for n, g in glyphs.items()}
    )
    ascent, descent = round(0.8 * em), -round(0.2 * em)
    builder.setupHorizontalHeader(ascent=ascent, descent=descent)
    plain = "".join(
        char for char in file.name if char.isascii() and (char.isalnum() or char == "-")
    )
    builder.setupNameTable(
        {"familyName": file.family, "styleName": "Regular", "psName": plain or "Font"}
    )
    builder.setupOS2(sTypoAscender=ascent, sTypoDescender=descent, fsType=0)
    builder.setupPost()
    out = io.BytesIO()
    builder.save(out)
    return out.getvalue()
