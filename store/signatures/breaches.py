"""The documents that break a rule. In a bundle, each run of pages of its category must keep it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from indexer.model.document import Signature
from indexer.model.serialization import Json
from store.catalog.records import Record
from store.display import counted
from store.errors import NotFoundError
from store.library import BATCH_DOCUMENTS, Library
from store.query.filter_values import category_key
from store.query.model import AllOf, Field, Kind, Sort, Term
from store.record_json import record_json
from store.signatures.places import counts, kept_rule, page_sets, runs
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
    kept = Term(Field.KEPT_RULES, kept_rule(rule.category, rule.page, rule.part, rule.times))
    matches = library.view().scan(AllOf(tuple(terms), (kept,)), Sort.PLACE)
    while ids := [match.unit.document_id for match in islice(matches, BATCH_DOCUMENTS)]:
        records = library.catalog.records(ids)
        yield from (records[each] for each in ids if each in records)


def _breaches_in(library: Library, rule: SignatureRule, record: Record) -> Iterator[Breach]:
    if not (summary := record.summary):
        return
    signatures = library.contents(record.id).signatures if summary.signatures else ()
    for run in runs(record, rule.category):
        if not summary.is_searched_for_signatures:
            yield Breach(record, run[-1], _UNSEEN)
        for pages in page_sets(rule.page, run):
            count = sum(counts(each, pages, rule.part) for each in signatures)
            if not pages:
                yield Breach(record, run[-1], f"It has only {counted(len(run), 'page')}.")
            elif count < rule.times:
                yield Breach(record, pages[-1], _reason(rule, pages, count, signatures))


def _reason(
    rule: SignatureRule, pages: list[int], count: int, signatures: Sequence[Signature]
) -> str:
    if not signatures:
        return "No signature was found."
    where = f"pages {pages[0]}–{pages[-1]}" if pages[1:] else f"page {pages[0]}"
    where = f"in the {rule.part} of {where}" if rule.part else f"on {where}"
    found = f"Only {counted(count, 'signature')}" if count else "No signature"
    others = sorted({each.page for each in signatures if not counts(each, pages, rule.part)})
    listed = (
        f"page{'s' * bool(others[1:])} {', '.join(map(str, others[:5]))}{'…' * bool(others[5:])}"
    )
    return f"{found} {where}." + (f" It is signed elsewhere, on {listed}." if others else "")
