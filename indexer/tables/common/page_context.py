"""What the search for tables knows of a page: its phrases, and which of them are running text."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median

from indexer.layout.justified import is_evenly_spaced
from indexer.model.geometry import Box
from indexer.model.layout import Caption, Line
from indexer.model.page import BOX, Page, RuleLine, Word
from indexer.tables.common.bitmap_rules import bitmap_rules
from indexer.tables.common.cell_text import is_filler, is_list_mark
from indexer.tables.common.phrases import CELL_GAP, box_of, cut, space_width
from indexer.tables.common.ruling import Ruling, find_ruling
from indexer.tables.common.text_grid import TextGrid, build_text_grid
from indexer.text.numbers import is_number

# A line of running text has at least this many words and letters.
PROSE_WORDS = 4
PROSE_LETTERS = 20
PROSE_PITCH = 2.5  # ems, which allows for double spacing
PARAGRAPH_LINES = 3
UNEVEN_SPACE = 2.3  # times the usual one; more than the double space after a full stop
PROSE_LETTER_SHARE = 0.55  # the rest is spaces, digits and punctuation
SAME_BASELINE = 0.2  # ems
LABELS_WITH_NUMBERS = 0.4  # of the lines, since labels wrap
FULL_LINE = 0.8  # of the longest, in ragged text
JUSTIFIED = 0.7  # of the lines; the others end paragraphs


@dataclass(eq=False)
class PageContext:
    page: Page
    ruling: Ruling
    captions: list[Caption]
    phrases: list[Line]  # from the top down, without those of the captions
    paragraphs: list[list[Line]]
    prose: set[Line] = field(default_factory=set)
    taken: set[Word] = field(default_factory=set)
    drawings: list[Box] = field(default_factory=list)  # candidates that proved to be charts
    levels: list[float] = field(init=False)  # of the phrases

    def __post_init__(self) -> None:
        self.levels = list(map(_level, self.phrases))

    def at_height(self, top: float, bottom: float) -> list[Line]:
        return self.phrases[bisect_left(self.levels, top) : bisect_right(self.levels, bottom)]

    def phrases_over(self, box: Box) -> list[Line]:
        """Those at the height of `box` that share some of its width."""
        level = self.at_height(box.top, box.bottom)
        return [p for p in level if p.box.right > box.left and p.box.left < box.right]

    def captions_in(self, box: Box) -> list[Caption]:
        return [
            caption
            for caption in self.captions
            if box.top <= caption.box.center_y <= box.bottom and caption.box.overlap_x(box) > 0
        ]

    def words_in(self, box: Box) -> list[Word]:
        captioned = {word for caption in self.captions for word in caption.words}
        _, top, _, bottom = box
        words = [
            word
            for word in self.page.words
            if word.box[3] >= top
            and word.box[1] <= bottom
            and box.holds_center_of(word.box)
            and not (word.slanted or word in self.taken or word in captioned)
        ]
        upright = [word for word in words if not word.turns]
        # A few turned words are column names; many are a table that lies on its side.
        return words if 3 * len(upright) > len(words) else []

    def grid(self, box: Box) -> TextGrid | None:
        return build_text_grid(self.words_in(box), box, self.ruling)

    def take(self, words: Sequence[Word]) -> None:
        self.taken.update(words)
        self.phrases = [p for p in self.phrases if self.taken.isdisjoint(p.words)]
        self.levels = list(map(_level, self.phrases))


def _level(line: Line) -> float:
    return (line.box[1] + line.box[3]) / 2


def build_page_context(page: Page, lines: Sequence[Line], captions: list[Caption]) -> PageContext:
    ruling = find_ruling(page, [*page.rules, *bitmap_rules(page, lines), *_typed_rules(lines)])
    captioned = {line for caption in captions for line in caption.lines}
    space = space_width([line.words for line in lines[:: len(lines) // 20 + 1]])
    phrases: list[Line] = []
    for line in lines:
        if line in captioned:
            continue
        phrases += _phrases(line, space, ruling)
    phrases.sort(key=_level)
    paragraphs = _paragraphs(phrases)
    prose = {line for paragraph in paragraphs for line in paragraph}
    return PageContext(page, ruling, captions, phrases, paragraphs, prose)


def is_wordy(line: Line) -> bool:
    if len(line.words) < PROSE_WORDS or len(line.text) < PROSE_LETTERS:
        return False
    return sum(map(str.isalpha, line.text)) > PROSE_LETTER_SHARE * len(line.text)


def _phrases(line: Line, space: float, ruling: Ruling) -> list[Line]:
    """Running text is judged by its own spaces, which justification may have stretched."""
    words = sorted(line.words, key=BOX)
    left, _, right, _ = line.box
    is_ruled = bool(ruling.down) and ruling.has_vertical_rule(left, right, line.box.center_y)
    if (
        len(words) == 3
        and not is_ruled
        and len(line.text) >= PROSE_LETTERS
        and is_evenly_spaced(line)
    ):
        return [line]
    if len(words) >= PROSE_WORDS and 2 * sum([w.text[0].islower() for w in words]) >= len(words):
        gaps = sorted([after.box[0] - word.box[2] for word, after in pairwise(words)])
        space = max(space, gaps[len(gaps) // 2] / max(line.size, 1))
        if gaps[-1] < UNEVEN_SPACE * space * line.size and not is_ruled and ".." not in line.text:
            return [line]
        space *= UNEVEN_SPACE / CELL_GAP
    return cut(words, space, ruling)


def _paragraphs(phrases: Sequence[Line]) -> list[list[Line]]:
    """Stacks of full lines that break in mid-sentence."""
    stacks: list[list[Line]] = []
    growing: list[list[Line]] = []
    wordy = set(filter(is_wordy, phrases))
    for line in phrases:
        growing = [s for s in growing if line.baseline - s[-1].baseline < PROSE_PITCH * line.size]
        stack = next((s for s in growing if _follows(s[-1], line)), None)
        if stack is not None:
            if line in wordy or line.text[0].islower() or line.text.endswith((".", ":")):
                stack.append(line)
            if line not in wordy:
                growing.remove(stack)
        elif line in wordy:
            stacks.append([line])
            growing.append(stacks[-1])
    numbers = [
        p for p in phrases if p not in wordy and is_number(p.text) and not is_list_mark(p.text)
    ]
    return [s for s in stacks if _is_paragraph(s) and not _are_labels(s, phrases, numbers)]


def _are_labels(stack: list[Line], phrases: Sequence[Line], numbers: Sequence[Line]) -> bool:
    """Whether the lines are long labels in a table: numbers come next on their baselines."""
    box, followed = box_of(stack), 0
    beside = [f for f in numbers if f.box.left > box.right - 1 and f.box.overlap_y(box) > 0]
    for number in beside:
        space = Box(box.right + 1, number.box.top, number.box.left - 1, number.box.bottom)
        is_level = any(
            abs(line.baseline - number.baseline) < SAME_BASELINE * line.size for line in stack
        )
        followed += is_level and not any(space.holds_center_of(p.box) for p in phrases)
    capitals = sum(line.text[0].isupper() for line in stack)
    return followed >= max(2, LABELS_WITH_NUMBERS * len(stack)) and capitals >= followed / 2


def _follows(above: Line, line: Line) -> bool:
    if line.baseline - above.baseline < 0.5 * line.size:
        return False
    return abs(line.box.left - above.box.left) < 4 * line.size and line.box.overlap_x(above.box) > 0


def _is_paragraph(stack: list[Line]) -> bool:
    if len(stack) < PARAGRAPH_LINES:
        return False
    widths = [line.box.width for line in stack[:-1]]
    small = sum(line.text[0].islower() for line in stack[1:])
    if median(widths) < FULL_LINE * max(widths):
        return 2 * small > len(stack)
    ends = [line.box.right for line in stack[:-1]]
    usual = median(ends)
    justified = sum(abs(end - usual) < 1 for end in ends) >= max(3, JUSTIFIED * len(ends))
    is_varied = 2 * len({line.words[0].text for line in stack}) > len(stack)
    return (justified and is_varied) or 3 * small >= len(stack) - 1


def _typed_rules(lines: Sequence[Line]) -> Iterator[RuleLine]:
    """Rows of hyphens or dots that have their baseline to themselves; the others are leaders."""
    typed = {
        line
        for line in lines
        if line.text[-1] in "-–—_=." and is_filler(line.text.replace(" ", ""))
    }
    for line in typed:
        level = line.baseline if line.text[0] in "._" else line.box.center_y
        if not any(
            abs(o.baseline - line.baseline) < line.size / 4 and o not in typed for o in lines
        ):
            yield RuleLine(line.box._replace(top=level, bottom=level))
