"""Giving documents and their pages the categories that a user names."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress

from store.catalog.records import Record
from store.categories.assignment import LABEL, page_label
from store.display import printable
from store.errors import RefusedError
from store.library import OWN_CHANGE_SECONDS, Library
from store.query.filter_values import category_key
from store.system.retry import ServiceDownError

LONGEST_LABEL = 200


class CategoryNames:
    """`Invoice` and `invoice` are one category, which keeps the spelling that it has."""

    def __init__(self, known: Iterable[str] = ()) -> None:
        self._known: dict[str, str] = {}
        for name in known:
            self._known.setdefault(category_key(name), name)

    @staticmethod
    def of(library: Library) -> CategoryNames:
        counts = library.catalog.label_counts()
        return CategoryNames(sorted(counts, key=lambda name: (-counts[name], name)))

    def spelled(self, typed: str | None) -> str | None:
        name = " ".join(_as_text(typed or "").split())
        if len(name) > LONGEST_LABEL:
            raise RefusedError(
                f"A category's name may have {LONGEST_LABEL} characters. Shorten it."
            )
        return self._known.setdefault(category_key(name), name) if name else None


def existing(library: Library, document_ids: Iterable[str]) -> list[Record]:
    """All of them, or NotFoundError."""
    return [library.record(each) for each in dict.fromkeys(map(_as_text, document_ids))]


def label_documents(library: Library, labels: Iterable[tuple[Record, str | None]]) -> None:
    """None, or a blank name, takes the label away."""
    category_names = CategoryNames.of(library)
    spelled = [(record, category_names.spelled(name)) for record, name in labels]
    for record, _ in spelled:  # so that all are labelled, or none
        library.for_changing(record)
    if len(spelled) == 1:
        library.label(spelled[0][0].id, {LABEL: spelled[0][1]})
        return
    for record, name in spelled:
        if record.labels.get(LABEL) != name:
            library.catalog.label(record.id, {LABEL: name})
    with suppress(ServiceDownError):  # one batch; a worker flushes the rest
        library.flush(OWN_CHANGE_SECONDS)


def label_page(library: Library, record: Record, number: int, name: str | None) -> None:
    library.label(record.id, {page_label(number): CategoryNames.of(library).spelled(name)})


def known_categories(library: Library) -> list[str]:
    report = library.models.report()
    learnt = (each["name"] for each in report["categories"]) if report else ()
    return sorted({*library.catalog.label_counts(), *learnt}, key=category_key)


def _as_text(typed: str) -> str:
    """JSON can carry half a character, which no database takes."""
    return printable(typed.encode(errors="replace").decode())
