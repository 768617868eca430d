"""The catalog on MongoDB. It needs no transactions, and every query has an index."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

from pymongo import DeleteOne, UpdateOne

from store.catalog.edits import Edits
from store.catalog.mongo import rows as mongo_rows
from store.catalog.mongo.categories import MongoCategories
from store.catalog.mongo.database import Row, with_retry
from store.catalog.mongo.embeddings import MongoEmbeddings
from store.catalog.mongo.locations import MongoLocations
from store.catalog.mongo.maintenance import MongoMaintenance
from store.catalog.mongo.queue import MongoQueue
from store.catalog.mongo.rows import (
    EXISTS,
    LEASE,
    REMOVED,
    WITHOUT_GRAMS,
    failure_fields,
    new_revision,
    to_record,
)
from store.catalog.records import (
    Failure,
    OutboxItem,
    Record,
    RecordFilter,
    State,
    Summary,
    Totals,
    summary_json,
    with_parents,
)

# A document that was never read is not in the index, and needs no update there.
_PENDING: Row = {"was_read": True, "revision": {"$gt": 0}}
_IS_READ = {"$and": [{"$eq": ["$state", State.WORKING.value]}, {"$not": ["$owner"]}]}
_SEARCHABLE = {"$cond": [_IS_READ, State.INDEXED.value, "$state"]}
_HAS_LABELS = {"$cond": [{"$gt": ["$labels", {"$literal": {}}]}, True, "$$REMOVE"]}
# Keeps each write well within the time that an answer is waited for.
NUMBERS_MARKED_AT_ONCE = 20_000


class MongoCatalog(MongoLocations, MongoCategories, MongoQueue, MongoEmbeddings, MongoMaintenance):
    """See `store.catalog.base` for what each method promises."""

    def close(self) -> None:
        self._db.close()

    @with_retry
    def describe(self) -> str:
        version = self._db.raw.command("buildInfo")["version"]
        return f"{self._db.address}, version {version}, database {self._db.raw.name}"

    @with_retry
    def discard(self, document_id: str, failure: Failure) -> None:
        later = self._db.next_number()
        dropped = LEASE | {"summary": "", "reading": "", "guess": ""}
        self._documents.update_one(
            {"_id": document_id} | EXISTS,
            {"$set": failure_fields(failure) | new_revision(), "$unset": dropped},
        )
        self._drop_parts(document_id, {"$lt": later})

    @with_retry
    def label(self, document_id: str, labels: Mapping[str, str | None]) -> None:
        fields = {
            mongo_rows.label_field(name): "$$REMOVE" if value is None else {"$literal": value}
            for name, value in labels.items()
        }
        self._documents.update_one(
            {"_id": document_id} | EXISTS,
            [{"$set": fields | new_revision()}, {"$set": {"labelled": _HAS_LABELS}}],
        )

    @with_retry
    def edit(self, document_id: str, change: Callable[[Edits], Edits]) -> bool:
        while row := self._documents.find_one({"_id": document_id} | EXISTS, ["edits"]):
            before = Edits.from_json(row.get("edits", {}))
            if (after := change(before)) == before:
                return False
            same = {"_id": document_id, "edits": row.get("edits")} | EXISTS
            update = {"$set": {"edits": after.to_json()} | new_revision()}
            if self._documents.update_one(same, update).matched_count:
                return True
        return False

    @with_retry
    def complete_summary(self, document_id: str, summary: Summary) -> None:
        earlier = {"_id": document_id, "summary": {"$exists": True}, "summary.facts": None}
        # Not worth waiting for the disk, as with a guess.
        self._db.raw.documents.update_one(earlier, {"$set": {"summary": summary_json(summary)}})

    def records(self, document_ids: Iterable[str]) -> dict[str, Record]:
        ids = list(document_ids)
        found = self._select({"_id": {"$in": ids}} | EXISTS) if ids else []
        return {record.id: record for record in found}

    def listing(self, wanted: RecordFilter) -> list[Record]:
        query: Row = {"state": {"$in": [state.value for state in wanted.states or State]}}
        before = {} if wanted.before is None else {"number": {"$lt": wanted.before}}
        labelled = mongo_rows.LABELLED if wanted.labelled else {}
        query |= {"locations.parent": wanted.parent} if wanted.parent else {}
        return self._select(query | before | labelled | mongo_rows.named(wanted.name), wanted.limit)

    @with_retry
    def totals(self) -> Totals:
        sums = {"count": {"$sum": 1}, "pages": {"$sum": "$page_count"}, "units": {"$sum": "$units"}}
        states = {"state": {"$in": [state.value for state in State]}}
        rows = self._documents.aggregate([{"$match": states}, {"$group": {"_id": "$state"} | sums}])
        by_state = {State(row["_id"]): row for row in rows}
        return Totals(
            {state: by_state.get(state, {}).get("count", 0) for state in State},
            pages=by_state.get(State.INDEXED, {}).get("pages", 0),
            units=sum(row["units"] for row in by_state.values()),
        )

    @with_retry
    def outbox(self, limit: int, document_id: str | None = None) -> list[OutboxItem]:
        query = _PENDING | ({"_id": document_id} if document_id else {})
        order = [("revision", 1), ("number", 1)]
        rows = self._db.committed("documents").find(query, ["revision"], sort=order, limit=limit)
        return [OutboxItem(row["_id"], row["revision"]) for row in rows]

    @with_retry
    def count_outbox(self) -> int:
        return self._documents.count_documents(_PENDING)

    @with_retry
    def clear_outbox(self, units: Mapping[OutboxItem, int]) -> None:
        emptied = [item.document_id for item, count in units.items() if not count]
        for row in list(self._documents.find({"_id": {"$in": emptied}, "state": REMOVED}, ["_id"])):
            self._purge(row["_id"])
            self._prune(row["_id"], (), by_user=True)
        writes: list[DeleteOne | UpdateOne] = []
        for item, count in units.items():
            same = {"_id": item.document_id, "revision": item.revision}
            flushed = {"units": count, "state": _SEARCHABLE, "revision": 0}
            writes += [DeleteOne(same | {"state": REMOVED}), UpdateOne(same, [{"$set": flushed}])]
        if writes:
            self._documents.bulk_write(writes)

    @with_retry
    def mark_pending(self, document_id: str) -> None:
        self._documents.update_one({"_id": document_id, "was_read": True}, {"$set": new_revision()})

    def mark_all_pending(self) -> None:
        for first in range(0, self._db.run(self._db.next_number), NUMBERS_MARKED_AT_ONCE):
            self._mark_pending_from(first)

    @with_retry
    def _mark_pending_from(self, first: int) -> None:
        numbers = {"$gte": first, "$lt": first + NUMBERS_MARKED_AT_ONCE}
        self._documents.update_many({"number": numbers, "was_read": True}, {"$set": new_revision()})

    @with_retry
    def _select(self, query: Row, limit: int = 0) -> list[Record]:
        order = [("number", -1)] if limit else None
        rows = self._documents.find(query, WITHOUT_GRAMS, sort=order, limit=limit)
        return with_parents(list(map(to_record, rows)), self.names)
