"""Keeps the labels and edits of a document whose file has gone, for the one that follows it.

They are copied here before the document's row loses them, and settled only once the next row has
them, so a crash in between loses nothing.
"""

from __future__ import annotations

import time

from store.catalog.edits import SAVED_AGAIN_SECONDS
from store.catalog.mongo.contents import MongoContents
from store.catalog.mongo.database import Row

TYPED_FIELDS = ["labels", "labelled", "edits"]


def typed_in(row: Row | None) -> Row:
    return {name: row[name] for name in TYPED_FIELDS if row and row.get(name)}


class MongoFormerEdits(MongoContents):
    def _remember(self, row: Row, key: bytes) -> None:
        former = self._db.raw.former_edits
        if typed := typed_in(row):
            kept = {"key": key, "since": time.time(), "typed": typed}
            former.replace_one({"_id": row["_id"]}, kept, upsert=True)
            former.delete_many({"heir": row["_id"]})
        else:
            self._erase_former(row["_id"])

    def _erase_former(self, document_id: str) -> None:
        self._db.raw.former_edits.delete_many(
            {"$or": [{"_id": document_id}, {"heir": document_id}]}
        )

    def _former(self, document_id: str, key: bytes) -> Row | None:
        """About the same bytes, or else about the file that was at this location."""
        replaced = {"key": key, "since": {"$gt": time.time() - SAVED_AGAIN_SECONDS}}
        rows = self._db.raw.former_edits.find({"$or": [{"_id": document_id}, replaced]})
        return max(rows, key=lambda row: (row["_id"] == document_id, row["since"]), default=None)

    def _settle_former(self, former: Row, document_id: str) -> None:
        same = {"_id": former["_id"]}
        if former["_id"] == document_id:
            self._db.raw.former_edits.delete_one(same)
        else:
            passed = {"$set": {"heir": document_id}, "$unset": {"key": ""}}
            self._db.raw.former_edits.update_one(same, passed)
