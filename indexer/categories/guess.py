"""What a model makes of a document."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

from indexer.model.document import Document

# Below this confidence a guess is offered for review.
DOUBTFUL = 0.7


class PageGuess(NamedTuple):
    category: str | None  # None, with no confidence, for a page that is like none of them
    confidence: float


@dataclass(frozen=True, slots=True)
class Guess:
    model: str  # its id
    category: str | None  # that of most pages, the first counting most
    confidence: float  # the mean of the pages', so a bundle of clear pages is not in doubt
    pages: tuple[PageGuess, ...]

    def given_to(self, document: Document) -> Document:
        pages = tuple(
            replace(page, category=category, category_confidence=confidence)
            for page, (category, confidence) in zip(document.pages, self.pages, strict=True)
        )
        return replace(
            document, category=self.category, category_confidence=self.confidence, pages=pages
        )
