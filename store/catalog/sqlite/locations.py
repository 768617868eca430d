"""Adds documents to the SQLite catalog and takes them out, by their locations."""

from __future__ import annotations

import os
from collections.abc import Collection, Sequence
from datetime import UTC, datetime
from pathlib import Path

from store.catalog.folders import Copy, stored_copy
from store.catalog.heirs import Candidate, Heirs
from store.catalog.names import folded_name
from store.catalog.records import Failure, FileState, InnerEntry, Location, Stamp, State
from store.catalog.sqlite.database import placeholders
from store.catalog.sqlite.former_edits import SqliteFormerEdits
from store.catalog.sqlite.rows import names_of

FREE = "owner = NULL, lease_until = NULL"
UPLOADS, INNER_FILES = "uploads", "inner"


class SqliteLocations(SqliteFormerEdits):
    def add(
        self,
        document_id: str,
        location: Location,
        failure: Failure | None = None,
        source: Path | None = None,
    ) -> None:
        with self._db.writing():
            self._add(document_id, location, failure, source)
        self._drop_stale_copies()

    def add_inner(self, parent: str, entries: Sequence[InnerEntry]) -> None:
        with self._db.writing():
            for entry in entries if self._exists(parent) else ():
                self._add(*entry)

    def prune_inner(self, parent: str, keep: Collection[tuple[str, str]] = ()) -> None:
        if not self._run("SELECT 1 FROM locations WHERE parent = ? LIMIT 1", parent):
            return  # as for most documents, which need no write lock
        with self._db.writing():
            self._prune(parent, keep)
        self._drop_stale_copies()

    def forget(self, path: Path) -> None:
        with self._db.writing():
            sql = "DELETE FROM locations WHERE path = ? RETURNING document"
            for (document_id,) in self._run(sql, os.fsencode(path)):
                if document_id:
                    self._moved_out(document_id, path=os.fsencode(path))
        self._drop_stale_copies()

    def remove(self, document_id: str) -> None:
        with self._db.writing():
            self._delete(document_id, by_user=True)
            self._run("INSERT OR IGNORE INTO stale_copies VALUES (?)", document_id)
        self._drop_stale_copies()  # apart, so that a kill cannot leave a document without its bytes

    def scrub(self) -> None:
        self._drop_stale_copies()  # those of a process that was killed
        super().scrub()

    def names(self, document_ids: Collection[str]) -> dict[str, str]:
        return names_of(self._db, document_ids)

    def sole_copies(self, document_ids: Collection[str]) -> dict[str, Copy]:
        ids = list(document_ids)
        rows = self._run(
            "SELECT document, path, name, folder FROM locations WHERE document IN "
            f"{placeholders(ids)} GROUP BY document HAVING count(*) = 1 AND parent IS NULL",
            *ids,
        )
        return {document_id: stored_copy(*rest) for document_id, *rest in rows}

    def file_state(self, path: Path) -> FileState | None:
        sql = "SELECT size, modified_ns, document FROM locations WHERE path = ?"
        for size, modified_ns, document_id in self._run(sql, os.fsencode(path)):
            return FileState(Stamp(size, modified_ns), document_id)
        return None

    def indexed_at(self, paths: Collection[Path]) -> dict[Path, Stamp]:
        named = {os.fsencode(path): path for path in paths}
        rows = self._run(
            "SELECT path, size, modified_ns FROM locations CROSS JOIN documents ON id = document "
            f"WHERE path IN {placeholders(list(named))} AND state = 'indexed'",
            *named,
        )
        return {named[path]: Stamp(*stamp) for path, *stamp in rows}

    def kept(self, document_id: str, folder: Path) -> Path | None:
        copies = (self._copy(kind, document_id) for kind in (UPLOADS, INNER_FILES))
        return next(filter(Path.exists, copies), None)

    def _copy(self, kind: str, document_id: str) -> Path:
        return self._folder / kind / document_id[:2] / document_id

    def _exists(self, document_id: str) -> bool:
        return bool(self._run("SELECT 1 FROM documents WHERE id = ?", document_id))

    def _add(
        self, document_id: str, location: Location, failure: Failure | None, source: Path | None
    ) -> None:
        if source and not location.path:
            copy = self._copy(INNER_FILES if location.member else UPLOADS, document_id)
            copy.parent.mkdir(parents=True, exist_ok=True)
            source.replace(copy)
        is_new = self._run(
            "INSERT OR IGNORE INTO documents (id, state, added) VALUES (?, ?, ?) RETURNING 1",
            document_id,
            State.QUEUED,
            datetime.now(UTC).isoformat(timespec="seconds"),
        )
        if location.member and not failure and self._has(document_id, location):
            return  # or one new mail would have its whole mailbox indexed again
        before = self._place(document_id, location)
        path = os.fsencode(location.path) if location.path else None
        if before and before != document_id:
            is_skipped = failure and failure.state is State.SKIPPED
            self._remember(before, path)  # also where a copy of the old file stays
            self._moved_out(before, document_id if is_new and not is_skipped else None, path)
        if before != document_id:
            self._take_over(document_id, path)
            if not (is_new and before):  # an heir's inner files lie where they did
                self._mark_inner_pending(document_id)
        if failure:
            self._fail(document_id, failure)
        self._mark_pending(document_id)

    def _has(self, document_id: str, location: Location) -> bool:
        sql = (
            "SELECT 1 FROM locations WHERE parent = ? AND member_key = ? AND member_folder = ? "
            "AND document = ? AND name = ? AND folder = ? AND size = ? AND modified_ns = ?"
        )
        rest = document_id, location.name, location.folder, *location.stamp
        return bool(self._run(sql, *(location.member or ()), *rest))

    def _place(self, document_id: str, location: Location) -> str | None:
        """Returns the document that the path held before."""
        name, folder, member = location.name, location.folder, location.member
        path = os.fsencode(location.path) if location.path else None
        held = "SELECT number, document FROM locations WHERE"
        if path:
            same = self._run(f"{held} path = ?", path)
        elif member:
            sql = f"{held} document = ? AND parent = ? AND member_key = ?"
            same = self._run(sql, document_id, member.parent, member.key)
        else:
            sql = f"{held} document = ? AND +path IS NULL AND parent IS NULL"
            same = self._run(f"{sql} AND name = ? AND folder = ?", document_id, name, folder)
        number, before = same[0] if same else (None, None)
        self._run(
            "INSERT OR REPLACE INTO locations VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            number if before == document_id else None,
            *(document_id, path, name, folded_name(name), folder, *location.stamp),
            *(member or (None, None, None)),
        )
        return str(before) if before else None

    def _moved_out(
        self,
        document_id: str,
        heir: str | None = None,
        path: bytes | None = None,
        by_user: bool = False,
    ) -> None:
        if self._run("SELECT 1 FROM locations WHERE document = ? LIMIT 1", document_id):
            self._mark_pending(document_id)
            self._mark_inner_pending(document_id)
            return
        if heir:
            self._run(
                "UPDATE locations AS old SET parent = ? WHERE parent = ? AND NOT EXISTS (SELECT 1 "
                "FROM locations WHERE parent = ? AND document = old.document "
                "AND member_key = old.member_key)",
                *(heir, document_id, heir),
            )
        self._delete(document_id, path, by_user)

    def _delete(self, document_id: str, path: bytes | None = None, by_user: bool = False) -> None:
        if by_user:
            self._erase_former(document_id)
        else:
            self._remember(document_id, path)
        self._mark_pending(document_id)
        # The plus keeps SQLite from going through all that have no path.
        self._run("DELETE FROM locations WHERE document = ? AND +path IS NULL", document_id)
        self._run("UPDATE locations SET document = NULL WHERE document = ?", document_id)
        self._run("DELETE FROM parts WHERE document = ?", document_id)
        self._run("DELETE FROM documents WHERE id = ?", document_id)
        self._prune(document_id, (), by_user)

    def _prune(self, parent: str, keep: Collection[tuple[str, str]], by_user: bool = False) -> None:
        sql = "SELECT number, document, member_key, name FROM locations WHERE parent = ?"
        heirs = Heirs(self._candidates(parent, keep) if keep else ())
        for number, document_id, key, name in self._run(sql, parent):
            if (document_id, key) not in keep:
                self._run("DELETE FROM locations WHERE number = ?", number)
                # An inner file has no path, so its heir's id stands in for one.
                place = heir.encode() if (heir := heirs.of(key, name)) else None
                self._moved_out(document_id, heir, place, by_user)
                if heir:
                    self._take_over(heir, place)

    def _candidates(self, parent: str, keep: Collection[tuple[str, str]]) -> list[Candidate]:
        rows = self._run(
            "SELECT id, member_key, name, state FROM locations CROSS JOIN documents "
            "ON id = document WHERE parent = ? AND summary IS NULL AND NOT EXISTS (SELECT 1 "
            "FROM locations AS other WHERE other.document = id AND other.parent IS NOT ?)",
            *(parent, parent),
        )
        return [
            Candidate(document_id, key, name, State(state))
            for document_id, key, name, state in rows
            if (document_id, key) in keep
        ]

    def _drop_stale_copies(self) -> None:
        if not self._run("SELECT 1 FROM stale_copies LIMIT 1"):
            return
        is_inner = "SELECT 1 FROM locations WHERE document = ? AND +parent IS NOT NULL LIMIT 1"
        with self._db.writing():
            for (document_id,) in self._run("DELETE FROM stale_copies RETURNING document"):
                if not self._run(is_inner, document_id):
                    self._copy(INNER_FILES, document_id).unlink(missing_ok=True)
                if not self._exists(document_id):
                    self._copy(UPLOADS, document_id).unlink(missing_ok=True)

    def _fail(self, document_id: str, failure: Failure) -> None:
        sql = f"UPDATE documents SET state = ?, reason = ?, passing = ?, {FREE} WHERE id = ?"
        self._run(sql, failure.state, failure.reason, failure.transient, document_id)

    def _mark_pending(self, document_id: str) -> None:
        self._mark_pending_where("id = ?", document_id)

    def _mark_inner_pending(self, document_id: str) -> None:
        """Who may read them follows from where their parents lie."""
        if self._run("SELECT 1 FROM locations WHERE parent = ? LIMIT 1", document_id):
            self._mark_pending_where(
                "id IN (WITH RECURSIVE inside(id) AS (SELECT ? UNION SELECT document "
                "FROM locations JOIN inside ON parent = inside.id) SELECT id FROM inside)",
                document_id,
            )

    def _mark_pending_where(self, where: str, *values: object) -> None:
        """A document that was never read is not in the index, and needs no update there."""
        self._run(
            "INSERT OR REPLACE INTO debts (document) "
            f"SELECT id FROM documents WHERE summary IS NOT NULL AND {where} ORDER BY number",
            *values,
        )
