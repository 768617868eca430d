"""The documents that hold one, and those that it holds."""

from __future__ import annotations

from typing import NamedTuple

from server.context import library
from store.catalog.records import Parent, Record, RecordFilter
from store.inner_files import may_have_inner_files

# The library's page lists the rest of the inner files.
MOST_SHOWN = 100


class Relatives(NamedTuple):
    parents: list[Parent]
    inner_files: list[Record]
    has_more: bool


def relatives(record: Record) -> Relatives:
    catalog, ids = library().catalog, record.parent_ids[:MOST_SHOWN]
    names = catalog.names(ids) if ids else {}
    wanted = RecordFilter(limit=MOST_SHOWN + 1, parent=record.id)
    inner = catalog.listing(wanted) if may_have_inner_files(record) else []
    parents = [Parent(each, names[each]) for each in ids if each in names]
    return Relatives(parents, inner[:MOST_SHOWN][::-1], len(inner) > MOST_SHOWN)
