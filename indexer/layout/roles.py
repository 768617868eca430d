"""Gives each block its role, by how it differs from the document's body text."""

from __future__ import annotations

import re
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from indexer.layout.cues import has_bullet, has_item_number, is_wordy, starts_lower
from indexer.layout.furniture import mark_furniture
from indexer.layout.title import lists_names, mark_title
from indexer.model.document import Role
from indexer.model.layout import TextBlock
from indexer.model.page_layout import PageLayout

# Ratios to the body's size. OCR's measures need more room.
_LARGER = 1.1
_OCR_LARGER = 1.25
_SMALLER = 0.94
_SMALLEST_HEADING = 0.78  # a bold sans-serif looks as large as the text at this
_HEADING_WORDS = 22
_DEEPEST_LEVEL = 4
_OPENING_WORDS = 60  # an abstract or first paragraph has more; an address, fewer

_SECTION_NUMBER = re.compile(r"(\d{1,2}(?:\.\d{1,2})*)\.?\s+(?:\|\s*)?[^\W\d]|[IVX]{1,5}\.\s+\w")
_NOTE_MARK = re.compile(r"[\d*†‡§¶]{1,3}\)?\s?\D")
_STEP_NUMBER = re.compile(r"\d{1,2}: [a-z]")
_SPELLED = re.compile(r"[^\W\d_]{3}|[\u3040-\u9fff]")
_RELATION = re.compile("[=<>≤≥≈∑∫∈∀→±×]")


class BodyStyle(NamedTuple):
    size: float
    font: str
    bold: bool


def assign_roles(layouts: list[PageLayout]) -> None:
    blocks = [block for layout in layouts for block in layout.blocks if block.role is Role.BODY]
    if not blocks:
        return
    body = _body(blocks)
    mark_furniture(layouts, body.size)
    for layout in layouts:
        # A scan's sizes are measured anew on each page.
        own = [block for block in layout.blocks if block.is_ocr]
        page_body = _body(own) if sum(len(block.lines) for block in own) > 10 else body
        for block in layout.blocks:
            if block.role is Role.BODY and not block.is_field:
                block.role = _role(block, page_body)
        _mark_footnotes(layout, page_body)
    mark_title(next(layout for layout in layouts if layout.blocks), body.size)
    _drop_false_headings(
        [b for each in layouts for b in each.blocks if b.role is not Role.FURNITURE]
    )
    _number_levels([block for block in blocks if block.role is Role.HEADING])


def _body(blocks: list[TextBlock]) -> BodyStyle:
    styles: Counter[BodyStyle] = Counter()
    for index, block in enumerate(blocks):
        # References fill the last pages of a paper, in smaller type than its text.
        weight = 2 - 1.5 * index / len(blocks)
        style = BodyStyle(round(block.size, 1), block.font, block.lines[-1].bold)
        styles[style] += round(weight * len(block.text))
    return styles.most_common(1)[0][0]


def _role(block: TextBlock, body: BodyStyle) -> Role:
    first = block.lines[0]
    if _is_formula(block):
        return Role.FORMULA
    if has_bullet(first):
        return Role.LIST
    if _is_heading(block, body):
        return Role.HEADING
    return Role.LIST if has_item_number(first) else Role.BODY


def _is_formula(block: TextBlock) -> bool:
    if any(is_wordy(line, 4) for line in block.lines):
        return False
    words = block.words
    mathematical = sum(word.mathematical for word in words)
    spelled = sum(len(word) for word in re.findall(r"[^\W\d_]{4,}", block.text))
    symbolic = mathematical >= 0.4 * len(words) or bool(_RELATION.search(block.text))
    return symbolic and spelled < 0.4 * len(block.text)


def _is_heading(block: TextBlock, body: BodyStyle) -> bool:
    words, text = block.words, block.text
    if len(words) > _HEADING_WORDS or len(block.lines) > 3 or starts_lower(block.lines[0]):
        return False
    if sum(map(str.isalpha, text)) < max(2, 0.5 * len(text)) or text[-1] in ",;":
        return False
    if lists_names(block) or _is_notation(block):
        return False
    if block.size > (_OCR_LARGER if block.is_ocr else _LARGER) * body.size:
        return len(words) < 8 or not text.endswith(".")
    if block.size < _SMALLEST_HEADING * body.size or (text.endswith(".") and len(words) > 8):
        return False
    if re.search(r": \S+ \S.*[,;]|\d{4}$|@", text):  # keywords, a date, an address
        return False
    spelled = [word for word in words if word.text[-1].isalpha()] or words
    if (not body.bold and all(word.bold for word in spelled)) or (text.isupper() and len(text) > 5):
        return True
    if text[-1] in ".:" or len(words) > 12:
        return False
    set_apart = all(word.italic for word in spelled) or block.font != body.font
    numbered = _SECTION_NUMBER.match(text)
    if numbered and ("." in (numbered[1] or "") or set_apart):
        return True
    return set_apart and len(block.lines) == 1 and block.size >= 0.9 * body.size


def _is_notation(block: TextBlock) -> bool:
    """Part of a formula, or a numbered step of an algorithm: bold or large, but no heading."""
    symbols = sum(word.mathematical for word in block.words)
    spelled = _SPELLED.search(block.text)
    return not spelled or 3 * symbols > len(block.words) or bool(_STEP_NUMBER.match(block.text))


def _drop_false_headings(blocks: list[TextBlock]) -> None:
    """A heading leads to text. A masthead, an author's name and words between formulas do not."""
    opening = next((i for i, block in enumerate(blocks) if len(block.words) >= _OPENING_WORDS), 0)
    front = [block for block in blocks[: max(0, opening - 2)] if block.page == blocks[opening].page]
    addresses = [block for block in blocks[:opening] if re.fullmatch(r"\S+@\S+", block.text)]
    styles = {(b.font, b.size) for b in blocks[opening:] if b.role is Role.HEADING}
    for block, after in pairwise(blocks):
        if block.role is not Role.HEADING or _SECTION_NUMBER.match(block.text):
            continue
        one_off = block in front and not block.is_ocr and (block.font, block.size) not in styles
        author = any(a.page == block.page and a.box.overlap_y(block.box) > 0 for a in addresses)
        if (
            author
            or (one_off and styles)
            or (after.role is Role.FORMULA and not block.lines[0].bold)
        ):
            block.role = Role.BODY


def _mark_footnotes(layout: PageLayout, body: BodyStyle) -> None:
    """Small print under the last of a column's text, from the first marked block down."""
    text = [b for b in layout.blocks if b.role in (Role.BODY, Role.LIST, Role.HEADING)]
    full_size = [block for block in text if block.size >= _SMALLER * body.size]
    notes: list[TextBlock] = []
    for block in sorted(text, key=lambda block: block.box.top):
        if block in full_size or block.frame.upright(block.box).top < 0.5:
            continue
        column = [other for other in full_size if other.box.overlap_x(block.box) > 0]
        if not column or any(other.box.top > block.box.top for other in column):
            continue
        if max(column, key=lambda other: other.box.top).role is Role.HEADING:
            continue  # a list of references
        marked = block.lines[0].words[0].superscript or _NOTE_MARK.match(block.text)
        if marked or any(note.box.overlap_x(block.box) > 0 for note in notes):
            block.role = Role.FOOTNOTE
            notes.append(block)


def _number_levels(headings: list[TextBlock]) -> None:
    """By a heading's own number where it has one, else by how prominent its style is."""

    def prominence(block: TextBlock) -> tuple[int, bool, bool]:
        return round(block.size), block.text.isupper(), block.lines[0].bold

    counts = Counter(map(prominence, headings))
    common = sorted((style for style in counts if counts[style] > 1), reverse=True)
    for block in headings:
        numbered = _SECTION_NUMBER.match(block.text)
        if numbered and numbered[1]:
            level = numbered[1].count(".") + 1
        else:
            level = 1 + sum(style > prominence(block) for style in common)
        block.level = min(level, _DEEPEST_LEVEL)
