"""A small table in one of the catalog's notes, which every process and machine shares."""

from __future__ import annotations

import json
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from store.catalog.base import Catalog

Entries = dict[str, Any]


class NoteTable:
    def __init__(self, catalog: Catalog, name: str) -> None:
        self._catalog = catalog
        self._name = name

    def read(self) -> Entries:
        """The result is shared, and must not be changed."""
        return _parsed(self._catalog.note(self._name))

    def change(self, changed: Callable[[Entries], Entries]) -> None:
        """`changed` is asked again if another process was quicker. It may raise to give up."""
        while True:
            before = self._catalog.note(self._name)
            if self._catalog.swap_note(self._name, before, json.dumps(changed(_entries(before)))):
                return


def _entries(note: str | None) -> Entries:
    entries: Entries = json.loads(note or "{}")
    return entries


# Every request reads the accounts and the sessions, which seldom change.
_parsed = lru_cache(8)(_entries)
