"""The folders that rights are granted on, and which of them a document lies in.

One is a path on the disk, such as `/srv/docs/tax`, or an upload folder, such as `uploads:tax`.
"""

from __future__ import annotations

import hashlib
import os
from collections.abc import Callable, Collection, Iterable
from functools import lru_cache
from typing import NamedTuple

from store.catalog.records import Location, Member, Record

UPLOADS = "uploads:"
# Of a folder's hash. Nobody can find a name with another's in 2^80 tries.
KEY_DIGITS = 20

RecordLookup = Callable[[Collection[str]], dict[str, Record]]


class Copy(NamedTuple):
    """A document as it shows in one folder. An inner file has one for each of its parents' own."""

    folder: str
    name: str
    label: str  # the folder as searches show it


@lru_cache(4096)
def lineage(folder: str) -> tuple[str, ...]:
    """Those above it, and then itself."""
    root = UPLOADS if folder.startswith(UPLOADS) else "/"
    parts = list(filter(None, folder.removeprefix(root).split("/")))
    return tuple(root + "/".join(parts[:count]) for count in range(len(parts) + 1))


@lru_cache(4096)
def folder_key(folder: str) -> str:
    return hashlib.sha256(folder.encode(errors="surrogatepass")).hexdigest()[:KEY_DIGITS]


def folder_of(location: Location) -> str:
    """Not for an inner file, which lies wherever its parent does."""
    return os.fspath(location.path.parent) if location.path else UPLOADS + location.folder


def stored_copy(path: bytes | None, name: str, label: str) -> Copy:
    """As `folder_of`, without the cost of a Path."""
    return Copy(os.fsdecode(os.path.dirname(path)) if path else UPLOADS + label, name, label)  # noqa: PTH120


def label_within(parents_label: str, member: Member) -> str:
    return "/".join(filter(None, (parents_label, member.folder)))


class Copies:
    """Finds them through the parents, each of which it looks up once."""

    def __init__(self, records: RecordLookup) -> None:
        self._lookup = records
        self._parents: dict[str, Record | None] = {}
        self._known: dict[str, list[Copy]] = {}

    def prepare(self, records: Iterable[Record]) -> None:
        """Looks up the parents of many at once."""
        while wanted := {x for each in records for x in each.parent_ids} - self._parents.keys():
            found = self._lookup(wanted)
            self._parents |= dict.fromkeys(wanted) | found
            records = found.values()

    def of(self, record: Record) -> list[Copy]:
        self.prepare([record])
        return list(dict.fromkeys(x for each in record.locations for x in self.at(each)))

    def at(self, location: Location) -> list[Copy]:
        if not (member := location.member):
            return [Copy(folder_of(location), location.name, location.folder)]
        holders = self.of_parent(member.parent)
        return [Copy(x.folder, location.name, label_within(x.label, member)) for x in holders]

    def of_parent(self, parent_id: str) -> list[Copy]:
        if parent_id not in self._known:
            self._known[parent_id] = []  # should it hold itself
            if parent := self._parents.get(parent_id):
                self._known[parent_id] = self.of(parent)
        return self._known[parent_id]
