"""The MongoDB catalog's queue. Leases run on the server's clock, as machines' clocks differ."""

from __future__ import annotations

import secrets
import time
from collections.abc import Mapping
from functools import partial

from pymongo import ReturnDocument

from store.catalog.mongo.contents import MongoContents
from store.catalog.mongo.database import Row, with_retry
from store.catalog.mongo.lock import from_now
from store.catalog.mongo.rows import (
    EXISTS,
    LEASE,
    WITHOUT_GRAMS,
    failure_fields,
    new_revision,
    to_record,
)
from store.catalog.records import Failure, Record, State, Summary, summary_json

_QUEUED = {"state": State.QUEUED.value}


class MongoQueue(MongoContents):
    @with_retry
    def requeue(self, document_id: str, lang: str | None) -> None:
        self._documents.update_one(
            {"_id": document_id} | EXISTS,
            {"$set": _QUEUED | {"lang": lang}, "$unset": LEASE | {"reason": "", "deaths": ""}},
        )

    @with_retry
    def queued(self, limit: int) -> list[str]:
        rows = self._documents.find(_QUEUED, ["_id"], sort=[("number", 1)], limit=limit)
        return [row["_id"] for row in rows]

    def claim(self, owner: str, seconds: float, document_id: str | None = None) -> Record | None:
        """The ticket finds a claim again whose answer was lost, so that it is not held unread."""
        mine = {"owner": owner, "ticket": secrets.token_hex(8)}
        wanted = _QUEUED | ({"_id": document_id} if document_id else {})
        return self._db.run(partial(self._claim, wanted, mine, seconds))

    def _claim(self, wanted: Row, mine: Row, seconds: float) -> Record | None:
        taken: Row = {name: {"$literal": value} for name, value in mine.items()}
        taken |= {"state": State.WORKING.value, "lease_until": from_now(seconds), "pages_read": 0}
        row = self._documents.find_one(mine) or self._documents.find_one_and_update(
            wanted,
            [{"$set": taken}],
            WITHOUT_GRAMS,
            sort=[("number", 1)],
            return_document=ReturnDocument.AFTER,
        )
        return to_record(row) if row else None

    @with_retry
    def renew(self, owner: str, seconds: float, pages: Mapping[str, tuple[int, int]]) -> None:
        documents = self._db.raw.documents  # not worth waiting for the disk
        documents.update_many({"owner": owner}, [{"$set": {"lease_until": from_now(seconds)}}])
        for document_id, (read, count) in pages.items():
            counts = {"pages_read": read, "page_count": count}
            documents.update_one({"_id": document_id, "owner": owner}, {"$set": counts})

    @with_retry
    def owners(self) -> dict[str, float]:
        left_ms = {"$min": {"$subtract": ["$lease_until", "$$NOW"]}}
        rows = self._documents.aggregate(
            [{"$match": {"owner": {"$exists": True}}}, {"$group": {"_id": "$owner", "ms": left_ms}}]
        )
        return {row["_id"]: time.time() + row["ms"] / 1000 for row in rows}

    @with_retry
    def release(self, owner: str, died: bool = False) -> None:
        self._documents.update_many(
            {"owner": owner}, {"$set": _QUEUED, "$unset": LEASE, "$inc": {"deaths": int(died)}}
        )

    @with_retry
    def finish(
        self, document_id: str, owner: str, summary: Summary, parts: Mapping[str, bytes]
    ) -> None:
        held = {"_id": document_id, "owner": owner}
        reading = self._db.next_number()
        if not self._documents.find_one(held, ["_id"]):
            return
        self._store_parts(document_id, reading, parts)
        result = {"summary": summary_json(summary), "reading": reading, "was_read": True}
        result |= {"pages_read": summary.pages, "page_count": summary.pages}
        dropped = LEASE | {"deaths": "", "embedded_with": ""}
        update = {"$set": result | new_revision(), "$unset": dropped}
        stored = self._documents.update_one(held, update).matched_count
        self._drop_parts(document_id, {"$lt": reading} if stored else reading)

    @with_retry
    def fail(self, document_id: str, owner: str, failure: Failure) -> None:
        self._documents.update_one(
            {"_id": document_id, "owner": owner}, {"$set": failure_fields(failure), "$unset": LEASE}
        )
