"""The SQLite catalog's guesses, and what is asked about them and about labels."""

from __future__ import annotations

import json
from dataclasses import asdict

from indexer.categories.guess import Guess
from store.catalog.records import Record
from store.catalog.sqlite.maintenance import SqliteMaintenance
from store.catalog.sqlite.rows import to_records


class SqliteCategories(SqliteMaintenance):
    def set_guess(self, document_id: str, guess: Guess | None) -> None:
        values = (json.dumps(asdict(guess)), guess.confidence) if guess else (None, None)
        sql = "UPDATE documents SET guess = ?, confidence = ? WHERE id = ?"
        self._run(sql, *values, document_id)

    def doubtful(self, below: float, limit: int) -> tuple[list[Record], int]:
        which = "FROM documents WHERE confidence < ? AND labels = '{}'"
        with self._db.reading():
            rows = self._run(f"SELECT * {which} ORDER BY confidence, number LIMIT ?", below, limit)
            return to_records(self._db, rows), self._run(f"SELECT count(*) {which}", below)[0][0]

    def label_counts(self) -> dict[str, int]:
        rows = self._run(
            "SELECT value, count(DISTINCT number) FROM documents, json_each(labels) "
            "WHERE labels != '{}' GROUP BY 1"
        )
        return {row[0]: row[1] for row in rows}
