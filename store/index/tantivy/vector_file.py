"""The embedded index's vectors: a SQLite file beside Tantivy's, searched by sqlite-vec.

A vector's key is its chunk's place in the index. Each is kept twice: as bytes, for exact cosines,
and as one bit for each dimension, in which a large library is searched first.
"""

from __future__ import annotations

import json
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from store.vectors import Vector

if TYPE_CHECKING:
    import apsw

# Up to this many are compared exactly, at about two microseconds each.
MOST_COMPARED_EXACTLY = 15_000
# Of more, the bits choose this many times the wanted number, for the bytes to decide among.
OVERSAMPLING = 2
BUSY_MS = 60_000

_NAME = "vectors.sqlite"
_TABLES = """
PRAGMA secure_delete = ON;
CREATE TABLE IF NOT EXISTS vectors (
    key INTEGER PRIMARY KEY, document TEXT, model TEXT, chunk TEXT, vector BLOB
);
CREATE INDEX IF NOT EXISTS vectors_by_document ON vectors (document);
CREATE TABLE IF NOT EXISTS models (id TEXT PRIMARY KEY, vectors INTEGER);
"""


class VectorRow(NamedTuple):
    key: int
    chunk: str
    vector: Vector


class VectorFile:
    """Its failures are OSErrors."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / _NAME

    def replace(self, rows: Mapping[str, Sequence[VectorRow]]) -> None:
        """By document. Only the holder of the index's write lock may."""
        if not (self.path.exists() or any(rows.values())):
            return
        with self._open() as db:
            list(db.execute(_TABLES))
            with db:
                for document_id, its_rows in rows.items():
                    _delete(db, document_id)
                    _insert(db, document_id, its_rows)

    def clear(self) -> None:
        for file in self.path.parent.glob(f"{_NAME}*"):
            file.unlink()

    def nearest(self, vector: Vector, keys: Collection[int] | None, limit: int) -> dict[str, float]:
        """The cosine of each chunk, nearest first; among those keys, if any are given."""
        if not (self.path.exists() and self.path.stat().st_size):
            return {}
        with self._open() as db, db:
            has_tables = db.table_exists("main", "models")
            sql = "SELECT vectors FROM models WHERE id = ?"
            if not (count := has_tables and db.execute(sql, [vector.model]).get):
                return {}
            if (count if keys is None else len(keys)) > MOST_COMPARED_EXACTLY:
                keys = _nearest_by_bits(db, vector, keys, limit * OVERSAMPLING)
            rows = db.execute(
                "SELECT chunk, 1 - vec_distance_cosine(vec_int8(vector), vec_int8(?)) "
                f"FROM vectors WHERE model = ? {_among('key', keys)} ORDER BY 2 DESC, key LIMIT ?",
                [vector.data, vector.model, limit],
            )
            cosines = list(rows)
        return dict(cosines)

    def is_sound(self) -> bool:
        if not self.path.exists():
            return True
        import apsw

        try:
            with self._open() as db:
                return bool(db.execute("PRAGMA quick_check(1)").get == "ok")
        except OSError as error:
            if isinstance(error.__cause__, apsw.CorruptError | apsw.NotADBError):
                return False
            raise

    @contextmanager
    def _open(self) -> Iterator[apsw.Connection]:
        import apsw
        import sqlite_vec

        try:
            with closing(apsw.Connection(str(self.path))) as db:
                db.set_busy_timeout(BUSY_MS)
                db.enable_load_extension(True)
                db.load_extension(sqlite_vec.loadable_path())
                yield db
        except apsw.Error as error:
            raise OSError(f"{_NAME}: {error}") from error


def _nearest_by_bits(
    db: apsw.Connection, vector: Vector, keys: Collection[int] | None, limit: int
) -> list[int]:
    rows = db.execute(
        f"SELECT rowid FROM {_bits_table(vector.model)} WHERE k = ? "
        f"AND bits MATCH vec_quantize_binary(vec_int8(?)) {_among('rowid', keys)}",
        [limit, vector.data],
    )
    return [key for (key,) in rows]


def _among(column: str, keys: Collection[int] | None) -> str:
    if keys is None:
        return ""
    return f"AND {column} IN (SELECT value FROM json_each('{json.dumps(list(keys))}'))"


def _bits_table(model: str) -> str:
    if not model.isalnum():
        raise ValueError(f"{model!r} is no model's id")
    return f"bits_{model}"


def _delete(db: apsw.Connection, document_id: str) -> None:
    sql = "DELETE FROM vectors WHERE document = ? RETURNING key, model"
    for key, model in list(db.execute(sql, [document_id])):
        db.execute(f"DELETE FROM {_bits_table(model)} WHERE rowid = ?", [key])
        db.execute("UPDATE models SET vectors = vectors - 1 WHERE id = ?", [model])


def _insert(db: apsw.Connection, document_id: str, rows: Sequence[VectorRow]) -> None:
    if not rows:
        return
    model, first = rows[0].vector
    table = _bits_table(model)
    db.execute(f"CREATE VIRTUAL TABLE IF NOT EXISTS {table} USING vec0(bits bit[{len(first)}])")
    db.executemany(
        "INSERT INTO vectors VALUES (?, ?, ?, ?, ?)",
        [(key, document_id, model, chunk, vector.data) for key, chunk, vector in rows],
    )
    db.executemany(
        f"INSERT INTO {table} (rowid, bits) VALUES (?, vec_quantize_binary(vec_int8(?)))",
        [(key, vector.data) for key, _, vector in rows],
    )
    db.execute(
        "INSERT INTO models VALUES (?1, ?2) ON CONFLICT DO UPDATE SET vectors = vectors + ?2",
        [model, len(rows)],
    )
