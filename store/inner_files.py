"""How documents lie within one another."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from indexer.readers.registry import FILE_TYPES
from store.catalog.folders import label_within
from store.catalog.records import InnerEntry, Member, Record
from store.library import Library


def may_have_inner_files(record: Record) -> bool:
    file_type = FILE_TYPES.get(record.summary.file_type) if record.summary else None
    return bool(file_type and file_type.unpacker)


def unread_id(member: Member) -> str:
    """For an inner file whose bytes cannot be had."""
    return hashlib.sha256(repr(("unread", member.parent, member.key)).encode()).hexdigest()


def parent_of_unread(record: Record) -> str | None:
    """What must be unpacked again to try such a file."""
    member = record.locations[0].member
    return member.parent if member and record.id == unread_id(member) else None


def ancestors(library: Library, record: Record) -> Iterator[list[Record]]:
    """The document itself, then its parents, then theirs."""
    level, seen = [record], {record.id}
    while level:
        yield level
        ids = {parent for each in level for parent in each.parent_ids} - seen
        seen |= ids
        level = list(library.catalog.records(ids).values()) if ids else []


def is_under(library: Library, record: Record, roots: Sequence[Path]) -> bool:
    """Whether its file, or one that holds it, is at or below one of these paths."""
    return any(
        place.path and any(map(place.path.is_relative_to, roots))
        for level in ancestors(library, record)
        for each in level
        for place in each.locations
    )


def folder_within(parent: Record, member: Member) -> str:
    return label_within(parent.locations[0].folder, member)


def follow_parent(library: Library, parent_id: str) -> None:
    """Gives the inner files of a document that has moved its new folder."""
    parent = library.catalog.records([parent_id]).get(parent_id)
    if not (parent and may_have_inner_files(parent)):
        return
    for record in library.all_records(parent=parent.id):
        if moved := [
            InnerEntry(record.id, replace(each, folder=folder))
            for each in record.locations
            if each.member and each.member.parent == parent.id
            if (folder := folder_within(parent, each.member)) != each.folder
        ]:
            library.catalog.add_inner(parent.id, moved)
            follow_parent(library, record.id)
