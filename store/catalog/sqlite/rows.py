"""Rows of the SQLite catalog as records."""

from __future__ import annotations

import json
import os
from collections import defaultdict
from collections.abc import Collection
from functools import partial
from pathlib import Path
from sqlite3 import Row

from store.catalog.edits import Edits
from store.catalog.records import (
    Failure,
    Location,
    Member,
    Record,
    Stamp,
    State,
    guess_from,
    summary_from,
    with_parents,
)
from store.catalog.sqlite.database import SqliteDatabase, placeholders


def to_records(database: SqliteDatabase, rows: list[Row]) -> list[Record]:
    ids = [row["id"] for row in rows]
    locations: dict[str, list[Location]] = defaultdict(list)
    sql = f"SELECT * FROM locations WHERE document IN {placeholders(ids)} ORDER BY number"
    for row in database.run(sql, *ids):
        locations[row["document"]].append(_location(row))
    records = [_record(row, tuple(locations[row["id"]])) for row in rows]
    return with_parents(records, partial(names_of, database))


def names_of(database: SqliteDatabase, document_ids: Collection[str]) -> dict[str, str]:
    ids = list(document_ids)
    which = f"FROM locations WHERE document IN {placeholders(ids)} GROUP BY document"
    rows = database.run(f"SELECT document, name, min(number) {which}", *ids)
    return {row[0]: row[1] for row in rows}


def _location(row: Row) -> Location:
    path = None if row["path"] is None else Path(os.fsdecode(row["path"]))
    member = row["parent"] and Member(row["parent"], row["member_key"], row["member_folder"])
    stamp = Stamp(row["size"], row["modified_ns"])
    return Location(row["name"], row["folder"], stamp, path, member)


def _record(row: Row, locations: tuple[Location, ...]) -> Record:
    state = State(row["state"])
    return Record(
        id=row["id"],
        number=row["number"],
        state=state,
        added=row["added"],
        locations=locations,
        failure=Failure(state, row["reason"], bool(row["passing"])) if row["reason"] else None,
        summary=summary_from(json.loads(row["summary"])) if row["summary"] else None,
        lang=row["lang"],
        labels=json.loads(row["labels"]),
        pages_read=row["pages_read"],
        page_count=row["page_count"],
        deaths=row["deaths"],
        edits=Edits.from_json(json.loads(row["edits"])),
        guess=guess_from(json.loads(row["guess"])) if row["guess"] else None,
    )
