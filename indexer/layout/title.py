"""Finds a document's title on its first page."""

from __future__ import annotations

from indexer.layout.cues import is_finished, starts_lower
from indexer.model.document import Role
from indexer.model.layout import TextBlock, same_size
from indexer.model.page_layout import PageLayout

_UPPER_PART = 0.6  # of the page
_MAX_WORDS = 45
_LARGER = 1.15
_OCR_LARGER = 1.3
# With no type to go by, a title is a first line this short.
_PLAIN_TITLE_WORDS = 12
# In ems: the lines of a title are often set far apart.
_LINE_GAP = 1.3


def mark_title(layout: PageLayout, body_size: float) -> None:
    """The other roles are given first: a title that is no larger than the text is a heading."""
    upper = [
        block
        for block in layout.blocks
        if block.role in (Role.BODY, Role.HEADING)
        and not block.is_field
        and block.frame.upright(block.box).top < _UPPER_PART
        and sum(map(str.isalpha, block.text)) >= 4
    ]
    short = [b for b in upper if len(b.words) <= _MAX_WORDS and not _has_affiliations(b)]
    large = [b for b in short if b.size > (_OCR_LARGER if b.is_ocr else _LARGER) * body_size]
    if large:
        # A journal's masthead is often larger than the title, but shorter.
        title = max(large, key=lambda block: block.size * min(len(block.text), 40) ** 0.35)
    elif short and short[0] is upper[0] and len(layout.blocks) > 1 and _could_lead(short[0]):
        title = short[0]
    else:
        return
    parts = [block for block in upper if block is title or _is_further_line(block, title)]
    lines = sorted((line for part in parts for line in part.lines), key=lambda line: line.baseline)
    layout.blocks[layout.blocks.index(title)] = TextBlock(title.frame, lines, Role.TITLE)
    layout.blocks = [block for block in layout.blocks if block not in parts]


def lists_names(block: TextBlock) -> bool:
    return block.text.count(",") > 2 or _has_affiliations(block)


def _has_affiliations(block: TextBlock) -> bool:
    return sum(word.superscript and word.text[0].isalnum() for word in block.words) > 1


def _could_lead(block: TextBlock) -> bool:
    line = block.lines[0]
    if block.role is Role.HEADING:
        return not line.text[0].isdigit()
    brief = len(block.lines) == 1 and len(line.words) <= _PLAIN_TITLE_WORDS
    return brief and not is_finished(line) and not starts_lower(line) and line.text[-1] != ","


def _is_further_line(block: TextBlock, title: TextBlock) -> bool:
    alike = block.role is Role.HEADING and same_size(block, title) and block.font == title.font
    close = -block.box.overlap_y(title.box) < _LINE_GAP * title.size
    return alike and close and not block.is_ocr and block.box.overlap_x(title.box) > 0
