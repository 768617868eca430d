"""What is found."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple
from urllib.parse import urlencode

from indexer.model.document import Place
from indexer.model.geometry import Box
from indexer.readers.registry import has_page_images
from store.catalog.records import Record
from store.index.unit import NOTE_ROLE, Unit
from store.query.highlight import Highlighter, Span, places
from store.query.model import Kind

# Enough to tell a passage from the others on its page.
QUOTED_WORDS = 8


def area_argument(place: Place) -> str:
    """A page and a box on it, as the viewer's address has them."""
    return ",".join(f"{each:.4f}".rstrip("0").rstrip(".") for each in (place.page, *place.box))


class Matched(StrEnum):
    ALL = "all"
    SOME = "some"
    MEANING = "meaning"


class MissingWord(NamedTuple):
    text: str
    start: int  # in the query
    matters: bool  # it is no small word, and the hit has no near spelling of it


@dataclass(frozen=True, slots=True)
class Hit:
    unit: Unit
    score: float
    record: Record
    query: str
    highlighter: Highlighter
    passages: tuple[Hit, ...] = ()  # a document's best
    matched: Matched = Matched.ALL
    missing: tuple[MissingWord, ...] = ()
    # Of a hit that `match=best` ranked, the units that it is made of. They have the words' boxes.
    parts: tuple[Unit, ...] = ()
    _spans: dict[str, list[Span]] = field(default_factory=dict, init=False, compare=False)

    @property
    def text(self) -> str:
        if self.unit.kind is Kind.DOCUMENT:
            return self.record.title or self.record.name
        return self.unit.passage.text

    @property
    def shown(self) -> Unit:
        """Where the viewer opens."""
        return self.passages[0].unit if self.passages else self.unit

    @property
    def url(self) -> str:
        place: dict[str, object] = {
            "page": self.shown.page,
            "hit": self.shown.number,
            "q": self.query,
        }
        if self.shown.details.role == NOTE_ROLE:
            place["panel"] = "details"
        if parts := self._shown_parts:
            place["passage"] = f"{parts[0].number}-{parts[-1].number}"
        return f"/documents/{self.record.id}?{urlencode({k: v for k, v in place.items() if v})}"

    @property
    def lasting_url(self) -> str:
        """Names no unit, as reading the document again may number them otherwise."""
        unit, summary = self.shown, self.record.summary
        place: dict[str, object] = {"page": unit.page}
        boxes = [box for page, box in unit.passage.boxes if page == unit.page]
        if boxes and summary and has_page_images(summary.file_type):
            place["area"] = area_argument(Place(unit.page, Box.around(boxes)))
        elif words := re.findall(r"\w+", unit.passage.text.partition(" | ")[0])[:QUOTED_WORDS]:
            place["q"] = f'"{" ".join(words)}"'
        return f"/documents/{self.record.id}?{urlencode(place, safe=',')}"

    @property
    def _shown_parts(self) -> tuple[Unit, ...]:
        return (self.passages[0] if self.passages else self).parts

    def spans(self, text: str) -> list[Span]:
        if text not in self._spans:
            self._spans[text] = self.highlighter.spans(text, self.record.language)
        return self._spans[text]

    def adds(self, text: str) -> int:
        """How many matched words `text` has that the hit's own text and columns do not."""

        def matched(within: str) -> set[str]:
            return {within[start:end].casefold() for start, end in self.spans(within)}

        return len(matched(text) - matched(" ".join((self.text, *self.unit.details.columns))))

    def marks(self) -> list[Place]:
        """The matched words on the page."""
        units = self._shown_parts or (self.shown,)
        passages = (passage for unit in units for passage in (unit.passage, unit.aside))
        found = (place for each in passages for place in places(each, self.spans(each.text)))
        return list(dict.fromkeys(found))


@dataclass(frozen=True, slots=True)
class Group:
    """The best hits of one document, and how many it has."""

    record: Record
    total: int
    hits: list[Hit]


@dataclass(frozen=True, slots=True)
class Overview:
    """All that is known of a search but its hits."""

    total: int = 0
    # The kinds' counts disregard the chosen kind, so that tabs can show them.
    facets: dict[str, dict[str, int]] = field(default_factory=dict)
    document_names: dict[str, str] = field(default_factory=dict)
    fell_back: bool = False  # no passage has all the words, so the hits are documents
    suggestion: str | None = None
    hint: str | None = None
