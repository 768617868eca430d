"""Who is asking, and which folders they may read and change."""

from __future__ import annotations

from dataclasses import dataclass

from store.catalog.folders import lineage


@dataclass(frozen=True, slots=True)
class Rights:
    """Each folder stands for those below it too."""

    read: frozenset[str]
    write: frozenset[str]
    own_uploads: str  # the upload folder that is the user's own

    def may_read(self, folder: str) -> bool:
        return not self.read.isdisjoint(lineage(folder))

    def may_write(self, folder: str) -> bool:
        return not self.write.isdisjoint(lineage(folder))


@dataclass(frozen=True, slots=True)
class Principal:
    name: str  # for the audit log
    account: str = ""  # its id; empty for the password, a token of no user, or this machine
    rights: Rights | None = None  # None is full access
