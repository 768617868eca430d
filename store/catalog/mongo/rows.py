"""Rows of the MongoDB catalog as records, and back.

All that must change together is in the document's one row, so no transaction is needed: its state,
its lease, its locations, which original and which reading are its own, and its place in the outbox.
"""

from __future__ import annotations

import hashlib
import os
import re
import time
from datetime import UTC, datetime
from pathlib import Path
from urllib.parse import quote, unquote

from store.catalog.edits import Edits
from store.catalog.mongo.database import Row
from store.catalog.names import folded_name
from store.catalog.records import (
    Failure,
    Location,
    Member,
    Record,
    Stamp,
    State,
    guess_from,
    summary_from,
)

# The state of a row that stays only until the index has dropped its document.
REMOVED = "removed"
EXISTS: Row = {"state": {"$ne": REMOVED}}
# An index cannot tell an empty set of labels from a full one, so a row also says which it has.
LABELLED: Row = {"labelled": True}
LEASE: Row = {"owner": "", "lease_until": "", "ticket": ""}
# Every run of up to this many characters of a name is indexed, so that any part of it is found.
GRAM_LENGTH = 3
WITHOUT_GRAMS = {"locations.grams": False}


def new_revision() -> Row:
    """A revision need only differ from the document's last. Being a time, it also gives order."""
    return {"revision": time.time_ns()}


def failure_fields(failure: Failure) -> Row:
    return {"state": failure.state.value, "reason": failure.reason, "passing": failure.transient}


def new_row(document_id: str, number: int) -> Row:
    return {
        "_id": document_id,
        "number": number,
        "state": State.QUEUED.value,
        "added": datetime.now(UTC).isoformat(timespec="seconds"),
        "page_count": 0,
        "units": 0,
    }


def path_key(path: Path) -> bytes:
    return hashlib.sha256(os.fsencode(path)).digest()


def member_key(document_id: str, parent: str, key: str) -> bytes:
    return hashlib.sha256(repr(("inner", document_id, parent, key)).encode()).digest()


def _location_key(document_id: str, location: Location) -> bytes:
    if location.path:
        return path_key(location.path)
    if location.member:
        return member_key(document_id, location.member.parent, location.member.key)
    return hashlib.sha256(repr((document_id, location.name, location.folder)).encode()).digest()


def location_row(document_id: str, location: Location) -> Row:
    folded, member = folded_name(location.name), location.member
    return {
        "key": _location_key(document_id, location),
        **({"parent": member.parent, "member": [member.key, member.folder]} if member else {}),
        "path": os.fsencode(location.path) if location.path else None,
        "name": location.name,
        "folder": location.folder,
        "stamp": list(location.stamp),
        "folded": folded,
        "grams": [gram for size in range(GRAM_LENGTH) for gram in _grams(folded, size + 1)],
    }


def named(part: str) -> Row:
    if not (folded := folded_name(part).replace("\0", " ")):
        return {}
    return {
        "locations.grams": {"$all": _grams(folded, min(GRAM_LENGTH, len(folded)))},
        "locations.folded": {"$regex": re.escape(folded)},
    }


def _grams(text: str, size: int) -> list[str]:
    return sorted({text[start : start + size] for start in range(len(text) - size + 1)})


def label_field(name: str) -> str:
    """A dot or a dollar sign would mean something to MongoDB."""
    return f"labels.{quote(name, safe='').replace('.', '%2E')}"


def to_record(row: Row) -> Record:
    state, summary = State(row["state"]), row.get("summary")
    return Record(
        id=row["_id"],
        number=row["number"],
        state=state,
        added=row["added"],
        locations=tuple(map(_location, row["locations"])),
        failure=Failure(state, row["reason"], row["passing"]) if row.get("reason") else None,
        summary=summary_from(summary) if summary else None,
        lang=row.get("lang"),
        labels={unquote(name): value for name, value in row.get("labels", {}).items()},
        pages_read=row.get("pages_read", 0),
        page_count=row["page_count"],
        deaths=row.get("deaths", 0),
        edits=Edits.from_json(row.get("edits", {})),
        guess=guess_from(row["guess"]) if row.get("guess") else None,
    )


def _location(row: Row) -> Location:
    path = None if row["path"] is None else Path(os.fsdecode(row["path"]))
    member = Member(row["parent"], *row["member"]) if "parent" in row else None
    return Location(row["name"], row["folder"], Stamp(*row["stamp"]), path, member)
