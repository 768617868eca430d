"""Chooses the font for each word: the sample's own, one like it, or one that pagehound ships."""

from __future__ import annotations

import io
import string
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import yaml
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from indexer.cv.errors import TemplateError
from indexer.cv.model import Font
from indexer.cv.render.font_files import FontFile, as_truetype, find_fonts
from indexer.cv.rules import DATA
from indexer.cv.typefaces import BUNDLED, family_of, reference_widths

_BUNDLED_FAMILIES = {"sans": "opensans", "serif": "notoserif", "mono": "notosansmono"}
_SAMPLE = "experienceandeducationofthesoftwareEngineerinDublin"
# A substitute is scaled towards the sample's width, but not so far that it looks squeezed.
_SCALES = (0.8, 1.12)
_FURTHEST_WEIGHT = 200


@dataclass(frozen=True, slots=True)
class FontFace:
    embedded: TTFont
    scale: float = 1.0  # of the size, and once more of the width

    def has(self, text: str) -> bool:
        return all(ord(char) in self.embedded.face.charToGlyph for char in text)


class FontResolver:
    """ReportLab keeps fonts in a registry of the process, so one book is open at a time."""

    def __init__(self, folders: Sequence[Path], text: str) -> None:
        """`text` has every character that may be printed."""
        self._installed = [file for folder in folders for file in find_fonts(folder)]
        self._bundled = list(find_fonts(BUNDLED))
        self._characters = set(
            text + text.upper() + text.lower() + string.printable + "–·•İıΑΕΗΙΟΥΩ"
        ) - set("\t\n\r\v\f")
        self._alike: list[list[str]] = yaml.safe_load((DATA / "fonts.yaml").read_bytes())["alike"]
        self._embedded: dict[str, TTFont] = {}
        self._faces: dict[tuple[object, ...], FontFace] = {}
        self._fallbacks: dict[str, FontFile] = {}
        self._substitutes: dict[str, str] = {}
        self._lacking: dict[tuple[str, str], set[str]] = {}

    def face(self, font: Font, text: str) -> FontFace:
        key = font.name, font.weight, font.italic, font.kind, font.width
        if key not in self._faces:
            self._faces[key] = self._choose(font)
        if (own := self._faces[key]).has(text):
            return own
        for file in self._fallbacks_for(font, text):
            if (face := self._fitted(file, font)).has(text):
                lacking = self._lacking.setdefault(
                    (own.embedded.face.familyName.decode(), file.family), set()
                )
                lacking.update(char for char in text if not own.has(char))
                return face
        raise TemplateError(
            f"No font on this machine can print {text[:40]!r} of the content. "
            "Put one that can into the font folder, or write it another way."
        )

    def can_print(self, sign: str, font: Font) -> bool:
        """Without a font of the machine's, which a bullet is not worth."""
        return self.face(font, " ").has(sign) or sign in reference_widths()

    def width(self, text: str, font: Font) -> float:
        face = self.face(font, text)
        return face.embedded.stringWidth(text, font.size * face.scale**2) + font.tracking * len(
            text
        )

    def messages(self) -> list[str]:
        return [
            f"The font {name} is not installed, so {used} is used in its place."
            if name
            else f"The sample does not name its font, so {used} is used."
            for name, used in self._substitutes.items()
        ] + [
            f"The font {name} lacks {' '.join(sorted(chars)[:8])}, so such words are in {used}."
            for (name, used), chars in self._lacking.items()
        ]

    def close(self) -> None:
        for font in self._embedded.values():
            font.unregister()

    def _choose(self, font: Font) -> FontFace:
        family = family_of(font.name)
        if own := _nearest([*self._installed, *self._bundled], family, font):
            return FontFace(self._embed(own))
        line = next((names for names in self._alike if family in map(family_of, names)), [])
        like = (_nearest(self._installed, family_of(name), font) for name in line)
        file = next(filter(None, like), None) or self._shipped(font, font.kind)
        self._substitutes[font.name.partition("-")[0]] = file.family
        return self._fitted(file, font)

    def _shipped(self, font: Font, kind: str) -> FontFile:
        files = [each for each in self._bundled if _BUNDLED_FAMILIES[kind] in each.keys]
        return min(files, key=lambda file: _distance(file, font))

    def _fallbacks_for(self, font: Font, text: str) -> Iterable[FontFile]:
        yield self._shipped(font, font.kind)
        yield self._shipped(font, "serif")
        yield from list(self._fallbacks.values())
        for file in sorted(self._installed, key=lambda file: _distance(file, font)):
            with file.open() as opened:
                known = opened.getBestCmap() or {}
            if all(ord(char) in known for char in text):
                yield self._fallbacks.setdefault(file.name, file.at(font.weight))

    def _fitted(self, file: FontFile, font: Font) -> FontFace:
        embedded = self._embed(file)
        own = embedded.stringWidth(_SAMPLE, 1) / sum(map(reference_widths().__getitem__, _SAMPLE))
        low, high = _SCALES
        return FontFace(
            embedded, min(max(font.width / own, low), high) ** 0.5 if font.width and own else 1
        )

    def _embed(self, file: FontFile) -> TTFont:
        if file.name not in self._embedded:
            data = io.BytesIO(as_truetype(file, self._characters))
            self._embedded[file.name] = TTFont(f"template-{file.name}", data)
            pdfmetrics.registerFont(self._embedded[file.name])
        return self._embedded[file.name]


def _distance(file: FontFile, font: Font) -> tuple[bool, int, bool, bool, int]:
    return (
        file.italic != font.italic,
        abs(file.at(font.weight).weight - font.weight - 10 * (font.weight > 500) + 5),
        file.name != font.name,
        not file.normal,
        # Of a family's optical sizes, the one for text.
        len(file.name) - 5 * ("10" in file.name),
    )


def _nearest(files: list[FontFile], family: str, font: Font) -> FontFile | None:
    best = min(
        (f for f in files if family in f.keys), key=lambda f: _distance(f, font), default=None
    )
    if not best or best.italic != font.italic:
        return None
    best = best.at(font.weight)
    return best if abs(best.weight - font.weight) <= _FURTHEST_WEIGHT else None
