"""Many documents' ids in one of the catalog's notes."""

from __future__ import annotations

from collections.abc import Iterable

from store.catalog.base import Catalog

# Of an id, enough to tell a hundred million apart.
DIGITS = 16


class IdSet:
    def __init__(self, catalog: Catalog, name: str) -> None:
        self._catalog, self._name = catalog, name

    def without(self, document_ids: Iterable[str]) -> list[str]:
        """Those that it does not have."""
        known = set(self.read())
        return [each for each in document_ids if each[:DIGITS] not in known]

    def read(self) -> list[str]:
        return (self._catalog.note(self._name) or "").split()

    def add(self, document_ids: Iterable[str]) -> None:
        added = [each[:DIGITS] for each in document_ids]
        while added:
            before = self._catalog.note(self._name)
            after = " ".join(dict.fromkeys([*(before or "").split(), *added]))
            if after == before or self._catalog.swap_note(self._name, before, after):
                return

    def clear(self) -> None:
        self._catalog.set_note(self._name, "")
