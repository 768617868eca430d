"""Which index a catalog's outbox feeds.

Each build of an index has a random name, its generation, which the catalog notes. Where the two
differ, the index is missing, of another format, another catalog's, or has missed changes while
another was in use. Whichever it is, the index is built again from the catalog.
"""

from __future__ import annotations

import logging
import secrets
import time

from store.catalog.base import Catalog
from store.index.base import Index

log = logging.getLogger(__name__)

NOTE = "index"
# A search trusts a check for this long, which spares it two requests.
TRUSTED_SECONDS = 2.0


class IndexIdentity:
    def __init__(self, catalog: Catalog, index: Index, place: str) -> None:
        """`place` tells this index from others that the same catalog could be given."""
        self._catalog = catalog
        self._index = index
        self._place = place
        self._trusted_until = 0.0

    def matches(self) -> bool:
        noted = self._catalog.note(NOTE)
        return noted is not None and noted.partition(" ")[0] == self._index.generation()

    def ensure(self) -> None:
        """Makes this index the catalog's, even if another is."""
        if time.monotonic() > self._trusted_until:
            if not self.matches():
                self._start_rebuild(None, unless_matching=True)
            self._trusted_until = time.monotonic() + TRUSTED_SECONDS

    def repair(self, seconds: float | None) -> bool:
        """For work in the background, which must not take a catalog or an index from another."""
        noted, generation = self._catalog.note(NOTE), self._index.generation()
        wanted, _, place = (noted or "").partition(" ")
        if generation == wanted:
            return True
        if noted and (generation or place != self._place):
            return False
        self._start_rebuild(seconds, unless_matching=True)
        return self.matches()

    def changed_meanwhile(self) -> bool:
        """Whether another process was starting a rebuild of this index, which is waited for."""
        if self.matches():
            return False
        with self._index.writing(None):
            return self.matches()

    def rebuild(self) -> None:
        self._start_rebuild(None, unless_matching=False)

    def _start_rebuild(self, seconds: float | None, unless_matching: bool) -> None:
        with self._index.writing(seconds) as writer:
            if writer is None or (unless_matching and self.matches()):
                return
            if unless_matching and self._catalog.note(NOTE) and self._catalog.totals().pages:
                log.warning("The index does not match the catalog, so it is built again.")
            generation = secrets.token_hex(8)
            # In this order, a crash at any point leaves them mismatched, and another index's writer
            # stops before it can flush this outbox.
            self._catalog.set_note(NOTE, f"{generation} {self._place}")
            self._catalog.mark_all_pending()
            writer.start_rebuild(generation)
