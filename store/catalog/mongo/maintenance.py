"""The MongoDB catalog's notes, audit log and lock, and what export, import and check ask of it."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path

from pymongo import DeleteMany, UpdateOne
from pymongo.errors import DuplicateKeyError

from store.catalog.mongo.contents import MongoContents
from store.catalog.mongo.database import Row, with_retry
from store.catalog.mongo.lock import mongo_lock
from store.catalog.mongo.rows import EXISTS
from store.catalog.records import AuditEvent, Stamp

ROWS_AT_ONCE = 1000
# A younger original that no row points at may still be on its way in.
STRAY_AFTER = timedelta(hours=1)


class MongoMaintenance(MongoContents):
    @with_retry
    def note(self, key: str) -> str | None:
        row = self._db.raw.notes.find_one({"_id": key})
        return str(row["value"]) if row else None

    @with_retry
    def set_note(self, key: str, value: str) -> None:
        self._db.durable("notes").replace_one({"_id": key}, {"value": value}, upsert=True)

    @with_retry
    def swap_note(self, key: str, old: str | None, new: str) -> bool:
        notes = self._db.durable("notes")
        try:
            if old is None:
                return notes.insert_one({"_id": key, "value": new}).acknowledged
        except DuplicateKeyError:
            return False
        return bool(notes.replace_one({"_id": key, "value": old}, {"value": new}).matched_count)

    @with_retry
    def add_events(self, events: Sequence[AuditEvent], drop_before: str) -> None:
        added = [
            UpdateOne({"_id": x.id}, {"$setOnInsert": {"event": list(x)}}, upsert=True)
            for x in events
        ]
        self._db.durable("audit").bulk_write([*added, DeleteMany({"_id": {"$lt": drop_before}})])

    @with_retry
    def events(self, before: str | None, limit: int) -> list[AuditEvent]:
        rows = self._db.raw.audit.find(
            {"_id": {"$lt": before or "~"}}, sort=[("_id", -1)], limit=limit
        )
        return [AuditEvent(*row["event"]) for row in rows]

    def lock(
        self, seconds: float | None, number: int = 0
    ) -> AbstractContextManager[Callable[[], bool]]:
        return mongo_lock(self._db, seconds, f"lock {number}" if number else "lock")

    def removed_paths(self) -> Iterator[tuple[Path, Stamp]]:
        after = b""
        while rows := self._db.run(partial(self._removed_after, after)):
            after = rows[-1]["_id"]
            for row in rows:
                path = Path(os.fsdecode(row["path"]))
                if not self._db.run(partial(self._is_held, row["_id"])):
                    yield path, Stamp(*row["stamp"])

    @with_retry
    def backdate(self, document_id: str, added: str) -> None:
        self._documents.update_one({"_id": document_id}, {"$set": {"added": added}})

    def scrub(self) -> None:
        """The server decides when it reuses the space of what was deleted."""

    def damage(self) -> str | None:
        """The server checks its own files as it reads them."""
        return None

    def strays(self, drop: bool) -> int:
        count = after = 0
        while numbers := self._originals_after(after):
            after = numbers[-1]
            for number in self._strays_among(numbers):
                count += 1
                if drop:
                    self._db.run(partial(self._drop_original, number))
        return count

    @with_retry
    def _originals_after(self, number: int) -> list[int]:
        """From the index alone, as the chunks themselves are as large as the library."""
        first_chunks = {"files_id": {"$gt": number}, "n": 0}
        rows = self._db.raw["originals.chunks"].find(
            first_chunks, {"files_id": True, "_id": False}, sort=[("files_id", 1)]
        )
        return [row["files_id"] for row in rows.limit(ROWS_AT_ONCE)]

    @with_retry
    def _strays_among(self, numbers: list[int]) -> list[int]:
        raw = self._db.raw
        files = raw["originals.files"].find({"_id": {"$in": numbers}}, ["filename"])
        owners = {"_id": {"$in": [file["filename"] for file in files]}} | EXISTS
        used = {row.get("original") for row in self._documents.find(owners, ["original"])}
        return [
            number
            for number in numbers
            if number not in used
            and (chunk := raw["originals.chunks"].find_one({"files_id": number, "n": 0}, ["_id"]))
            and datetime.now(UTC) - chunk["_id"].generation_time > STRAY_AFTER
        ]

    def _removed_after(self, key: bytes) -> list[Row]:
        rows = self._db.raw.removed_paths.find({"_id": {"$gt": key}}, sort=[("_id", 1)])
        return list(rows.limit(ROWS_AT_ONCE))

    def _is_held(self, key: bytes) -> bool:
        return self._documents.find_one({"locations.key": key}, ["_id"]) is not None
