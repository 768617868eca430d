"""Which index a catalog's debts are owed to.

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


class Pairing:
    def __init__(self, catalog: Catalog, index: Index, place: str) -> None:
        """`place` tells this index from others that the same catalog could be given."""
        self._catalog = catalog
        self._index = index
        self._place = place
        self._trusted_until = 0.0

    def holds(self) -> bool:
        noted = self._catalog.note(NOTE)
        return noted is not None and noted.partition(" ")[0] == self._index.generation()

    def ensure(self) -> None:
        """Makes this index the catalog's, even if another is."""
        if time.monotonic() > self._trusted_until:
            if not self.holds():
                self._start_anew(None, unless_paired=True)
            self._trusted_until = time.monotonic() + TRUSTED_SECONDS

    def mend(self, seconds: float | None) -> bool:
        """For work in the background, which must not take a catalog or an index from another."""
        noted, generation = self._catalog.note(NOTE), self._index.generation()
        wanted, _, place = (noted or "").partition(" ")
        if generation == wanted:
            return True
        if noted and (generation or place != self._place):
            return False
        self._start_anew(seconds, unless_paired=True)
        return self.holds()

    def rebuild(self) -> None:
        self._start_anew(None, unless_paired=False)

    def _start_anew(self, seconds: float | None, unless_paired: bool) -> None:
        with self._index.writing(seconds) as writer:
            if writer is None or (unless_paired and self.holds()):
                return
            if unless_paired and self._catalog.note(NOTE) and self._catalog.totals().pages:
                log.warning("The index does not match the catalog, so it is built again.")
            generation = secrets.token_hex(8)
            # In this order, a crash at any point leaves them unpaired, and another index's writer
            # stops before it can pay these debts.
            self._catalog.set_note(NOTE, f"{generation} {self._place}")
            self._catalog.owe_everything()
            writer.start_anew(generation)
