"""Near duplicates: a second scan, or another version, of a document."""

from __future__ import annotations

from collections.abc import Iterable

from indexer.text import minhash
from store.catalog.records import Record
from store.library import Library
from store.query.filter_values import number_key
from store.query.model import AllOf, Field, Kind, Sort, Term, one_of
from store.search.results import records_in_order

# OCR that misreads one word in twenty in each of two scans leaves them 0.69 of their pairs.
ALIKE_WORDS = 0.62
# Two months' statements have all their words in common, and few of their numbers.
ALIKE_NUMBERS = 0.5
# One firm's invoices all share some bands. Those that share most are looked at.
MOST_CANDIDATES = 100
# Duplicates rank close together, and comparing all of a thousand hits would take seconds.
LOOKED_BACK = 30


def are_alike(one: Record, other: Record) -> bool:
    if not (one.summary and other.summary):
        return False
    words, numbers = minhash.likeness(one.summary.sketch, other.summary.sketch)
    return words >= ALIKE_WORDS and numbers >= ALIKE_NUMBERS and not _are_other_bills(one, other)


def _are_other_bills(one: Record, other: Record) -> bool:
    """Rent is billed in the same words and amounts each month. OCR may misread one of the facts."""
    pairs = ((one.fact(name), other.fact(name)) for name in ("number", "date", "total"))
    differ = [number_key(a.value) != number_key(b.value) for a, b in pairs if a and b]
    is_scanned = any(each.summary and each.summary.scanned_pages for each in (one, other))
    is_bill = all(each.fact("total") or each.fact("number") for each in (one, other))
    return is_bill and sum(differ) > (is_scanned and len(differ) > 2)


def duplicates_of(library: Library, record: Record) -> list[Record]:
    """In the order in which they were added."""
    if not (bands := minhash.bands(record.summary.sketch if record.summary else "")):
        return []
    query = AllOf(
        (one_of(Field.BANDS, bands), Term(Field.KIND, Kind.DOCUMENT)),
        (Term(Field.DOCUMENT, record.id),),
    )
    matches = library.view().search(query, Sort.RELEVANCE, MOST_CANDIDATES).matches
    candidates = records_in_order(library, [unit.document_id for unit, _ in matches])
    return sorted((x for x in candidates if are_alike(record, x)), key=lambda x: x.number)


def first_alike(records: Iterable[Record]) -> dict[str, Record]:
    """For each id in a list, the first in it of which that is a near duplicate, if any is."""
    firsts: list[Record] = []
    found = {}
    for record in {each.id: each for each in records}.values():
        if first := next((each for each in firsts[-LOOKED_BACK:] if are_alike(each, record)), None):
            found[record.id] = first
        else:
            firsts.append(record)
    return found
