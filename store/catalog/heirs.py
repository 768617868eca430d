"""Finds the new version of an inner file, to which the files inside the old one pass."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from store.catalog.records import State


class Candidate(NamedTuple):
    """An unread inner file. It lies in no other parent, or it could come to hold itself."""

    document_id: str
    key: str
    name: str
    state: State


class Heirs:
    def __init__(self, candidates: Iterable[Candidate]) -> None:
        self._ids: dict[tuple[str | None, str | None], str] = {}
        for document_id, key, name, state in candidates:
            if state is not State.SKIPPED:
                self._ids.setdefault((key, name), document_id)
            # A wrong guess is put right by reading it, which a failed one does not wait for.
            if state not in (State.SKIPPED, State.FAILED):
                self._ids.setdefault((None, name), document_id)
                self._ids.setdefault((key, None), document_id)

    def of(self, key: str, name: str) -> str | None:
        """The name counts for more than the key, which may be a position that has shifted."""
        ids = self._ids
        return ids.get((key, name)) or ids.get((None, name)) or ids.get((key, None))
