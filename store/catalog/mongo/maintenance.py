"""The MongoDB catalog's notes, its lock, and what export, import and check ask of it."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path

from pymongo.errors import DuplicateKeyError

from store.catalog.mongo.contents import MongoContents
from store.catalog.mongo.database import Row, with_retry
from store.catalog.mongo.lock import mongo_lock
from store.catalog.records import Stamp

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

    def lock(self, seconds: float | None) -> AbstractContextManager[Callable[[], bool]]:
        return mongo_lock(self._db, seconds)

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

    @with_retry
    def strays(self, drop: bool) -> int:
        raw, count = self._db.raw, 0
        first_chunks = {"files_id": {"$gt": 0}, "n": 0}
        for chunk in raw["originals.chunks"].find(first_chunks, ["files_id"]):
            number = chunk["files_id"]
            file = raw["originals.files"].find_one({"_id": number})
            is_used = file and self._pointer(file["filename"], "original") == number
            if not is_used and datetime.now(UTC) - chunk["_id"].generation_time > STRAY_AFTER:
                count += 1
                if drop:
                    self._drop_original(number)
        return count

    def _removed_after(self, key: bytes) -> list[Row]:
        rows = self._db.raw.removed_paths.find({"_id": {"$gt": key}}, sort=[("_id", 1)])
        return list(rows.limit(ROWS_AT_ONCE))

    def _is_held(self, key: bytes) -> bool:
        return self._documents.find_one({"locations.key": key}, ["_id"]) is not None
