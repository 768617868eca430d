"""The MongoDB catalog's guesses, and what is asked about them and about labels."""

from __future__ import annotations

from dataclasses import asdict

from indexer.categories.guess import Guess
from store.catalog.mongo.database import MongoCatalogPart, with_retry
from store.catalog.mongo.rows import EXISTS, LABELLED, WITHOUT_GRAMS, to_record
from store.catalog.records import Record

_LABELS = {"$map": {"input": {"$objectToArray": "$labels"}, "in": "$$this.v"}}


class MongoCategories(MongoCatalogPart):
    @with_retry
    def set_guess(self, document_id: str, guess: Guess | None) -> None:
        change = {"$set": {"guess": asdict(guess)}} if guess else {"$unset": {"guess": ""}}
        # Not worth waiting for the disk: the write that clears the outbox does, and comes later.
        self._db.raw.documents.update_one({"_id": document_id} | EXISTS, change)

    @with_retry
    def doubtful(self, below: float, limit: int) -> tuple[list[Record], int]:
        query = {"guess.confidence": {"$lt": below}, "labelled": {"$exists": False}} | EXISTS
        order = [("guess.confidence", 1), ("number", 1)]
        rows = self._documents.find(query, WITHOUT_GRAMS, sort=order, limit=limit, hint="doubts")
        return list(map(to_record, rows)), self._documents.count_documents(query, hint="doubts")

    @with_retry
    def label_counts(self) -> dict[str, int]:
        rows = self._documents.aggregate(
            [
                {"$match": LABELLED | EXISTS},
                {"$project": {"value": {"$setUnion": _LABELS}}},
                {"$unwind": "$value"},
                {"$group": {"_id": "$value", "count": {"$sum": 1}}},
            ],
            hint="labelled",
        )
        return {row["_id"]: row["count"] for row in rows}
