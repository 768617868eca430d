"""A catalog that has only the documents in some folders, each with only its places there.

It has just what a request needs. Whatever else a catalog does is refused, also a future method.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import NoReturn

from store.access.rights import Rights
from store.catalog.base import Catalog
from store.catalog.edits import Edits
from store.catalog.folders import Copies, Copy
from store.catalog.names import folded_name
from store.catalog.records import (
    FileState,
    Location,
    OutboxItem,
    Parent,
    Record,
    RecordFilter,
    State,
    Totals,
)
from store.errors import ForbiddenError, NotFoundError
from store.index.base import IndexView
from store.library import BATCH_DOCUMENTS, NO_SUCH_DOCUMENT
from store.query.model import PASSAGE_KINDS, Field, Kind, Sort, Term, one_of
from store.signatures.rules import NOTE as RULES_NOTE

ADMINISTRATORS_ONLY = "Only an administrator may do this. Ask one."
# With fewer searchable documents than this, the index names them sooner than the catalog is walked.
FEW_DOCUMENTS = 2000
# Each user has their own of the notes that begin so.
_PERSONAL_NOTES = ("saved searches", "seen by ", "tagged by ", "tagging ", "latest tagging")
_DOCUMENTS = Term(Field.KIND, Kind.DOCUMENT)
_UNSEARCHABLE = tuple(state for state in State if state is not State.INDEXED)


class ScopedCatalog:
    def __init__(
        self,
        catalog: Catalog,
        account: str,
        rights: Rights,
        view: Callable[[], IndexView],
        most_pages: int,
    ) -> None:
        self._catalog, self._account, self._rights = catalog, account, rights
        self._view, self._most_pages = view, most_pages
        self._copies = Copies(catalog.records)

    def __getattr__(self, name: str) -> NoReturn:
        raise ForbiddenError(ADMINISTRATORS_ONLY)

    def records(self, document_ids: Iterable[str]) -> dict[str, Record]:
        return {
            each.id: each for each in self._readable(self._catalog.records(document_ids).values())
        }

    def names(self, document_ids: Collection[str]) -> dict[str, str]:
        sole = self._catalog.sole_copies(document_ids)
        others = self.records(each for each in document_ids if each not in sole)
        names = {key: x.name for key, x in sole.items() if self._rights.may_read(x.folder)}
        return names | {each.id: each.name for each in others.values()}

    def listing(self, wanted: RecordFilter) -> list[Record]:
        return list(islice(self._matching(wanted), wanted.limit))

    def file_state(self, path: Path) -> FileState | None:
        return self._catalog.file_state(path) if self._rights.may_read(str(path.parent)) else None

    def parts(self, document_id: str, names: Iterable[str] | None = None) -> dict[str, bytes]:
        return self._catalog.parts(document_id, names) if self.records([document_id]) else {}

    def kept(self, document_id: str, folder: Path) -> Path | None:
        return self._catalog.kept(document_id, folder) if self.records([document_id]) else None

    def set_vectors(self, document_id: str, models: str, packed: bytes | None) -> None:
        """Left to the next flush, which finds outdated ones too."""

    def totals(self) -> Totals:
        """The searchable ones are counted by the index, which is far quicker."""
        view, others = self._view(), list(self._walk(RecordFilter(_UNSEARCHABLE)))
        by_length = view.facets(_DOCUMENTS, [Field.PAGE_COUNT], self._most_pages)[Field.PAGE_COUNT]
        again = [
            each.summary for each in others if each.summary and each.state is not State.WORKING
        ]
        counts = dict.fromkeys(State, 0) | Counter(each.state for each in others)
        counts[State.INDEXED] = max(0, sum(by_length.values()) - len(again))
        pages = sum(int(n) * count for n, count in by_length.items()) - sum(x.pages for x in again)
        return Totals(counts, max(0, pages), view.count(one_of(Field.KIND, PASSAGE_KINDS)))

    def doubtful(self, below: float, limit: int) -> tuple[list[Record], int]:
        _, total = self._catalog.doubtful(below, 1)
        own = self._readable(self._catalog.doubtful(below, total)[0]) if total else []
        return own[:limit], len(own)

    def label_counts(self) -> dict[str, int]:
        labelled = self._walk(RecordFilter(labelled=True))
        return dict(Counter(name for each in labelled for name in set(each.labels.values())))

    # What waits for the index or for vectors is not known by folder.
    def outbox(self, limit: int, document_id: str | None = None) -> list[OutboxItem]:
        return []

    def count_outbox(self) -> int:
        return 0

    def count_unembedded(self, models: str) -> int:
        return 0

    def label(self, document_id: str, labels: Mapping[str, str | None]) -> None:
        self.check_change(document_id)
        self._catalog.label(document_id, labels)

    def edit(self, document_id: str, change: Callable[[Edits], Edits]) -> bool:
        self.check_change(document_id)
        return self._catalog.edit(document_id, change)

    def note(self, key: str) -> str | None:
        if key.startswith(_PERSONAL_NOTES):
            return self._catalog.note(self._personal(key))
        return self._catalog.note(key) if key == RULES_NOTE else None

    def set_note(self, key: str, value: str) -> None:
        self._catalog.set_note(self._personal(key), value)

    def swap_note(self, key: str, old: str | None, new: str) -> bool:
        return self._catalog.swap_note(self._personal(key), old, new)

    def check_change(self, document_id: str) -> Record:
        if not (record := self.records([document_id]).get(document_id)):
            raise NotFoundError(NO_SUCH_DOCUMENT)
        if not any(map(self.may_change, record.locations)):
            raise ForbiddenError(
                f"You may only read {record.name}. Ask an administrator for the right to write."
            )
        return record

    def may_change(self, location: Location) -> bool:
        return any(self._rights.may_write(each.folder) for each in self._copies.at(location))

    def may_change_every_copy(self, location: Location) -> bool:
        return all(self._rights.may_write(each.folder) for each in self._copies.at(location))

    def _personal(self, key: str) -> str:
        if not key.startswith(_PERSONAL_NOTES):
            raise ForbiddenError(ADMINISTRATORS_ONLY)
        return f"{key} of {self._account}"

    def _readable(self, records: Collection[Record]) -> list[Record]:
        self._copies.prepare(records)
        return list(filter(None, map(self._as_seen, records)))

    def _as_seen(self, record: Record) -> Record | None:
        seen = [(x, copy) for x in record.locations if (copy := self._first(self._copies.at(x)))]
        if not seen:
            return None
        locations = tuple(replace(x, folder=copy.label) if x.member else x for x, copy in seen)
        member = locations[0].member
        holder = self._first(self._copies.of_parent(member.parent)) if member else None
        parent = Parent(member.parent, holder.name) if member and holder else None
        is_same = (locations, parent) == (record.locations, record.parent)
        if is_same:
            return record
        return replace(record, locations=locations, parent=parent, dated_by=record.locations[0])

    def _first(self, copies: list[Copy]) -> Copy | None:
        return next((each for each in copies if self._rights.may_read(each.folder)), None)

    def _matching(self, wanted: RecordFilter) -> Iterator[Record]:
        states = wanted.states or tuple(State)
        is_narrow = wanted.name or wanted.parent or wanted.labelled or State.INDEXED not in states
        if is_narrow or self._view().count(_DOCUMENTS) > FEW_DOCUMENTS:
            return self._walk(wanted)
        ids = self._view().top_documents(_DOCUMENTS, Sort.PLACE, FEW_DOCUMENTS)
        found = self.records(ids) | {x.id: x for x in self._walk(RecordFilter(_UNSEARCHABLE))}
        newest_first = sorted(found.values(), key=lambda each: -each.number)
        return (
            each
            for each in newest_first
            if each.state in states and (wanted.before is None or each.number < wanted.before)
        )

    def _walk(self, wanted: RecordFilter) -> Iterator[Record]:
        """The catalog goes by all of a document's names and parents, so they are compared again."""
        name, page = folded_name(wanted.name), replace(wanted, limit=BATCH_DOCUMENTS)
        while records := self._catalog.listing(page):
            for each in self._readable(records):
                is_named = (
                    any(name in folded_name(x.name) for x in each.locations) if name else True
                )
                if is_named and (not wanted.parent or wanted.parent in each.parent_ids):
                    yield each
            page = replace(page, before=records[-1].number)
