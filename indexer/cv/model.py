"""A template. Everything stands where it stood in the sample, in points from the top left.

New text is set from those places, and what follows it moves by as much as it grew or shrank.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property

from indexer.model.geometry import Box
from indexer.model.page import ASCENT, DESCENT

Point = tuple[float, float]
PathCommand = tuple[str, tuple[Point, ...]]  # M, L, C or Z, as in SVG


class Tag(StrEnum):
    NAME = "name"
    HEADLINE = "headline"
    STREET = "street"
    CITY = "city"
    PHONE = "phone"
    EMAIL = "email"
    LINK = "link"
    HEADING = "heading"
    TITLE = "title"
    ORGANISATION = "organisation"
    PLACE = "place"
    DATES = "dates"
    LEVEL = "level"
    KEYWORDS = "keywords"
    TEXT = "text"
    BULLET = "bullet"
    MARKER = "marker"  # the sign before a bullet
    LABEL = "label"  # names the item after it: "Phone:"
    FOOTER = "footer"
    IGNORE = "ignore"


CONTACTS = (Tag.EMAIL, Tag.PHONE, Tag.STREET, Tag.CITY, Tag.LINK)
PROSE = frozenset((Tag.TEXT, Tag.BULLET))

# The kinds of section that are not a list of dated entries. Rules may add kinds of their own.
CONTACT, SUMMARY, OTHER = "contact", "summary", "other"
LISTS = ("skills", "languages", "interests", "profiles")
MAY_HOLD_CONTACTS = (CONTACT, SUMMARY, OTHER, "profiles")


class Align(StrEnum):
    LEFT = "left"
    CENTER = "center"
    RIGHT = "right"
    JUSTIFY = "justify"


class Anchor(StrEnum):
    """What an edge of a mark keeps its distance from."""

    PAGE = "page"
    START = "start"  # of its item's text
    END = "end"


class MarkRole(StrEnum):
    PLAIN = "plain"
    STRETCH = "stretch"  # grows downwards with its entry or section
    LEVEL = "level"  # a bar or a dot that shows how well a skill is known
    TRACK = "track"  # what lies under those
    REPEAT = "repeat"  # part of the backdrop of every page


@dataclass(frozen=True, slots=True)
class Font:
    name: str
    size: float
    color: str = "#000000"
    weight: int = 400
    italic: bool = False
    kind: str = "sans"  # or serif, or mono
    width: float = 0.0  # of its letters against Open Sans's, to fit a stand-in; 0 if unknown
    tracking: float = 0.0  # points between letters
    case: str = ""  # upper or lower
    underline: bool = False


@dataclass(frozen=True, eq=False)
class Mark:
    """Ink that is not text: a rule, a band, an icon. A picture fills the box of its path."""

    path: tuple[PathCommand, ...]
    fill: str | None = None
    stroke: str | None = None
    stroke_width: float = 1.0
    opacity: float = 1.0
    even_odd: bool = False
    picture: bytes | None = None  # PNG
    left: Anchor = Anchor.PAGE
    right: Anchor = Anchor.PAGE
    role: MarkRole = MarkRole.PLAIN

    @cached_property
    def box(self) -> Box:
        xs, ys = zip(*(point for _, points in self.path for point in points), strict=True)
        return Box(min(xs), min(ys), max(xs), max(ys))

    @property
    def follows_text(self) -> bool:
        return Anchor.PAGE not in (self.left, self.right)

    def anchored(self, left: Anchor, right: Anchor) -> Mark:
        return replace(self, left=left, right=right)

    def mapped(self, change: Callable[[float, float], Point]) -> Mark:
        path = tuple((step, tuple(change(*point) for point in ps)) for step, ps in self.path)
        return replace(self, path=path)

    def moved(self, across: float, down: float) -> Mark:
        return self.mapped(lambda x, y: (x + across, y + down))

    def fitted(self, box: Box) -> Mark:
        """Each half moves with its edge, so that round corners keep their shape."""
        old = self.box
        return self.mapped(
            lambda x, y: (
                _with_edge(x, old.left, old.right, box.left, box.right),
                _with_edge(y, old.top, old.bottom, box.top, box.bottom),
            )
        )


def _with_edge(value: float, low: float, high: float, new_low: float, new_high: float) -> float:
    moved = value + new_low - low if value <= (low + high) / 2 else value + new_high - high
    return min(max(moved, new_low), new_high)


def color_distance(one: str, other: str) -> int:
    """In the channel where they differ most, of 255."""
    pairs = zip(bytes.fromhex(one[1:]), bytes.fromhex(other[1:]), strict=True)
    return max(abs(a - b) for a, b in pairs)


def rectangle(box: Box) -> tuple[PathCommand, ...]:
    left, top, right, bottom = box
    corners = ((right, top), (right, bottom), (left, bottom))
    return (("M", ((left, top),)), *(("L", (corner,)) for corner in corners), ("Z", ()))


@dataclass(frozen=True, slots=True, eq=False)
class TemplateItem:
    """A place for one field."""

    tag: Tag
    text: str  # the sample's; printed only for a heading, a label, a marker and a footer
    font: Font
    x: float
    y: float  # the first baseline
    width: float
    space: float = 0.0  # from the item before it, unless it starts a line
    separator: str = ""  # printed in that space
    before: str = ""  # always printed around it, as brackets are
    after: str = ""
    network: str = ""  # of a link, where its icon or label names one
    marks: tuple[Mark, ...] = ()

    @property
    def box(self) -> Box:
        size = self.font.size
        return Box(self.x, self.y - ASCENT * size, self.x + self.width, self.y + DESCENT * size)

    @property
    def padding(self) -> tuple[float, float]:
        """The room that its icon or frame takes on either side."""
        boxes = [mark.box for mark in self.marks if mark.follows_text]
        return (
            max([0, *(self.x - box.left for box in boxes)]),
            max([0, *(box.right - self.x - self.width for box in boxes)]),
        )

    def moved(self, across: float, down: float) -> TemplateItem:
        marks = tuple(mark.moved(across, down) for mark in self.marks)
        return replace(self, x=self.x + across, y=self.y + down, marks=marks)


@dataclass(frozen=True, slots=True, eq=False)
class TemplateCell:
    """Items that run on in one line, and wrap together."""

    items: tuple[TemplateItem, ...]
    room: float  # the width in which they wrap
    leading: float
    align: Align = Align.LEFT
    depth: float = 0.0  # from the first baseline to the last, in the sample
    spacing: float = 0.0  # added to the leading between bullets
    marker: TemplateItem | None = None
    chips: str = ""  # each keyword has its own frame, which is "fitted" to it or "fixed"

    @property
    def y(self) -> float:
        return self.items[0].y

    @property
    def tags(self) -> set[Tag]:
        return {item.tag for item in self.items}

    @property
    def size(self) -> float:
        return max(item.font.size for item in self.items)

    @property
    def span(self) -> tuple[float, float]:
        """The left and the right of its room."""
        line = [item for item in self.items if abs(item.y - self.y) < self.size / 2]
        left = line[0].x - line[0].padding[0]
        right = line[-1].x + line[-1].width + line[-1].padding[1]
        if self.align is Align.RIGHT:
            return right - self.room, right
        if self.align is Align.CENTER:
            return (left + right - self.room) / 2, (left + right + self.room) / 2
        return left, left + self.room

    def moved(self, across: float, down: float) -> TemplateCell:
        return replace(
            self,
            items=tuple(item.moved(across, down) for item in self.items),
            marker=self.marker and self.marker.moved(across, down),
        )


@dataclass(frozen=True, slots=True, eq=False)
class TemplateSection:
    kind: str
    heading: TemplateCell | None
    entry: tuple[TemplateCell, ...]  # the pattern that each entry repeats
    lead: float  # from the heading's last baseline to the first entry's first
    gap: float  # from the foot of one entry to the first baseline of the next
    across: int = 1  # entries side by side
    pitch: float = 0.0  # from one of those to the next
    panel: tuple[Mark, ...] = ()  # drawn behind it
    depth: float = 0.0  # from its heading's baseline to its foot, in the sample
    at_foot: bool = False  # stays at the foot of the last page

    @property
    def title(self) -> str:
        items = self.heading.items if self.heading else ()
        return "".join(item.text for item in items)


@dataclass(frozen=True, slots=True, eq=False)
class TemplateColumn:
    left: float
    right: float
    top: float  # its first baseline
    gap: float  # from the foot of a section to the baseline of the next heading
    sections: tuple[TemplateSection, ...]
    spanning: bool = False  # runs across both columns, above or below them


@dataclass(frozen=True, slots=True)
class Photo:
    """Only where it stood, and its shape."""

    box: Box
    radius: float = 0.0


@dataclass(frozen=True, slots=True, eq=False)
class Template:
    width: float
    height: float
    top: float  # the margins of the text on further pages
    bottom: float
    header: tuple[TemplateCell, ...]
    columns: tuple[TemplateColumn, ...]
    backdrop: tuple[Mark, ...] = ()
    photo: Photo | None = None
    footer: TemplateCell | None = None
    language: str = "en"

    @property
    def sections(self) -> list[TemplateSection]:
        return [section for column in self.columns for section in column.sections]

    def cells(self) -> Iterator[TemplateCell]:
        yield from self.header
        for section in self.sections:
            yield from filter(None, (section.heading, *section.entry))
