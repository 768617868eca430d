"""Finds tables from text alone: rows of phrases side by side, whose gaps line up."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

from indexer.model.geometry import Box
from indexer.model.layout import Line
from indexer.tables.common.cell_text import is_list_mark, is_value, is_year
from indexer.tables.common.page_context import PageContext, is_wordy
from indexer.tables.common.phrases import PrintedRow, box_of, misalignment
from indexer.tables.common.ruling import RuleSegment

# White between two rows of one table, in ems; more is allowed where the columns match well.
WIDEST_BLANK = 2.4
WIDEST_BLANK_IF_ALIKE = 4.2
# Headings and wrapped lines between two rows of one table.
MOST_LONE_LINES = 3
MOST_LONE_LINES_IF_ALIKE = 9
# Rows are alike if this share of their cells lines up, to within this many ems.
ALIKE = 0.75
ALIGNMENT_SLACK = 0.6
# Cells of one row differ by less than this factor in type size, and this many ems in height.
SIZE_RATIO = 1.8
SAME_LEVEL = 0.45
FURTHEST_ROW = 16  # ems; spares the search what is plainly too far
SENTENCE_WORDS = 7  # fewer may be a section's heading, even with a colon
# With numbers beyond it in this share of the rows, the white is a table's and not the page's.
NUMBERS_BEYOND = 0.6
GUTTER_LINES = 4  # a paragraph this long shows where its text column ends
ITEM_INDENT = 2.5  # ems from a list mark to its text
GUTTER_MARGIN = 0.6  # ems, which clears hanging punctuation


def find_aligned(context: PageContext, fenced: Sequence[Box]) -> list[Box]:
    """No row reaches across the sides of the `fenced` boxes."""
    links = _links(context)
    if len(links) < 2:
        return []
    walls = [RuleSegment(x, box.top, box.bottom) for box in fenced for x in (box.left, box.right)]
    for wall in [*walls, *_gutters(context, links)]:
        links = {left: right for left, right in links.items() if not _crosses(left, right, wall)}
    blocks: list[list[PrintedRow]] = []
    for row in _rows(links):
        block = next((b for b in reversed(blocks) if _continues(context, b, row)), None)
        if block is None:
            blocks.append([row])
        else:
            block.append(row)
    return [box_of(p for row in block for p in row) for block in blocks if len(block) >= 2]


def _links(context: PageContext) -> dict[Line, Line]:
    """Each phrase with the next one on its baseline, where neither is running text."""
    links = {}
    for phrase in context.phrases:
        is_prose = phrase in context.prose
        level, right = phrase.box.center_y, phrase.box.right - 1
        near = context.at_height(level - SAME_LEVEL * phrase.size, level + SAME_LEVEL * phrase.size)
        beside = [other for other in near if other.box[0] >= right and other is not phrase]
        if not beside:
            continue
        nearest = min(beside, key=lambda other: other.box[0])
        if (
            nearest in context.prose
            or not 1 / SIZE_RATIO < nearest.size / max(phrase.size, 1) < SIZE_RATIO
        ):
            continue
        if not is_prose or (len(beside) > 1 and all(is_value(other.text) for other in beside)):
            links[phrase] = nearest
    return {left: right for left, right in links.items() if not _marks_an_item(context, right)}


def _marks_an_item(context: PageContext, phrase: Line) -> bool:
    """Whether `phrase` numbers the text to its right, as in a list in the next text column."""
    if len(phrase.text) > 6 or not is_list_mark(phrase.text) or phrase.text[0] in "-–—(":
        return False
    box = phrase.box
    beside = context.phrases_over(
        box._replace(left=box.right + 1, right=box.right + ITEM_INDENT * phrase.size)
    )
    return any(map(is_wordy, beside))


def _crosses(left: Line, right: Line, wall: RuleSegment) -> bool:
    level = left.box.center_y
    return wall.start <= level <= wall.end and left.box.center_x < wall.at < right.box.center_x


def _gutters(context: PageContext, links: dict[Line, Line]) -> Iterator[RuleSegment]:
    """The white beside each paragraph, as far up and down as nothing crosses it."""
    for paragraph in context.paragraphs:
        if len(paragraph) < GUTTER_LINES:
            continue
        box, margin = box_of(paragraph), GUTTER_MARGIN * paragraph[0].size
        for x in (box.left - margin, box.right + margin):
            if not any(left.box.right < x < right.box.left for left, right in links.items()):
                continue
            stops = [p.box.center_y for p in context.phrases if p.box.left < x < p.box.right]
            stops += [c.box.center_y for c in context.captions if c.box.left < x < c.box.right]
            stops += [r.at for r in context.ruling.across if r.start + margin < x < r.end - margin]
            top = max((y for y in stops if y < box.top), default=0.0)
            bottom = min((y for y in stops if y > box.bottom), default=context.page.height)
            for start, end in pairwise((top, box.top, box.bottom, bottom)):
                wall = RuleSegment(x, start, end)
                beyond = [right for left, right in links.items() if _crosses(left, right, wall)]
                if sum(
                    is_value(p.text) and not is_year(p.text) for p in beyond
                ) <= NUMBERS_BEYOND * len(beyond):
                    yield wall


def _rows(links: dict[Line, Line]) -> Iterator[PrintedRow]:
    linked = set(links.values())
    for phrase in links:
        if phrase in linked:
            continue
        row = [phrase]
        while row[-1] in links and links[row[-1]] not in row:
            row.append(links[row[-1]])
        is_item = len(row) == 2 and is_list_mark(phrase.text) and not is_value(row[1].text)
        if not is_item:
            yield row


def _continues(context: PageContext, block: list[PrintedRow], row: PrintedRow) -> bool:
    box, em = box_of(row), row[0].size
    recent = box_of(phrase for earlier in block[-6:] for phrase in earlier)
    if (
        box.top - recent.bottom > FURTHEST_ROW * em
        or box.overlap_x(recent) < min(box.width, recent.width) / 2
    ):
        return False
    if box.top - recent.bottom > em and not any(_share_a_gap(each, row) for each in block[-4:]):
        return False
    alike = any(_are_alike(earlier, row) for earlier in block[-4:])
    span = recent.union(box)
    space = Box(span.left, recent.bottom, span.right, box.top)
    lone = context.phrases_over(space)
    if context.captions_in(space) or len(lone) > (
        MOST_LONE_LINES_IF_ALIKE if alike or _are_wrapped(lone, block[-1], row) else MOST_LONE_LINES
    ):
        return False
    if _is_separated_by_text(context, lone, block[-1], row):
        return False
    tops = [*(phrase.box.top for phrase in lone), box.top]
    bottoms = [recent.bottom, *(phrase.box.bottom for phrase in lone)]
    blank = max(top - bottom for top, bottom in zip(tops, bottoms, strict=True))
    return blank <= (WIDEST_BLANK_IF_ALIKE if alike else WIDEST_BLANK) * em


def _are_wrapped(lone: Sequence[Line], upper: PrintedRow, lower: PrintedRow) -> bool:
    """Whether the lines between two rows keep clear of the labels, which line up."""
    slack = ALIGNMENT_SLACK * lower[0].size
    labels_end = max(upper[0].box.right, lower[0].box.right)
    in_line = all(misalignment(upper[i].box, lower[i].box) < slack for i in (0, 1))
    return in_line and all(phrase.box.left > labels_end for phrase in lone)


def _share_a_gap(upper: PrintedRow, lower: PrintedRow) -> bool:
    return any(
        min(b.box.left, d.box.left) > max(a.box.right, c.box.right)
        for c, d in pairwise(lower)
        for a, b in pairwise(upper)
    )


def _are_alike(upper: PrintedRow, lower: PrintedRow) -> bool:
    """Whether most of the lower row's cells line up with cells of the upper."""
    slack = ALIGNMENT_SLACK * lower[0].size
    aligned = sum(any(misalignment(a.box, b.box) < slack for a in upper) for b in lower[1:])
    return aligned >= ALIKE * (len(lower) - 1)


def _is_separated_by_text(
    context: PageContext, lone: Sequence[Line], upper: PrintedRow, lower: PrintedRow
) -> bool:
    """A heading may run into the second column; a sentence that does so ends the table."""
    labels_end = max(upper[0].box.right, lower[0].box.right)
    second = min(upper[1].box.left, lower[1].box.left)
    crossing = [
        phrase
        for phrase in lone
        if is_wordy(phrase)
        and phrase.box.left < min(second, labels_end)
        and phrase.box.right > second
    ]
    if len(crossing) >= 2 or not context.prose.isdisjoint(crossing):
        return True
    is_sentence = any(phrase.text.endswith((".", ":")) for phrase in lone)
    return is_sentence and any(len(phrase.words) >= SENTENCE_WORDS for phrase in crossing)
