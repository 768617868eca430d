"""The SQLite file: its connections, its transactions, and the steps that build its tables."""

from __future__ import annotations

import logging
import sqlite3
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any

from store.errors import NewerFormatError, UnavailableError
from store.system.locks import file_lock

log = logging.getLogger(__name__)

# No write of ours takes more than a few seconds, so a longer wait means that something hangs.
BUSY_SECONDS = 60
# Emptying the log keeps writers out while it waits for readers, so it tries in short turns.
TURN_SECONDS = 0.1
# The first with RETURNING.
OLDEST_SQLITE = (3, 35)

# Step N takes a catalog from format N to N + 1. A released step is never changed: add another.
# The table `debts` is the outbox.
MIGRATIONS: list[tuple[str, ...]] = [
    (
        """CREATE TABLE documents (
            number INTEGER PRIMARY KEY AUTOINCREMENT,
            id TEXT NOT NULL UNIQUE,
            state TEXT NOT NULL,
            added TEXT NOT NULL,
            reason TEXT,
            passing INTEGER NOT NULL DEFAULT 0,
            summary TEXT,
            lang TEXT,
            labels TEXT NOT NULL DEFAULT '{}',
            owner TEXT,
            lease_until REAL,
            pages_read INTEGER NOT NULL DEFAULT 0,
            page_count INTEGER NOT NULL DEFAULT 0,
            units INTEGER NOT NULL DEFAULT 0
        )""",
        "CREATE INDEX documents_by_state ON documents (state, number, page_count, units)",
        "CREATE INDEX documents_by_owner ON documents (owner) WHERE owner IS NOT NULL",
        """CREATE TABLE locations (
            number INTEGER PRIMARY KEY,
            document TEXT,
            path BLOB UNIQUE,
            name TEXT NOT NULL,
            folded_name TEXT NOT NULL,
            folder TEXT NOT NULL,
            size INTEGER NOT NULL,
            modified_ns INTEGER NOT NULL
        )""",
        "CREATE INDEX locations_by_document ON locations (document)",
        """CREATE TABLE parts (
            document TEXT NOT NULL,
            name TEXT NOT NULL,
            data BLOB NOT NULL,
            PRIMARY KEY (document, name)
        )""",
        """CREATE TABLE debts (
            revision INTEGER PRIMARY KEY AUTOINCREMENT,
            document TEXT NOT NULL UNIQUE
        )""",
    ),
    (
        "ALTER TABLE documents ADD deaths INTEGER NOT NULL DEFAULT 0",
        "CREATE TABLE notes (key TEXT PRIMARY KEY, value TEXT NOT NULL)",
        "INSERT INTO notes VALUES ('identity', lower(hex(randomblob(8))))",
    ),
    (
        "ALTER TABLE documents ADD guess TEXT",
        "ALTER TABLE documents ADD confidence REAL",
        "CREATE INDEX documents_by_confidence ON documents (confidence, number) "
        "WHERE confidence IS NOT NULL AND labels = '{}'",
        "CREATE INDEX documents_labelled ON documents (number, labels) WHERE labels != '{}'",
    ),
    (
        "ALTER TABLE documents ADD embedded_with TEXT NOT NULL DEFAULT ''",
        "CREATE INDEX documents_by_models ON documents (embedded_with) WHERE summary IS NOT NULL",
    ),
    (
        "ALTER TABLE locations ADD parent TEXT",
        "ALTER TABLE locations ADD member_key TEXT",
        "ALTER TABLE locations ADD member_folder TEXT",
        "CREATE INDEX locations_by_parent ON locations (parent, document) WHERE parent IS NOT NULL",
        # Inner files whose copies may have to be deleted, which no transaction can do.
        "CREATE TABLE stale_copies (document TEXT PRIMARY KEY)",
        """CREATE TRIGGER inner_file_gone AFTER DELETE ON locations WHEN old.parent IS NOT NULL
        BEGIN INSERT OR IGNORE INTO stale_copies VALUES (old.document); END""",
    ),
    (
        "ALTER TABLE documents ADD edits TEXT NOT NULL DEFAULT '{}'",
        """CREATE TABLE former_edits (
            document TEXT PRIMARY KEY,
            path BLOB,
            heir TEXT,
            since REAL NOT NULL,
            labels TEXT NOT NULL,
            edits TEXT NOT NULL
        )""",
        "CREATE INDEX former_edits_by_path ON former_edits (path, since) WHERE path IS NOT NULL",
        "CREATE INDEX former_edits_by_heir ON former_edits (heir) WHERE heir IS NOT NULL",
    ),
    (
        """CREATE TABLE audit (
            id TEXT PRIMARY KEY,
            time TEXT NOT NULL,
            who TEXT NOT NULL,
            action TEXT NOT NULL,
            what TEXT NOT NULL,
            address TEXT NOT NULL
        ) WITHOUT ROWID""",
    ),
]


class SqliteDatabase:
    """Each thread gets a connection of its own."""

    def __init__(self, path: Path) -> None:
        _check_sqlite()
        self._path = path
        self._local = threading.local()
        if self._version() != len(MIGRATIONS):
            with file_lock(path.with_suffix(".lock")):
                self._migrate()

    def run(self, sql: str, *parameters: Any) -> list[sqlite3.Row]:
        try:
            return self._connection().execute(sql, parameters).fetchall()
        except sqlite3.DatabaseError as error:
            if type(error) not in (sqlite3.OperationalError, sqlite3.DatabaseError):
                raise
            raise UnavailableError(
                f"The catalog {self._path} cannot be used ({error}). Check that the disk has room "
                "and may be written to; if the file is damaged, restore it from a backup."
            ) from error

    def writing(self) -> AbstractContextManager[None]:
        return self._transaction("BEGIN IMMEDIATE")

    def reading(self) -> AbstractContextManager[None]:
        """Several statements see one moment."""
        return self._transaction("BEGIN")

    def empty_log(self) -> None:
        """The write-ahead log has earlier states of pages, with what was deleted since."""
        deadline = time.monotonic() + BUSY_SECONDS
        self._wait_at_most(TURN_SECONDS)
        try:
            while self.run("PRAGMA wal_checkpoint(TRUNCATE)")[0]["busy"]:
                if time.monotonic() > deadline:
                    log.warning(
                        "Another program keeps reading %s, so removed text stays in its log. "
                        "Close that program, and run `pagehound check --repair`.",
                        self._path,
                    )
                    return
                time.sleep(TURN_SECONDS)
        finally:
            self._wait_at_most(BUSY_SECONDS)

    def close(self) -> None:
        if connection := self._local.__dict__.pop("connection", None):
            connection.close()

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[None]:
        self.run(begin)
        try:
            yield
            self.run("COMMIT")
        finally:
            self._connection().rollback()

    def _connection(self) -> sqlite3.Connection:
        connection: sqlite3.Connection | None = getattr(self._local, "connection", None)
        if connection is None:
            connection = sqlite3.connect(self._path, BUSY_SECONDS, isolation_level=None)
            connection.row_factory = sqlite3.Row
            connection.execute("PRAGMA synchronous = NORMAL")
            connection.execute("PRAGMA secure_delete = ON")
            self._local.connection = connection
        return connection

    def _wait_at_most(self, seconds: float) -> None:
        self.run(f"PRAGMA busy_timeout = {round(1000 * seconds)}")

    def _version(self) -> int:
        version: int = self.run("PRAGMA user_version")[0][0]
        if version > len(MIGRATIONS):
            raise NewerFormatError(
                f"The catalog {self._path} has format {version}, and this pagehound reads up to "
                f"{len(MIGRATIONS)}. Nothing was changed. Upgrade pagehound."
            )
        return version

    def _migrate(self) -> None:
        self.run("PRAGMA journal_mode = WAL")
        with self.writing():
            for step in MIGRATIONS[self._version() :]:
                for statement in step:
                    self.run(statement)
            self.run(f"PRAGMA user_version = {len(MIGRATIONS)}")


def _check_sqlite() -> None:
    if sqlite3.sqlite_version_info < OLDEST_SQLITE:
        raise UnavailableError(
            f"This Python has SQLite {sqlite3.sqlite_version}, and pagehound needs SQLite "
            f"{'.'.join(map(str, OLDEST_SQLITE))} or later. Upgrade the system's SQLite, or use a "
            "Python that brings its own, such as one from `uv python install` or conda."
        )


def placeholders(values: Sequence[object]) -> str:
    return f"({', '.join('?' * len(values))})"
