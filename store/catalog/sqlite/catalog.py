"""The embedded catalog: one SQLite file, and a folder of uploads beside it."""

from __future__ import annotations

import json
import os
import time
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import Path

from store.catalog.base import VECTORS
from store.catalog.names import folded_name
from store.catalog.records import (
    Failure,
    FileState,
    Location,
    OutboxItem,
    Record,
    RecordFilter,
    Stamp,
    State,
    Summary,
    Totals,
)
from store.catalog.sqlite.categories import SqliteCategories
from store.catalog.sqlite.database import placeholders
from store.catalog.sqlite.rows import to_records

_FREE = "owner = NULL, lease_until = NULL"
# Two ranges, as SQLite uses no index for "is not".
_UNEMBEDDED = " UNION ALL ".join(
    f"SELECT {{0}} FROM documents WHERE summary IS NOT NULL AND embedded_with {side} ?"
    for side in "<>"
)


class SqliteCatalog(SqliteCategories):
    """See `store.catalog.base` for what each method promises."""

    def close(self) -> None:
        self._db.close()

    def add(
        self,
        document_id: str,
        location: Location,
        failure: Failure | None = None,
        source: Path | None = None,
    ) -> None:
        with self._db.writing():
            if source and not location.path:
                self._upload(document_id).parent.mkdir(parents=True, exist_ok=True)
                source.replace(self._upload(document_id))
            self._run(
                "INSERT OR IGNORE INTO documents (id, state, added) VALUES (?, ?, ?)",
                document_id,
                State.QUEUED,
                datetime.now(UTC).isoformat(timespec="seconds"),
            )
            before = self._place(document_id, location)
            if before and before != document_id:
                self._moved_out(before)
            if failure:
                self._fail(document_id, failure)
            self._mark_pending(document_id)

    def forget(self, path: Path) -> None:
        with self._db.writing():
            sql = "DELETE FROM locations WHERE path = ? RETURNING document"
            for (document_id,) in self._run(sql, os.fsencode(path)):
                if document_id:
                    self._moved_out(document_id)

    def remove(self, document_id: str) -> None:
        with self._db.writing():
            self._delete(document_id)
        with self._db.writing():  # apart, so that a kill cannot leave a document without its bytes
            if not self._run("SELECT 1 FROM documents WHERE id = ?", document_id):
                self._upload(document_id).unlink(missing_ok=True)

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

    def file_state(self, path: Path) -> FileState | None:
        sql = "SELECT size, modified_ns, document FROM locations WHERE path = ?"
        for size, modified_ns, document_id in self._run(sql, os.fsencode(path)):
            return FileState(Stamp(size, modified_ns), document_id)
        return None

    def records(self, document_ids: Iterable[str]) -> dict[str, Record]:
        ids = list(document_ids)
        return {record.id: record for record in self._select(f"id IN {placeholders(ids)}", *ids)}

    def names(self, document_ids: Collection[str]) -> dict[str, str]:
        ids = list(document_ids)
        which = f"FROM locations WHERE document IN {placeholders(ids)} GROUP BY document"
        rows = self._run(f"SELECT document, name, min(number) {which}", *ids)
        return {row[0]: row[1] for row in rows}

    def ids(self, numbers: Collection[int]) -> dict[int, str]:
        sql = f"SELECT number, id FROM documents WHERE number IN {placeholders(list(numbers))}"
        return {row[0]: row[1] for row in self._run(sql, *numbers)}

    def indexed_at(self, paths: Collection[Path]) -> dict[Path, Stamp]:
        named = {os.fsencode(path): path for path in paths}
        rows = self._run(
            "SELECT path, size, modified_ns FROM locations CROSS JOIN documents ON id = document "
            f"WHERE path IN {placeholders(list(named))} AND state = 'indexed'",
            *named,
        )
        return {named[path]: Stamp(*stamp) for path, *stamp in rows}

    def listing(self, wanted: RecordFilter) -> list[Record]:
        conditions: dict[str, Sequence[object]] = {"1": ()}
        if wanted.states:
            conditions[f"state IN {placeholders(wanted.states)}"] = wanted.states
        if wanted.before is not None:
            conditions["number < ?"] = [wanted.before]
        if wanted.labelled:
            conditions["labels != '{}'"] = ()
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
            f"{_FREE} WHERE id = ?",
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
        sql = f"UPDATE documents SET state = 'queued', deaths = deaths + ?, {_FREE} WHERE owner = ?"
        self._run(sql, died, owner)

    def finish(
        self, document_id: str, owner: str, summary: Summary, parts: Mapping[str, bytes]
    ) -> None:
        with self._db.writing():
            if not self._holds(owner, document_id):
                return
            self._run(
                "UPDATE documents SET summary = ?, pages_read = ?, page_count = ?, deaths = 0, "
                f"embedded_with = '', {_FREE} WHERE id = ?",
                json.dumps(asdict(summary)),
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

    def kept(self, document_id: str, folder: Path) -> Path | None:
        return path if (path := self._upload(document_id)).exists() else None

    def _upload(self, document_id: str) -> Path:
        return self._folder / "uploads" / document_id[:2] / document_id

    def _select(self, where: str, *values: object) -> list[Record]:
        with self._db.reading():
            return to_records(
                self._db, self._run(f"SELECT * FROM documents WHERE {where}", *values)
            )

    def _place(self, document_id: str, location: Location) -> str | None:
        """Returns the document that the path held before."""
        name, folder = location.name, location.folder
        path = os.fsencode(location.path) if location.path else None
        same = self._run(
            "SELECT number, document FROM locations WHERE path = ? "
            "OR (? AND document = ? AND path IS NULL AND name = ? AND folder = ?)",
            *(path, path is None, document_id, name, folder),
        )
        number, before = same[0] if same else (None, None)
        self._run(
            "INSERT OR REPLACE INTO locations VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
            number if before == document_id else None,
            *(document_id, path, name, folded_name(name), folder, *location.stamp),
        )
        return str(before) if before else None

    def _moved_out(self, document_id: str) -> None:
        if self._run("SELECT 1 FROM locations WHERE document = ? LIMIT 1", document_id):
            self._mark_pending(document_id)
        else:
            self._delete(document_id)

    def _delete(self, document_id: str) -> None:
        self._mark_pending(document_id)
        self._run("DELETE FROM locations WHERE document = ? AND path IS NULL", document_id)
        self._run("UPDATE locations SET document = NULL WHERE document = ?", document_id)
        self._run("DELETE FROM parts WHERE document = ?", document_id)
        self._run("DELETE FROM documents WHERE id = ?", document_id)

    def _holds(self, owner: str, document_id: str) -> bool:
        sql = "SELECT 1 FROM documents WHERE id = ? AND owner = ?"
        return bool(self._run(sql, document_id, owner))

    def _fail(self, document_id: str, failure: Failure) -> None:
        sql = f"UPDATE documents SET state = ?, reason = ?, passing = ?, {_FREE} WHERE id = ?"
        self._run(sql, failure.state, failure.reason, failure.transient, document_id)

    def _mark_pending(self, document_id: str) -> None:
        self._mark_pending_where("id = ?", document_id)

    def _mark_pending_where(self, where: str, *values: object) -> None:
        """A document that was never read is not in the index, and needs no update there."""
        self._run(
            "INSERT OR REPLACE INTO debts (document) "
            f"SELECT id FROM documents WHERE summary IS NOT NULL AND {where} ORDER BY number",
            *values,
        )
