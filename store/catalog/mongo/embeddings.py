"""The MongoDB catalog's vectors, which are one more part of a document's extraction."""

from __future__ import annotations

from contextlib import suppress

from pymongo.errors import BulkWriteError

from store.catalog.base import VECTORS
from store.catalog.mongo.contents import MongoContents
from store.catalog.mongo.database import Row, with_retry
from store.catalog.mongo.rows import new_revision


class MongoEmbeddings(MongoContents):
    @with_retry
    def unembedded(self, models: str, limit: int) -> list[str]:
        rows = self._documents.find(_without(models), ["_id"], limit=limit, hint="models")
        return [row["_id"] for row in rows]

    @with_retry
    def count_unembedded(self, models: str) -> int:
        return self._documents.count_documents(_without(models), hint="models")

    @with_retry
    def set_vectors(self, document_id: str, models: str, packed: bytes | None) -> None:
        if not (reading := self._pointer(document_id, "reading")):
            return
        same = {"_id": document_id, "reading": reading}
        part = {"document": document_id, "reading": reading, "name": VECTORS}
        # First, so that a kill between these steps leaves the document waiting for its vectors.
        self._documents.update_one(same, {"$unset": {"embedded_with": ""}})
        self._db.raw.parts.delete_many(part)
        if packed:
            with suppress(BulkWriteError):  # another worker is storing the same
                self._store_parts(document_id, reading, {VECTORS: packed})
        done = {"$set": {"embedded_with": models} | new_revision()}
        if not self._documents.update_one(same, done).matched_count:  # removed, or read again
            self._db.raw.parts.delete_many(part)


def _without(models: str) -> Row:
    return {"reading": {"$exists": True}, "embedded_with": {"$ne": models}}
