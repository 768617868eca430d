"""Sets the text of one cell: wraps it, aligns it, and takes its marks along."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from indexer.cv.model import (
    CONTACTS,
    Align,
    Anchor,
    Font,
    Mark,
    MarkRole,
    Tag,
    TemplateCell,
    TemplateItem,
)
from indexer.cv.render.blocks import RenderedBlock, RenderedText
from indexer.cv.render.fonts import FontResolver
from indexer.model.geometry import Box

# Smaller type keeps a name on its line, and an address in one piece, down to these shares.
_SMALLEST = {
    Tag.NAME: 0.65,
    Tag.HEADLINE: 0.85,
    Tag.EMAIL: 0.6,
    Tag.PHONE: 0.6,
    Tag.LINK: 0.72,
}
_SMALLEST_WORD = 0.6
_SMALLEST_IN_CHIP = 0.72
_WIDEST_SPACE = 1.0  # ems; a justified line that needs more stays ragged
_KEPT_WHOLE = (*CONTACTS, Tag.DATES, Tag.LABEL, Tag.LEVEL, Tag.TITLE, Tag.ORGANISATION, Tag.PLACE)
# In ems between letters. It makes up for the lack of kerning, where that saves a line.
_TIGHTER = 0.005
_SLACK = 0.5
_SMALLEST_ADDRESS = 6.5  # points; one that would be smaller is broken after its @ or a slash
# Text is cramped if it wraps in fewer letters than these, or is shrunk below this share.
_FEWEST_LETTERS, _FEWEST_LETTERS_OF_PROSE, _FEWEST_LETTERS_OF_TWO_LINES = 18, 24, 12
_LEAST_SHARE = 0.8
_MOST_LINES_OF_DATES = 4  # two months and two years, in a gutter that was made for years
_GREEK_CAPITALS = str.maketrans("ΆΈΉΊΌΎΏ", "ΑΕΗΙΟΥΩ")  # words in capitals take no accents
_DATE_HALVES = re.compile(r"(?<=[–—]) ?|(?<= -) | (?=to |bis |do )")


@dataclass(frozen=True, slots=True, eq=False)
class FieldValue:
    """What goes into an item. In prose, a new line starts a paragraph or a bullet."""

    item: TemplateItem
    text: str
    address: str = ""


@dataclass(slots=True)
class _WrappedWord:
    text: str
    value: FieldValue
    font: Font
    width: float
    gap: float  # before it, unless it starts a line
    is_rest: bool = False  # of a word that was too wide
    separator: str = ""
    x: float = 0.0


class Typesetter:
    def __init__(self, fonts: FontResolver, language: str) -> None:
        self._fonts, self._language = fonts, language

    def cell(
        self, cell: TemplateCell, values: list[FieldValue], y: float, span: tuple[float, float]
    ) -> RenderedBlock:
        block, places = RenderedBlock(), dict[FieldValue, list[RenderedText]]()
        for paragraph in _paragraphs(cell, values):
            if paragraph[0].item.tag is Tag.BULLET and not cell.marker:
                paragraph[0] = replace(paragraph[0], text=f"• {paragraph[0].text}")
            lines = self._wrap(cell, paragraph, span[1] - span[0])
            if (
                lines[1:]
                and len(lines[-1]) <= 2
                and not cell.chips
                and not cell.tags & {*_SMALLEST}
            ):
                tighter = self._wrap(cell, list(map(_tightened, paragraph)), span[1] - span[0])
                lines = min(lines, tighter, key=len)
            block.cramped |= _is_cramped(lines, span[1] - span[0])
            if cell.chips == "fitted":  # a frame is made for one line
                block.cramped |= any(a[-1].value is b[0].value for a, b in pairwise(lines))
            if cell.marker:
                block.add(self._marker(cell.marker, y))
            for line in lines:
                for value, text in self._line(cell, line, y, span, last=line is lines[-1]):
                    block.texts.append(text)
                    if value:
                        places.setdefault(value, []).append(text)
                if cell.tags & {Tag.TEXT, Tag.BULLET, Tag.KEYWORDS}:
                    block.soft_breaks.append(y - cell.size)
                shrunk = max(word.font.size for word in line) / cell.size
                y += cell.leading * (shrunk if Tag.NAME in cell.tags else 1)
            y += cell.spacing
        for value, texts in places.items():
            block.marks += _marks(value.item, texts, cell)
        return block

    def holds(self, cell: TemplateCell, value: FieldValue) -> bool:
        """Whether it stays on one line there."""
        return len(self._wrap(cell, [value], cell.room)) == 1

    def _marker(self, marker: TemplateItem, y: float) -> RenderedBlock:
        block = RenderedBlock(marks=[mark.moved(0, y - marker.y) for mark in marker.marks])
        if marker.text:
            sign = marker.text if self._fonts.can_print(marker.text, marker.font) else "•"
            block.texts.append(replace(self._text(sign, marker.font, marker.x, y), tag=Tag.MARKER))
        return block

    def _text(self, text: str, font: Font, x: float, y: float) -> RenderedText:
        return RenderedText(
            text, font, self._fonts.face(font, text), x, y, self._fonts.width(text, font)
        )

    def _cased(self, text: str, font: Font) -> str:
        if self._language == "tr" or (
            re.search("[ığşİĞŞ]", text) and not re.search("[đćčžš]", text)
        ):
            pairs = {"upper": {"i": "İ"}, "lower": {"I": "ı", "İ": "i"}}.get(font.case, {})
            text = text.translate(str.maketrans(pairs))
        if font.case == "upper":
            return text.upper().translate(_GREEK_CAPITALS)
        return text.lower() if font.case else text

    def _words(self, value: FieldValue, room: float, smallest: float) -> list[_WrappedWord]:
        item, font = value.item, value.item.font
        parts = self._cased(item.before + value.text + item.after, font).split()
        widths = [self._fonts.width(part, font) for part in parts]
        whole = sum(widths) + self._fonts.width(" ", font) * (len(parts) - 1)
        if item.tag is Tag.DATES and whole > room + _SLACK:
            halves = list(filter(None, _DATE_HALVES.split(" ".join(parts))))
            if max(sizes := [self._fonts.width(half, font) for half in halves]) <= room:
                parts, widths = halves, sizes
        # One long address must not shrink the paragraph around it.
        is_prose = item.tag in (Tag.TEXT, Tag.BULLET, Tag.KEYWORDS) and len(parts) > 1
        if whole > room and (room / whole >= smallest or (max(widths) > room and not is_prose)):
            needed = room / whole if room / whole >= smallest else room / max(widths)
            share = max(needed, _SMALLEST_WORD if smallest == 1 else 0.75 * smallest) - 0.002
            if item.tag in CONTACTS and share * font.size < _SMALLEST_ADDRESS:
                share = min(1, max(_LEAST_SHARE, _SMALLEST_ADDRESS / font.size))
            font = replace(font, size=font.size * share, tracking=font.tracking * share)
        words = []
        for part in parts:
            for index, piece in enumerate(self._pieces(part, font, room)):
                gap = 0 if index else self._fonts.width(" ", font)
                width = self._fonts.width(piece, font)
                words.append(_WrappedWord(piece, value, font, width, gap, index > 0))
        return words

    def _pieces(self, word: str, font: Font, room: float) -> list[str]:
        """A word wider than its room is broken after a slash or a dot, or else anywhere."""
        if self._fonts.width(word, font) <= room + _SLACK or len(word) < 2:
            return [word]
        parts = re.findall(r"[^/.@_-]+[/.@_-]*|[/.@_-]+", word)
        return [
            piece
            for part in (parts if parts[1:] else word)
            for piece in self._pieces(part, font, room)
        ]

    def _wrap(
        self, cell: TemplateCell, values: list[FieldValue], room: float
    ) -> list[list[_WrappedWord]]:
        lines: list[list[_WrappedWord]] = [[]]
        x, before = 0.0, None
        spans = [self._item_words(cell, value, values, room) for value in values]
        for index, (value, words) in enumerate(zip(values, spans, strict=True)):
            left, right = value.item.padding
            whole = sum(word.width + word.gap for word in words) - words[0].gap
            spare = max(0, value.item.width - whole) / 2 if cell.chips == "fixed" else 0.0
            gap = self._gap(value.item, before) if lines[-1] else 0.0
            needed = whole if value.item.tag in _KEPT_WHOLE or cell.chips else words[0].width
            if value.item.tag is Tag.LABEL and spans[index + 1 :]:
                needed += sum(word.width + word.gap for word in spans[index + 1]) + 3
            after_label = before is not None and before.tag is Tag.LABEL
            needed = words[0].width if after_label or needed + left > room else needed
            if lines[-1] and x + gap + left + needed + 2 * spare + right > room + _SLACK:
                if value.item.separator in (",", ":", ";") and x + 3 < room:
                    lines[-1][-1].text += value.item.separator
                    lines[-1][-1].width += self._fonts.width(
                        value.item.separator, lines[-1][-1].font
                    )
                lines.append([])
                x = gap = 0.0
            words[0].separator = value.item.separator if lines[-1] else ""
            words[0].gap, x = gap, x + left + spare
            for word in words:
                if word is not words[0] and x + word.gap + word.width + right > room + _SLACK:
                    lines.append([])
                    x, word.gap = left, 0.0
                word.x = x + word.gap
                x = word.x + word.width
                lines[-1].append(word)
            x, before = x + right + spare, value.item
        return lines

    def _item_words(
        self, cell: TemplateCell, value: FieldValue, values: list[FieldValue], room: float
    ) -> list[_WrappedWord]:
        item = value.item
        room = max(room - sum(item.padding), item.font.size)
        if cell.chips == "fixed":
            words = self._words(value, item.width, _SMALLEST_IN_CHIP)
            if sum(word.width + word.gap for word in words) - words[0].gap <= item.width + _SLACK:
                return words
        if item.tag is Tag.NAME and len(values) > 1:  # its parts shrink alike
            names = [each for each in values if each.item.tag is Tag.NAME]
            widths = [
                self._fonts.width(self._cased(e.text, e.item.font), e.item.font) for e in names
            ]
            room = (room - item.font.size) * widths[names.index(value)] / sum(widths)
        return self._words(value, room, _SMALLEST.get(item.tag, 1))

    def _gap(self, item: TemplateItem, before: TemplateItem | None) -> float:
        if not item.separator or not before:
            return item.space
        spaces = " " if item.separator in ",:;" else "  "
        return max(item.space, self._fonts.width(item.separator + spaces, before.font))

    def _line(
        self,
        cell: TemplateCell,
        line: list[_WrappedWord],
        y: float,
        span: tuple[float, float],
        *,
        last: bool,
    ) -> list[tuple[FieldValue | None, RenderedText]]:
        end = line[-1].x + line[-1].width + line[-1].value.item.padding[1]
        spare = span[1] - span[0] - end
        x = span[0] + {Align.RIGHT: spare, Align.CENTER: spare / 2}.get(cell.align, 0)
        spaces = sum(word.gap > 0 for word in line[1:])
        stretch = spare / spaces if cell.align is Align.JUSTIFY and spaces and not last else 0.0
        stretch = stretch if stretch < _WIDEST_SPACE * cell.size else 0.0
        texts: list[tuple[FieldValue | None, RenderedText]] = []
        for (value, face), run in groupby(
            line, lambda w: (w.value, self._fonts.face(w.font, w.text))
        ):
            first, *rest = run
            x += stretch * bool(texts and first.gap)
            if first.separator and texts:
                texts.append((None, self._separator(first, texts[-1][1], x + first.x)))
            text = first.text + "".join(" " * (word.gap > 0) + word.text for word in rest)
            wider = stretch * text.count(" ")
            width = [first, *rest][-1].x + [first, *rest][-1].width - first.x + wider
            placed = RenderedText(text, first.font, face, x + first.x, y, width, stretch)
            texts.append((value, replace(placed, address=value.address, tag=value.item.tag)))
            x += wider
        return texts

    def _separator(self, word: _WrappedWord, before: RenderedText, x: float) -> RenderedText:
        font = replace(before.font, underline=False)
        sign = word.separator if self._fonts.can_print(word.separator, font) else "•"
        text = self._text(sign, font, before.box.right, before.y)
        middle = x - word.value.item.padding[0] - word.gap / 2
        return text if sign in ",:;" else replace(text, x=middle - text.width / 2)


def _tightened(value: FieldValue) -> FieldValue:
    font = value.item.font
    font = replace(font, tracking=font.tracking - _TIGHTER * font.size)
    return replace(value, item=replace(value.item, font=font))


def _is_cramped(lines: list[list[_WrappedWord]], room: float) -> bool:
    """Personal details are left out of this: they have rules of their own for shrinking."""
    words = [w for line in lines for w in line if w.value.item.tag not in (*_SMALLEST, *CONTACTS)]
    if any(word.font.size < _LEAST_SHARE * word.value.item.font.size for word in words):
        return True
    if not words or len(lines) == 1:
        return False
    if any(
        a[-1].value is b[0].value and a[-1].text[-1].isalpha() and b[0].is_rest
        for a, b in pairwise(lines)
    ):
        return True
    tags = {word.value.item.tag for word in words}
    letters = room * sum(len(word.text) for word in words) / sum(word.width for word in words)
    if tags == {Tag.DATES}:
        return len(lines) > _MOST_LINES_OF_DATES
    if len(lines) == 2:
        return letters < _FEWEST_LETTERS_OF_TWO_LINES and tags != {Tag.HEADING}
    return letters < (
        _FEWEST_LETTERS_OF_PROSE if tags & {Tag.TEXT, Tag.BULLET} else _FEWEST_LETTERS
    )


def _paragraphs(cell: TemplateCell, values: list[FieldValue]) -> list[list[FieldValue]]:
    paragraphs: list[list[FieldValue]] = [[]]
    for value in values:
        first, *rest = (replace(value, text=line) for line in value.text.splitlines())
        paragraphs[-1].append(first)
        if cell.chips:
            paragraphs[-1] += rest
        else:
            paragraphs += [[replace(each, item=replace(each.item, marks=()))] for each in rest]
    return paragraphs


def _marks(item: TemplateItem, texts: list[RenderedText], cell: TemplateCell) -> list[Mark]:
    start = min(text.x for text in texts)
    end = max(text.box.right - text.font.tracking for text in texts)
    if cell.chips == "fixed" and end - start < item.width:
        start, end = (start + end - item.width) / 2, (start + end + item.width) / 2
    shifts = {Anchor.PAGE: 0.0, Anchor.START: start - item.x, Anchor.END: end - item.x - item.width}
    down = texts[0].y - item.y
    grown = texts[-1].y - texts[0].y - (cell.depth if item.tag is Tag.HEADING else 0)
    marks = []
    for mark in item.marks:
        box = mark.box
        is_under = box.top > item.y and mark.role is not MarkRole.STRETCH
        is_around = (
            box.bottom > item.y and box.left < item.x < box.right and mark.role is MarkRole.PLAIN
        )
        left, right = box.left + shifts[mark.left], box.right + shifts[mark.right]
        top, bottom = (
            box.top + down + grown * is_under,
            box.bottom + down + grown * (is_under or is_around),
        )
        if left <= right and top <= bottom:
            marks.append(mark.fitted(Box(left, top, right, bottom)))
    return marks
