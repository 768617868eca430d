"""The documents that break a rule. In a bundle, each run of pages of its category must keep it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby, islice
from typing import NamedTuple

from indexer.model.document import Signature
from indexer.model.serialization import Json
from store.catalog.records import Record
from store.categories.assignment import CategoryAssignment
from store.display import counted
from store.errors import NotFoundError
from store.library import BATCH_DOCUMENTS, Library
from store.query.filter_values import category_key
from store.query.model import AllOf, Field, Kind, Sort, Term
from store.record_json import record_json
from store.signatures.rules import SignatureRule

_UNSEEN = "It was read before signatures were looked for. Run `pagehound reindex`."


class Breach(NamedTuple):
    record: Record
    page: int  # where to look
    reason: str

    @property
    def url(self) -> str:
        return f"/documents/{self.record.id}?page={self.page}&panel=signatures"

    def to_json(self) -> Json:
        where = {"page": self.page, "reason": self.reason, "url": self.url}
        return {"document": record_json(self.record), **where}


def breaches(library: Library, rule: SignatureRule) -> Iterator[Breach]:
    """The first in each document, oldest document first."""
    for record in _subjects(library, rule):
        try:
            yield from islice(_breaches_in(library, rule, record), 1)
        except NotFoundError:
            continue  # removed meanwhile


def _subjects(library: Library, rule: SignatureRule) -> Iterator[Record]:
    terms = [Term(Field.KIND, Kind.DOCUMENT)]
    terms += [Term(Field.CATEGORY_KEY, category_key(rule.category))] if rule.category else []
    matches = library.view().scan(AllOf(tuple(terms)), Sort.PLACE)
    while ids := [match.unit.document_id for match in islice(matches, BATCH_DOCUMENTS)]:
        records = library.catalog.records(ids)
        yield from (records[each] for each in ids if each in records)


def _breaches_in(library: Library, rule: SignatureRule, record: Record) -> Iterator[Breach]:
    if not (summary := record.summary):
        return
    signatures = library.contents(record.id).signatures if summary.signatures else ()
    for run in _runs(rule, record, summary.pages):
        if not summary.is_searched_for_signatures:
            yield Breach(record, run[-1], _UNSEEN)
        for pages in _places(rule, run):
            count = sum(rule.counts(each, pages) for each in signatures)
            if not pages:
                yield Breach(record, run[-1], f"It has only {counted(len(run), 'page')}.")
            elif count < rule.times:
                yield Breach(record, pages[-1], _reason(rule, pages, count, signatures))


def _runs(rule: SignatureRule, record: Record, page_count: int) -> Iterator[list[int]]:
    assignment, key = CategoryAssignment(record), rule.category and category_key(rule.category)

    def applies(page: int) -> bool:
        return not key or key in map(category_key, assignment.on_pages([page]))

    return (list(run) for held, run in groupby(range(1, page_count + 1), applies) if held)


def _places(rule: SignatureRule, run: list[int]) -> list[list[int]]:
    """The sets of pages that must each have the signatures."""
    match rule.page:
        case "first":
            return [run[:1]]
        case "last":
            return [run[-1:]]
        case "every":
            return [[page] for page in run]
        case str(number):
            return [run[int(number) - 1 : int(number)]]
    return [run]


def _reason(
    rule: SignatureRule, pages: list[int], count: int, signatures: Sequence[Signature]
) -> str:
    if not signatures:
        return "No signature was found."
    where = f"pages {pages[0]}–{pages[-1]}" if pages[1:] else f"page {pages[0]}"
    where = f"in the {rule.part} of {where}" if rule.part else f"on {where}"
    found = f"Only {counted(count, 'signature')}" if count else "No signature"
    others = sorted({each.page for each in signatures if not rule.counts(each, pages)})
    listed = (
        f"page{'s' * bool(others[1:])} {', '.join(map(str, others[:5]))}{'…' * bool(others[5:])}"
    )
    return f"{found} {where}." + (f" It is signed elsewhere, on {listed}." if others else "")
