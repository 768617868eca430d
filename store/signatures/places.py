"""Where a rule looks for signatures, and which rules a document keeps."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Sequence
from itertools import groupby, product

from indexer.model.document import Signature
from indexer.model.geometry import Box, Matrix
from store.catalog.records import Record
from store.categories.assignment import CategoryAssignment
from store.query.filter_values import category_key

# Where the middle of a signature must lie, on the page held upright.
PARTS = {
    "upper half": Box(0, 0, 1, 0.5),
    "lower half": Box(0, 0.5, 1, 1),
    "left half": Box(0, 0, 0.5, 1),
    "right half": Box(0.5, 0, 1, 1),
    "upper third": Box(0, 0, 1, 1 / 3),
    "lower third": Box(0, 2 / 3, 1, 1),
    "upper left quarter": Box(0, 0, 0.5, 0.5),
    "upper right quarter": Box(0.5, 0, 1, 0.5),
    "lower left quarter": Box(0, 0.5, 0.5, 1),
    "lower right quarter": Box(0.5, 0.5, 1, 1),
}
# The index knows the usual rules. For others, each document's signatures are looked at.
INDEXED_PAGES = (None, "first", "last", "every", "1", "2", "3")
INDEXED_TIMES = 4
MOST_SIGNATURES = 200


def counts(signature: Signature, pages: Sequence[int], part: str | None) -> bool:
    """An invisible digital signature is for the whole file, so it counts anywhere."""
    if not signature.box.area:
        return True
    if signature.page not in pages:
        return False
    upright = Matrix.quarter_turns(signature.turns, 1, 1).box(signature.box)
    return part is None or PARTS[part].holds_center_of(upright)


def runs(record: Record, category: str | None) -> Iterator[list[int]]:
    """Of the pages in that category, or of all."""
    assignment, key = CategoryAssignment(record), category and category_key(category)

    def applies(page: int) -> bool:
        return not key or key in map(category_key, assignment.on_pages([page]))

    return (list(run) for held, run in groupby(range(1, record.page_count + 1), applies) if held)


def page_sets(page: str | None, run: list[int]) -> list[list[int]]:
    """The sets of pages that must each have the signatures."""
    match page:
        case "first":
            return [run[:1]]
        case "last":
            return [run[-1:]]
        case "every":
            return [[each] for each in run]
        case str(number):
            return [run[int(number) - 1 : int(number)]]
    return [run]


def kept_rule(category: str | None, page: str | None, part: str | None, times: int) -> str:
    """Its token in the index."""
    rule = f"{category_key(category or '')}|{page}|{part}|{times}"
    return hashlib.blake2b(rule.encode(errors="replace"), digest_size=8).hexdigest()


def kept_rules(record: Record, signatures: Sequence[Signature]) -> Iterator[str]:
    """So that a list of breaches need not open the documents that have none."""
    if not 0 < len(signatures) <= MOST_SIGNATURES:
        return
    for category in (None, *CategoryAssignment(record).everywhere()):
        its_runs = list(runs(record, category))
        for page, part in product(INDEXED_PAGES, (None, *PARTS)):
            fewest = INDEXED_TIMES
            for pages in (each for run in its_runs for each in page_sets(page, run)):
                found = sum(counts(each, pages, part) for each in signatures if pages)
                if not (fewest := min(fewest, found)):
                    break
            yield from (kept_rule(category, page, part, n) for n in range(1, fewest + 1))
