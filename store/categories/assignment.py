"""Which category a document and each of its pages is in. A label always comes before a guess."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from indexer.categories.guess import DOUBTFUL
from indexer.model.document import Document, PageInfo
from store.catalog.records import Record

# The names of a document's label, and of a page's before its number.
LABEL, _PAGE_LABEL = "category", "category of page "


class Category(NamedTuple):
    name: str | None = None
    confidence: float | None = None  # None for a label

    @property
    def is_doubtful(self) -> bool:
        return self.confidence is not None and self.confidence < DOUBTFUL


class PageRun(NamedTuple):
    first: int
    last: int
    category: Category


def page_label(number: int) -> str:
    return f"{_PAGE_LABEL}{number}"


class CategoryAssignment:
    def __init__(self, record: Record) -> None:
        self._labels = record.labels
        self._guess = record.guess
        self._pages = range(1, record.summary.pages + 1 if record.summary else 1)

    def of_document(self) -> Category:
        if label := self._labels.get(LABEL) or self._labels.get(page_label(1)):
            return Category(label)
        return Category(self._guess.category, self._guess.confidence) if self._guess else Category()

    def of_page(self, number: int) -> Category:
        if label := self.label_of_page(number):
            return Category(label)
        guesses = self._guess.pages[number - 1 : number] if self._guess else ()
        return Category(*guesses[0]) if guesses else Category()

    def label_of_page(self, number: int) -> str | None:
        return self._labels.get(page_label(number)) or self._labels.get(LABEL)

    def pages_with_own_label(self) -> list[int]:
        numbers = (name.removeprefix(_PAGE_LABEL) for name in self._labels)
        return sorted(int(number) for number in numbers if number.isdecimal())

    def on_pages(self, numbers: Iterable[int]) -> tuple[str, ...]:
        """What they are found under. A page in doubt may well be what its document is."""
        if not (self._labels or self._guess):
            return ()
        names = []
        for page in map(self.of_page, numbers):
            names += [page.name, self.of_document().name] if page.is_doubtful else [page.name]
        return tuple(dict.fromkeys(filter(None, names)))

    def everywhere(self) -> tuple[str, ...]:
        names = (self.of_document().name, *self.on_pages(self._pages))
        return tuple(dict.fromkeys(filter(None, names)))

    def runs(self) -> list[PageRun]:
        """Neighbouring pages that have the same category, with their lowest confidence."""
        runs: list[PageRun] = []
        for number, page in zip(self._pages, map(self.of_page, self._pages), strict=True):
            last = runs[-1].category if runs else None
            if last and (last.name, last.confidence is None) == (
                page.name,
                page.confidence is None,
            ):
                runs[-1] = PageRun(runs[-1].first, number, min(last, page, key=_sureness))
            else:
                runs.append(PageRun(number, number, page))
        return runs

    def is_bundle(self) -> bool:
        pages = map(self.of_page, self._pages)
        return len({page.name for page in pages if page.name and not page.is_doubtful}) > 1

    def given_to(self, document: Document) -> Document:
        name, confidence = self.of_document()
        pages = tuple(map(self._given_to_page, document.pages))
        return replace(document, category=name, category_confidence=confidence, pages=pages)

    def _given_to_page(self, page: PageInfo) -> PageInfo:
        name, confidence = self.of_page(page.number)
        return replace(page, category=name, category_confidence=confidence)


def _sureness(category: Category) -> float:
    return 1.0 if category.confidence is None else category.confidence
