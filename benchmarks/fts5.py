"""The same searches in SQLite's FTS5, for scale: in process, and with no fuzzy words."""

from __future__ import annotations

import re
import sqlite3
from contextlib import closing
from pathlib import Path

from store.index.drafts import drafts
from store.library import Library

_SCHEMA = """
CREATE VIRTUAL TABLE words USING fts5(text, tokenize = 'porter unicode61');
CREATE TABLE units (id INTEGER PRIMARY KEY, kind TEXT, document INTEGER, folder TEXT, year INTEGER);
"""
_MATCHES = "FROM words JOIN units ON id = words.rowid WHERE words MATCH ? AND year >= ?"


def build(library: Library, path: Path) -> None:
    unfinished = path.with_suffix(".new")
    unfinished.unlink(missing_ok=True)
    with closing(sqlite3.connect(unfinished)) as database, database:
        database.executescript(_SCHEMA)
        for record in library.all_records():
            document = library.document(record.id)
            facets = (record.number, record.locations[0].folder, (document.date or "0")[:4])
            for draft in drafts(document):
                row = database.execute("INSERT INTO words VALUES (?)", [" ".join(draft.own)])
                values = (row.lastrowid, draft.kind.value, *facets)
                database.execute("INSERT INTO units VALUES (?, ?, ?, ?, ?)", values)
    unfinished.replace(path)


def search(database: sqlite3.Connection, typed: str) -> int:
    """Fetches the best 20, highlighted, and what the facets need. Returns the total."""
    words, _, year = typed.partition(" after:")
    match = words if '"' in words else re.sub(r"[a-z]+", r'"\g<0>"', words.replace("~", ""))
    values = match, int(year or 0)
    best = f"SELECT highlight(words, 0, '[', ']') {_MATCHES} ORDER BY rank LIMIT 20"
    database.execute(best, values).fetchall()
    counts = f"SELECT count(*), kind, document, folder, year {_MATCHES} GROUP BY document, kind"
    return sum(row[0] for row in database.execute(counts, values))
