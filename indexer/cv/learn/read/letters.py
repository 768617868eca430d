"""Joins the indexer's words to what PDFium knows of their letters: colour, spacing and font."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from statistics import median

from indexer.cv.learn.read.graphics import hex_color
from indexer.cv.learn.sample import StyledToken
from indexer.cv.model import Font
from indexer.cv.typefaces import reference_widths, weight_of
from indexer.model.geometry import Box
from indexer.model.page import Word
from indexer.readers.pdf.pdfium.appearance import PageAppearance
from indexer.text.characters import UNKNOWN

_ICON_FONT = re.compile(
    r"awesome|phosphor|icon|material|marvo|dingbat|wingding|webding|glyph|feather|entypo|emoji"
    r"|lucide|tabler|^fa\d?-|^wasy|^msam|^bbding|^ifsym",
    re.IGNORECASE,
)
_ICON = re.compile("[\ue000-\uf8ff\u2600-\u27bf\u2302\u2706\U0001f300-\U0001faff]")
_ITALIC = re.compile(r"It$|Ital|Obli|^(?:CM|SF)S*[TS]?I\d")
_SERIF = re.compile(r"serif|times|roman|georgia|garamond|cambria|charter|palatino|slab", re.I)
# The colour of a letter that is faded, or lies unseen over an outline of itself. It is measured.
UNSEEN = ""
# In ems. The i and l of a sans are a bare stem; serifs make them wider than this.
_WIDEST_STEM = 0.215
_LEAST_TRACKING = 0.035


@dataclass(frozen=True, slots=True)
class Letter:
    text: str
    room: Box  # from its origin to the next letter's
    ink: Box
    baseline: float
    color: str
    font: str
    is_icon: bool
    face: int  # tells fonts apart that have one name, or none


def read_letters(page: PageAppearance) -> list[Letter]:
    letters = []
    for text, room, ink, baseline, (*rgb, alpha), font, face in page.characters():
        is_icon = bool(_ICON_FONT.search(font) or _ICON.match(text))
        if (text.isspace() and not is_icon) or ink.area < 0.01:
            continue
        color = UNSEEN if alpha < 255 and not is_icon else hex_color(*rgb)
        letters.append(Letter(text, room, ink, baseline, color, font, is_icon, face))
    return letters


def icons_among(letters: list[Letter]) -> list[Letter]:
    """Not those that run on like a word: some fonts keep their small capitals among the icons."""
    close = {
        each
        for a, b in pairwise(letters)
        if a.is_icon and b.is_icon and a.face == b.face
        if not _ICON_FONT.search(a.font)
        and a.text != b.text
        and abs(b.room.left - a.room.right) < 1
        for each in (a, b)
    }
    return [letter for letter in letters if letter.is_icon and letter not in close]


class TokenStyler:
    def __init__(self, words: list[Word], letters: list[Letter]) -> None:
        by_line = defaultdict(list)
        for letter in letters:
            by_line[round(letter.baseline)].append(letter)
        self._inside: dict[Word, list[Letter]] = {}
        by_font: dict[str, list[tuple[Letter, float]]] = defaultdict(list)
        for word in words:
            near = (each for step in (-1, 0, 1) for each in by_line[round(word.baseline) + step])
            inside = [e for e in near if word.box.left <= e.ink.center_x <= word.box.right]
            self._inside[word] = sorted(inside, key=lambda letter: letter.room.left)
            for letter in inside:
                by_font[letter.font].append((letter, word.size))
        self._faces = {font: _face(font, sized) for font, sized in by_font.items()}

    def without_icons(self, word: Word) -> Word | None:
        """An icon set close to its text is read as a letter of it."""
        letters = self._inside[word]
        text = [letter for letter in letters if not letter.is_icon]
        if _ICON_FONT.search(word.font) and not text:
            return None
        if len(text) < len(letters):
            if not text:
                return None
            lead, trail = letters.index(text[0]), len(letters) - 1 - letters.index(text[-1])
            word.text = word.text[max(0, len(word.text) - len(letters) + lead) :]
            word.text = word.text[: len(word.text) - trail]
            word.box = word.box._replace(left=text[0].room.left, right=text[-1].room.right)
            self._inside[word] = text
        word.text = word.text.strip(UNKNOWN)
        return word if word.text else None

    def tokens(self, word: Word) -> list[StyledToken]:
        letters = self._inside[word]
        parts = [list(run) for _, run in groupby(letters, lambda each: (each.color, each.font))]
        if len(letters) != len(word.text) or len(parts) == 1:
            return [self._token(word, word.text, word.box, letters)]
        tokens, start = [], 0
        for part in parts:
            box = word.box._replace(left=part[0].room.left, right=part[-1].room.right)
            tokens.append(self._token(word, word.text[start : start + len(part)], box, part))
            tokens[-1].glued, start = start > 0, start + len(part)
        return tokens

    def _token(self, word: Word, text: str, box: Box, letters: list[Letter]) -> StyledToken:
        middle = letters[len(letters) // 2] if letters else None
        name = middle.font if middle else word.font
        face = self._faces.get(name) or Font(name, 0)
        gaps = [b.room.left - a.room.right for a, b in pairwise(letters)]
        tracking = median(gaps) if gaps else 0.0
        weight = weight_of(name)
        font = replace(
            face,
            name=re.sub("-Identity-H$", "", name),
            size=round(word.size, 1),
            color=middle.color if middle else UNSEEN,
            weight=700 if word.bold and weight == 400 and name == word.font else weight,
            italic=bool(_ITALIC.search(name)) or (word.italic and name == word.font),
            tracking=round(tracking, 2) if tracking > _LEAST_TRACKING * word.size else 0.0,
        )
        boxes = tuple(letter.ink for letter in letters) or _even_letters(box, len(text))
        return StyledToken(text, box, word.baseline, font, boxes, face=middle.face if middle else 0)


def _even_letters(box: Box, count: int) -> tuple[Box, ...]:
    edges = [box.left + box.width * index / count for index in range(count + 1)]
    return tuple(box._replace(left=left, right=right) for left, right in pairwise(edges))


def _face(name: str, letters: list[tuple[Letter, float]]) -> Font:
    """What all sizes of a font share. It is measured, since many a name says nothing."""
    reference = reference_widths()
    known = [(e, size) for e, size in letters if e.text.isalpha() and e.text in reference]
    if not known:
        return Font(name, 0)
    widths = [letter.room.width / size for letter, size in known]
    width = sum(widths) / sum(reference[letter.text] for letter, _ in known)
    stems = [letter.ink.width / size for letter, size in known if letter.text in "il"]
    narrow = [e.room.width / size for e, size in known if e.text in "iljtr"]
    if re.search("mono|courier|code", name, re.I) or (narrow and min(narrow) > 0.97 * max(widths)):
        kind = "mono"
    elif "sans" in name.lower():
        kind = "sans"
    else:
        limit = _WIDEST_STEM * (1.1 if weight_of(name) > 500 else 1)
        slanted = _ITALIC.search(name)
        has_serifs = _SERIF.search(name) or (stems and not slanted and median(stems) > limit)
        kind = "serif" if has_serifs else "sans"
    return Font(name, 0, kind=kind, width=round(min(max(width, 0.3), 3), 2))
