"""The ids that are not the SHA-256 of a document's bytes."""

from __future__ import annotations

import hashlib
import os
from pathlib import Path

from store.catalog.records import Record

# By this the files inside such an upload know to be salted too. One plain id in 2^32 ends so, and
# its inner files then merely are not shared.
_MARK = "5a17ed00"


def placeholder_id(path: Path) -> str:
    """For a file that is refused at sight, and is not worth hashing."""
    return hashlib.sha256(b"unread\0" + os.fsencode(path)).hexdigest()


def salted_id(digest: str, salt: str) -> str:
    """For a user's upload, which must not be one document with another's copy.

    `salt` is its folder, or the id of an inner file's parent.
    """
    mixed = hashlib.sha256(f"{digest} {salt}".encode(errors="replace")).hexdigest()
    return mixed[: -len(_MARK)] + _MARK


def is_salted(document_id: str) -> bool:
    return document_id.endswith(_MARK)


def inner_id(digest: str, parent_id: str) -> str:
    return salted_id(digest, parent_id) if is_salted(parent_id) else digest


def is_id_of(record: Record, digest: str | None) -> bool:
    """Whether bytes with this SHA-256 are the document's."""
    salts = (each.member.parent if each.member else each.folder for each in record.locations)
    return digest == record.id or any(salted_id(digest or "", x) == record.id for x in salts)
