"""What the layout of one page is made of. Lengths are in the page's points."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum

from indexer.geometry import Box, Frame
from indexer.page import Word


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
        by_size = sorted(words, key=lambda word: word.size)
        remaining = sum(len(word.text) for word in words) / 2
        for typical in by_size:
            remaining -= len(typical.text)
            if remaining < 0:
                break
        box = Box.around(word.box for word in words)
        return Line(words, box, typical.size, typical.baseline, " ".join(w.text for w in words))

    @property
    def bold(self) -> bool:
        return 2 * sum(len(word.text) for word in self.words if word.bold) > len(self.text)

    @property
    def italic(self) -> bool:
        return 2 * sum(len(word.text) for word in self.words if word.italic) > len(self.text)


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

    @property
    def words(self) -> list[Word]:
        inside = [word for line in self.inside for word in line.words]
        return inside + (self.caption.words if self.caption else [])
