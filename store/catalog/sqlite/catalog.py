"""The embedded catalog: one SQLite file, and the uploads and inner files beside it."""

from __future__ import annotations

import json
import time
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence

from store.catalog.base import VECTORS
from store.catalog.edits import Edits
from store.catalog.names import folded_name
from store.catalog.records import (
    Failure,
    OutboxItem,
    Record,
    RecordFilter,
    State,
    Summary,
    Totals,
    summary_json,
)
from store.catalog.sqlite.database import placeholders
from store.catalog.sqlite.locations import FREE, SqliteLocations
from store.catalog.sqlite.rows import to_records

# Two ranges, as SQLite uses no index for "is not".
_UNEMBEDDED = " UNION ALL ".join(
    f"SELECT {{0}} FROM documents WHERE summary IS NOT NULL AND embedded_with {side} ?"
    for side in "<>"
)


class SqliteCatalog(SqliteLocations):
    """See `store.catalog.base` for what each method promises."""

    def close(self) -> None:
        self._db.close()

    def discard(self, document_id: str, failure: Failure) -> None:
        with self._db.writing():
            self._mark_pending(document_id)
            self._run("DELETE FROM parts WHERE document = ?", document_id)
            self._run("UPDATE documents SET summary = NULL WHERE id = ?", document_id)
            self.set_guess(document_id, None)
            self._fail(document_id, failure)

    def label(self, document_id: str, labels: Mapping[str, str | None]) -> None:
        with self._db.writing():
            sql = "UPDATE documents SET labels = json_patch(labels, ?) WHERE id = ?"
            self._run(sql, json.dumps(dict(labels)), document_id)
            self._mark_pending(document_id)

    def edit(self, document_id: str, change: Callable[[Edits], Edits]) -> bool:
        with self._db.writing():
            for (stored,) in self._run("SELECT edits FROM documents WHERE id = ?", document_id):
                before = Edits.from_json(json.loads(stored))
                if (after := change(before)) != before:
                    sql = "UPDATE documents SET edits = ? WHERE id = ?"
                    self._run(sql, json.dumps(after.to_json()), document_id)
                    self._mark_pending(document_id)
                    return True
        return False

    def complete_summary(self, document_id: str, summary: Summary) -> None:
        self._run(
            "UPDATE documents SET summary = ? WHERE id = ? AND summary IS NOT NULL "
            "AND json_extract(summary, '$.facts') IS NULL",
            *(json.dumps(summary_json(summary)), document_id),
        )

    def records(self, document_ids: Iterable[str]) -> dict[str, Record]:
        ids = list(document_ids)
        return {record.id: record for record in self._select(f"id IN {placeholders(ids)}", *ids)}

    def ids(self, numbers: Collection[int]) -> dict[int, str]:
        sql = f"SELECT number, id FROM documents WHERE number IN {placeholders(list(numbers))}"
        return {row[0]: row[1] for row in self._run(sql, *numbers)}

    def listing(self, wanted: RecordFilter) -> list[Record]:
        conditions: dict[str, Sequence[object]] = {"1": ()}
        if wanted.states:
            conditions[f"state IN {placeholders(wanted.states)}"] = wanted.states
        if wanted.before is not None:
            conditions["number < ?"] = [wanted.before]
        if wanted.labelled:
            conditions["labels != '{}'"] = ()
        if wanted.parent:
            conditions["id IN (SELECT document FROM locations WHERE parent = ?)"] = [wanted.parent]
        if wanted.name:
            named = "id IN (SELECT document FROM locations WHERE instr(folded_name, ?))"
            conditions[named] = [folded_name(wanted.name)]
        values = [value for each in conditions.values() for value in each]
        where = " AND ".join(conditions)
        return self._select(f"{where} ORDER BY number DESC LIMIT ?", *values, wanted.limit)

    def parts(self, document_id: str, names: Iterable[str] | None = None) -> dict[str, bytes]:
        chosen = list(names or ())
        only = "" if names is None else f" AND name IN {placeholders(chosen)}"
        sql = f"SELECT name, data FROM parts WHERE document = ?{only}"
        return {row["name"]: row["data"] for row in self._run(sql, document_id, *chosen)}

    def totals(self) -> Totals:
        rows = self._run(
            "SELECT state, count(*), sum(page_count), sum(units) FROM documents GROUP BY 1"
        )
        counts = dict.fromkeys(State, 0) | {State(row[0]): row[1] for row in rows}
        pages = sum(row[2] for row in rows if row[0] == State.INDEXED)
        return Totals(counts, pages, units=sum(row[3] for row in rows))

    def requeue(self, document_id: str, lang: str | None) -> None:
        self._run(
            "UPDATE documents SET state = 'queued', lang = ?, reason = NULL, deaths = 0, "
            f"{FREE} WHERE id = ?",
            lang,
            document_id,
        )

    def queued(self, limit: int) -> list[str]:
        sql = "SELECT id FROM documents WHERE state = 'queued' ORDER BY number LIMIT ?"
        return [row["id"] for row in self._run(sql, limit)]

    def claim(self, owner: str, seconds: float, document_id: str | None = None) -> Record | None:
        chosen = [document_id] if document_id else []
        queued = (
            f"SELECT number FROM documents WHERE state = 'queued'{' AND id = ?' * len(chosen)} "
            "ORDER BY number LIMIT 1"
        )
        if not self._run(queued, *chosen):  # an idle worker asks often, and needs no write lock
            return None
        with self._db.writing():
            rows = self._run(
                "UPDATE documents SET state = 'working', owner = ?, lease_until = ?, "
                f"pages_read = 0 WHERE number = ({queued}) RETURNING *",
                owner,
                time.time() + seconds,
                *chosen,
            )
            return next(iter(to_records(self._db, rows)), None)

    def renew(self, owner: str, seconds: float, pages: Mapping[str, tuple[int, int]]) -> None:
        with self._db.writing():
            sql = "UPDATE documents SET lease_until = ? WHERE owner = ?"
            self._run(sql, time.time() + seconds, owner)
            for document_id, counts in pages.items():
                sql = (
                    "UPDATE documents SET pages_read = ?, page_count = ? WHERE id = ? AND owner = ?"
                )
                self._run(sql, *counts, document_id, owner)

    def owners(self) -> dict[str, float]:
        sql = "SELECT owner, min(lease_until) FROM documents WHERE owner IS NOT NULL GROUP BY 1"
        return {row[0]: row[1] for row in self._run(sql)}

    def release(self, owner: str, died: bool = False) -> None:
        sql = f"UPDATE documents SET state = 'queued', deaths = deaths + ?, {FREE} WHERE owner = ?"
        self._run(sql, died, owner)

    def finish(
        self, document_id: str, owner: str, summary: Summary, parts: Mapping[str, bytes]
    ) -> None:
        with self._db.writing():
            if not self._holds(owner, document_id):
                return
            self._run(
                "UPDATE documents SET summary = ?, pages_read = ?, page_count = ?, deaths = 0, "
                f"embedded_with = '', {FREE} WHERE id = ?",
                json.dumps(summary_json(summary)),
                summary.pages,
                summary.pages,
                document_id,
            )
            self._run("DELETE FROM parts WHERE document = ?", document_id)
            for name, data in parts.items():
                self._run("INSERT INTO parts VALUES (?, ?, ?)", document_id, name, data)
            self._mark_pending(document_id)

    def fail(self, document_id: str, owner: str, failure: Failure) -> None:
        with self._db.writing():
            if self._holds(owner, document_id):
                self._fail(document_id, failure)

    def outbox(self, limit: int, document_id: str | None = None) -> list[OutboxItem]:
        chosen = [document_id] if document_id else []
        only = "WHERE document = ?" * len(chosen)
        sql = f"SELECT document, revision FROM debts {only} ORDER BY revision LIMIT ?"
        return [OutboxItem(*row) for row in self._run(sql, *chosen, limit)]

    def count_outbox(self) -> int:
        return int(self._run("SELECT count(*) FROM debts")[0][0])

    def clear_outbox(self, units: Mapping[OutboxItem, int]) -> None:
        with self._db.writing():
            for item, count in units.items():
                if self._run("DELETE FROM debts WHERE revision = ? RETURNING 1", item.revision):
                    self._run(
                        "UPDATE documents SET units = ?, state = CASE WHEN state = 'working' "
                        "AND owner IS NULL THEN 'indexed' ELSE state END WHERE id = ?",
                        count,
                        item.document_id,
                    )

    def mark_pending(self, document_id: str) -> None:
        self._mark_pending(document_id)

    def mark_all_pending(self) -> None:
        self._mark_pending_where("1")

    def unembedded(self, models: str, limit: int) -> list[str]:
        rows = self._run(f"{_UNEMBEDDED.format('id')} LIMIT ?", models, models, limit)
        return [row[0] for row in rows]

    def count_unembedded(self, models: str) -> int:
        return sum(row[0] for row in self._run(_UNEMBEDDED.format("count(*)"), models, models))

    def set_vectors(self, document_id: str, models: str, packed: bytes | None) -> None:
        with self._db.writing():
            sql = "UPDATE documents SET embedded_with = ? WHERE id = ? AND summary IS NOT NULL"
            if self._run(f"{sql} RETURNING 1", models, document_id):
                self._run("DELETE FROM parts WHERE document = ? AND name = ?", document_id, VECTORS)
                if packed:
                    self._run("INSERT INTO parts VALUES (?, ?, ?)", document_id, VECTORS, packed)
                self._mark_pending(document_id)

    def _select(self, where: str, *values: object) -> list[Record]:
        with self._db.reading():
            return to_records(
                self._db, self._run(f"SELECT * FROM documents WHERE {where}", *values)
            )

    def _holds(self, owner: str, document_id: str) -> bool:
        sql = "SELECT 1 FROM documents WHERE id = ? AND owner = ?"
        return bool(self._run(sql, document_id, owner))
