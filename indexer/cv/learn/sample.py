"""The sample CV: its pages end to end, with their styled words and their graphics."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby

from indexer.cv.model import Font, Mark, Photo, Tag
from indexer.model.geometry import Box

TextStyle = tuple[str, float, str, int, bool]

# In ems. Text in a smaller size beside a title is seldom set further off its baseline.
_SAME_ROW = 0.42


@dataclass(slots=True, eq=False)
class StyledToken:
    """A word, or the part of one that has one colour and one font."""

    text: str
    box: Box
    baseline: float
    font: Font
    letters: tuple[Box, ...] = ()
    glued: bool = False  # no space stands before it
    face: int = 0  # which of the file's fonts it is in; 0 on a scan
    number: int = 0
    tag: Tag | None = None
    chosen: str = ""  # the user's correction: a tag, or "heading:" and a kind
    opens: bool = False  # starts a field, although the token before it has the same tag

    @property
    def style(self) -> TextStyle:
        font = self.font
        return font.name, round(font.size * 2) / 2, font.color, font.weight, font.italic

    def suggest(self, tag: Tag) -> None:
        self.tag = self.tag or tag


def text_of(tokens: Iterable[StyledToken]) -> str:
    return "".join(("" if token.glued else " ") + token.text for token in tokens).strip()


def box_of(tokens: Iterable[StyledToken]) -> Box:
    return Box.around(token.box for token in tokens)


def typical(tokens: list[StyledToken]) -> StyledToken:
    """One in the style that most of the letters have."""
    letters: Counter[TextStyle] = Counter()
    for token in tokens:
        letters[token.style] += len(token.text)
    return max(tokens, key=lambda token: letters[token.style])


def runs_of(tokens: list[StyledToken]) -> list[list[StyledToken]]:
    """The tokens of each field, and of what stands between fields."""
    runs: list[list[StyledToken]] = []
    for token in tokens:
        if not runs or token.opens or token.tag != runs[-1][-1].tag:
            runs.append([])
        runs[-1].append(token)
    return runs


def by_style(tokens: list[StyledToken]) -> list[list[StyledToken]]:
    return [list(run) for _, run in groupby(tokens, lambda token: token.style)]


@dataclass(slots=True, eq=False)
class TextSegment:
    """A line, or the part of one between wide gaps."""

    tokens: list[StyledToken]
    marker: StyledToken | Mark | None = None  # its bullet
    chip: Mark | None = None  # a frame of its own
    box: Box = field(init=False)
    text: str = field(init=False)
    main: StyledToken = field(init=False)

    def __post_init__(self) -> None:
        self.refresh()

    def refresh(self) -> None:
        self.box, self.text = box_of(self.tokens), text_of(self.tokens)
        self.main = typical(self.tokens)

    @property
    def y(self) -> float:
        return self.main.baseline

    @property
    def size(self) -> float:
        return self.main.font.size

    @property
    def tags(self) -> set[Tag]:
        return {token.tag for token in self.tokens if token.tag}

    def suggest(self, tag: Tag) -> None:
        for token in self.tokens:
            token.suggest(tag)

    def within(self, start: int, end: int) -> list[StyledToken]:
        """The tokens that `text[start:end]` touches."""
        found, place = [], 0
        for token in self.tokens:
            place = self.text.index(token.text, place)
            if place < end and place + len(token.text) > start:
                found.append(token)
            place += len(token.text)
        return found


def rows_of(segments: Iterable[TextSegment]) -> list[list[TextSegment]]:
    rows: list[list[TextSegment]] = []
    for segment in sorted(segments, key=lambda each: each.y):
        first = rows[-1][0] if rows else None
        if not first or segment.y - first.y > _SAME_ROW * min(segment.size, first.size):
            rows.append([])
        rows[-1].append(segment)
    return [sorted(row, key=lambda each: each.box.left) for row in rows]


def in_order(segments: Iterable[TextSegment]) -> list[TextSegment]:
    return [segment for row in rows_of(segments) for segment in row]


@dataclass(eq=False)
class SampleCv:
    width: float
    height: float  # of one page
    first_page: int = 1
    segments: list[TextSegment] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)  # in the order they are drawn
    networks: dict[Mark, str] = field(default_factory=dict)  # what an icon stands for
    photo: Photo | None = None
    paragraphs: list[Box] = field(default_factory=list)
    scanned: bool = False
    warnings: list[str] = field(default_factory=list)

    def page_of(self, segment: TextSegment) -> int:
        return int(segment.y // self.height)

    @property
    def front(self) -> list[TextSegment]:
        return [segment for segment in self.segments if segment.y < self.height]

    @cached_property
    def body_size(self) -> float:
        sizes = sorted(t.font.size for s in self.segments for t in s.tokens for _ in t.text)
        return sizes[len(sizes) // 2]

    @cached_property
    def body_font(self) -> Font:
        return typical([token for segment in self.segments for token in segment.tokens]).font

    @property
    def body_style(self) -> tuple[object, ...]:
        font = self.body_font
        return font.name, round(font.size * 2), font.weight, font.italic

    @cached_property
    def bars(self) -> list[Box]:
        """The boxes of the marks that show and are much wider than tall."""
        boxes = [mark.box for mark in self.marks if mark.fill != "#ffffff" or mark.box.height < 3]
        return [box for box in boxes if box.width > 2 * box.height]

    def background(self, box: Box) -> Mark | None:
        """The band or sidebar that the box stands on."""
        for mark in reversed(self.marks):
            around = mark.box
            if (mark.picture or mark.fill not in (None, "#ffffff")) and (
                box.share_inside(around) > 0.8
                and around.height > 2.5 * box.height
                and around.area < 0.8 * self.width * self.height
            ):
                return mark
        return None
