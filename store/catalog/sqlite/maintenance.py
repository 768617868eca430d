"""The SQLite catalog's notes, audit log and lock, and what export, import and check ask of it."""

from __future__ import annotations

import os
import sqlite3
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from store.catalog.records import AuditEvent, Stamp
from store.catalog.sqlite.database import SqliteDatabase
from store.system.locks import file_lock

ROWS_AT_ONCE = 1000


class SqliteMaintenance:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._db = SqliteDatabase(folder / "catalog.sqlite")
        self._run = self._db.run

    def note(self, key: str) -> str | None:
        rows = self._run("SELECT value FROM notes WHERE key = ?", key)
        return str(rows[0]["value"]) if rows else None

    def set_note(self, key: str, value: str) -> None:
        self._run("INSERT OR REPLACE INTO notes VALUES (?, ?)", key, value)

    def swap_note(self, key: str, old: str | None, new: str) -> bool:
        with self._db.writing():
            if is_unchanged := self.note(key) == old:
                self.set_note(key, new)
        return is_unchanged

    def add_events(self, events: Sequence[AuditEvent], drop_before: str) -> None:
        with self._db.writing():
            for event in events:
                self._run("INSERT OR IGNORE INTO audit VALUES (?, ?, ?, ?, ?, ?)", *event)
            self._run("DELETE FROM audit WHERE id < ?", drop_before)

    def events(self, before: str | None, limit: int) -> list[AuditEvent]:
        sql = "SELECT * FROM audit WHERE id < ? ORDER BY id DESC LIMIT ?"
        return [AuditEvent(*row) for row in self._run(sql, before or "~", limit)]

    @contextmanager
    def lock(self, seconds: float | None, number: int = 0) -> Iterator[Callable[[], bool]]:
        with file_lock(self._folder / f"shared{number or ''}.lock", seconds) as locked:
            yield lambda: locked

    def describe(self) -> str:
        return f"SQLite {sqlite3.sqlite_version} in the data folder"

    def removed_paths(self) -> Iterator[tuple[Path, Stamp]]:
        sql = (
            "SELECT * FROM locations WHERE document IS NULL AND number > ? ORDER BY number LIMIT ?"
        )
        after = 0
        while rows := self._run(sql, after, ROWS_AT_ONCE):
            after = rows[-1]["number"]
            for row in rows:
                yield Path(os.fsdecode(row["path"])), Stamp(row["size"], row["modified_ns"])

    def backdate(self, document_id: str, added: str) -> None:
        self._run("UPDATE documents SET added = ? WHERE id = ?", added, document_id)

    def scrub(self) -> None:
        self._db.empty_log()

    def damage(self) -> str | None:
        verdict = " ".join(self._run("PRAGMA integrity_check(1)")[0][0].split())
        return None if verdict == "ok" else verdict

    def strays(self, drop: bool) -> int:
        """A write here is whole or not at all, so it leaves none."""
        return 0
