"""What the layout of one page is made of. Lengths are in the page's points."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import Enum
from operator import attrgetter

from indexer.model.document import Passage, Role
from indexer.model.geometry import Box, Frame
from indexer.model.page import Word

# Sizes measured by OCR vary more than those a PDF states.
_SIZE_TOLERANCE = 0.07
_OCR_SIZE_TOLERANCE = 0.22
_FEW_LETTERS = 12  # from which OCR's measure is rougher still

_SIZE, _FONT = attrgetter("size"), attrgetter("font")


@dataclass(slots=True, eq=False)
class Line:
    """Words that stand side by side with no column gap between them, in reading order."""

    words: list[Word]
    box: Box
    size: float  # of most of its letters
    baseline: float
    text: str

    @staticmethod
    def of(words: list[Word]) -> Line:
        typical = words[0]
        if len(words) == 1:
            return Line(words, typical.box, typical.size, typical.baseline, typical.text)
        texts = [word.text for word in words]
        remaining = len("".join(texts)) / 2
        for typical in sorted(words, key=_SIZE):
            remaining -= len(typical.text)
            if remaining < 0:
                break
        box = Box.around([word.box for word in words])
        return Line(words, box, typical.size, typical.baseline, " ".join(texts))

    @property
    def is_plain(self) -> bool:
        """Whether it is a text file's."""
        return self.words[0].plain

    @property
    def is_ocr(self) -> bool:
        return self.words[0].confidence is not None

    @property
    def bold(self) -> bool:
        return 2 * sum(len(word.text) for word in self.words if word.bold) > len(self.text)

    @property
    def italic(self) -> bool:
        return 2 * sum(len(word.text) for word in self.words if word.italic) > len(self.text)


@dataclass(slots=True, eq=False)
class TextBlock:
    """A paragraph, or the part of one that stands in one column of one page."""

    frame: Frame
    lines: list[Line]
    role: Role = Role.BODY
    indented: bool = False  # its first line starts further in than the lines around it
    runs_on: bool = False  # its last line is full, so the paragraph may go on elsewhere
    level: int | None = None  # of a heading
    pinned: bool = False  # a comment, which is no part of the text
    is_field: bool = False  # a form's label with its value
    box: Box = field(init=False)
    text: str = field(init=False)
    size: float = field(init=False)
    font: str = field(init=False)

    def __post_init__(self) -> None:
        self.box = Box.around(line.box for line in self.lines)
        self.text = " ".join(line.text for line in self.lines)
        self.size = sorted(line.size for line in self.lines)[(len(self.lines) - 1) // 2]
        self.font = Counter(map(_FONT, self.words)).most_common(1)[0][0]

    @property
    def page(self) -> int:
        return self.frame.page

    @property
    def words(self) -> list[Word]:
        return [word for line in self.lines for word in line.words]

    @property
    def is_ocr(self) -> bool:
        return self.lines[0].words[0].confidence is not None


def same_size(one: Line | TextBlock, other: Line | TextBlock) -> bool:
    measured = one.is_ocr or other.is_ocr
    tolerance = _OCR_SIZE_TOLERANCE if measured else _SIZE_TOLERANCE
    if measured and min(len(one.text), len(other.text)) < _FEW_LETTERS:
        tolerance *= 1.5
    return abs(one.size - other.size) <= tolerance * max(one.size, other.size)


class CaptionKind(Enum):
    FIGURE = "figure"
    TABLE = "table"


@dataclass(slots=True, eq=False)
class Caption:
    kind: CaptionKind
    number: str | None  # "2.1" of "Şekil 2.1"; None where it has no label
    lines: list[Line]

    @property
    def box(self) -> Box:
        return Box.around(line.box for line in self.lines)

    @property
    def words(self) -> list[Word]:
        return [word for line in self.lines for word in line.words]


@dataclass(slots=True, eq=False)
class FigureRegion:
    frame: Frame
    box: Box
    caption: Caption | None = None
    inside: list[Line] = field(default_factory=list)
    fingerprint: bytes = b""  # a few shades of grey, to tell a repeated logo from a new picture
    caption_frame: Frame | None = None  # where the caption stands on the facing page

    @property
    def words(self) -> list[Word]:
        inside = [word for line in self.inside for word in line.words]
        return inside + (self.caption.words if self.caption else [])


# Makes a passage of lines, with hyphens and spacing resolved.
Compose = Callable[[Sequence[Line], Frame], Passage]
