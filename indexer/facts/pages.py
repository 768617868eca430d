"""The pages on which a document's facts stand, each made into lines only when it is asked for."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from indexer.facts.labels import Labelled, labelled
from indexer.facts.lines import Line, Phrase, printed_lines
from indexer.model.document import Document

# A bill's total is on its first page or, before any terms and conditions, on one of its last.
FIRST_PAGES, LAST_PAGES = 3, 3


class Pages:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.is_scanned = bool(document.pages) and document.pages[0].ocr
        self._scanned_in = (document.language or "en") if self.is_scanned else None

    def labels(self, text: str) -> Labelled:
        return labelled(text, self._scanned_in)

    @cached_property
    def first(self) -> list[Line]:
        return printed_lines(self.document, 1) if self.document.pages else []

    @cached_property
    def outer(self) -> list[Line]:
        """The lines of the first and the last few pages."""
        count = len(self.document.pages)
        others = (n for n in range(2, count + 1) if n <= FIRST_PAGES or n > count - LAST_PAGES)
        return self.first + [line for n in others for line in printed_lines(self.document, n)]

    @cached_property
    def first_text(self) -> str:
        return "\n".join(line.text for line in self.first)


def phrases(lines: list[Line]) -> Iterator[Phrase]:
    return (phrase for line in lines for phrase in line.phrases)
