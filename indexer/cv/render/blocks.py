"""Text and marks that have been typeset, before they are broken into pages."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from indexer.cv.model import Font, Mark, MarkRole, Tag
from indexer.cv.render.fonts import FontFace
from indexer.model.geometry import Box
from indexer.model.page import ASCENT, DESCENT


@dataclass(frozen=True, slots=True)
class RenderedText:
    text: str
    font: Font
    face: FontFace
    x: float
    y: float
    width: float
    word_spacing: float = 0.0
    address: str = ""
    tag: Tag | None = None

    @property
    def box(self) -> Box:
        size = self.font.size
        return Box(self.x, self.y - ASCENT * size, self.x + self.width, self.y + DESCENT * size)

    def moved(self, across: float, down: float) -> RenderedText:
        return replace(self, x=self.x + across, y=self.y + down)


@dataclass(slots=True)
class RenderedBlock:
    texts: list[RenderedText] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    # Where a page may end: before an entry, and at need before a line of its prose.
    breaks: list[float] = field(default_factory=list)
    soft_breaks: list[float] = field(default_factory=list)
    cramped: bool = False  # some of its text had too little room to read well

    def __bool__(self) -> bool:
        return bool(self.texts)

    @property
    def foot(self) -> float:
        """Its last baseline."""
        return max(text.y for text in self.texts)

    @property
    def box(self) -> Box:
        """Without the marks that only stretch along it."""
        firm = [mark.box for mark in self.marks if mark.role is not MarkRole.STRETCH]
        return Box.around([*(text.box for text in self.texts), *firm])

    def add(self, other: RenderedBlock, across: float = 0.0, down: float = 0.0) -> RenderedBlock:
        self.texts += [text.moved(across, down) for text in other.texts]
        self.marks += [mark.moved(across, down) for mark in other.marks]
        self.breaks += [y + down for y in other.breaks]
        self.soft_breaks += [y + down for y in other.soft_breaks]
        self.cramped |= other.cramped
        return self
