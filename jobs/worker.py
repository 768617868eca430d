"""Takes documents from the catalog's queue, has them read, and stores what comes of it."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import cast

from indexer.document import Document
from jobs import intake
from jobs.leases import LEASE_SECONDS, new_owner, release_abandoned
from jobs.reading import Reader, Reading
from jobs.settler import Settler
from jobs.tasks import Job
from store.catalog.records import Record, Refusal, Stamp, State
from store.errors import NotFoundError
from store.extractions import Packed, pack
from store.library import Library, stamp_of

log = logging.getLogger(__name__)

# Also how fresh the progress on the library's page is.
RENEW_SECONDS = 1.0


def _pack(path: Path, document: Document, layouts: Sequence[object]) -> Packed:
    return pack(document)


class Worker:
    def __init__(self, library: Library) -> None:
        self._library = library
        self._catalog = library.catalog
        self._owner = new_owner()
        self._reader = Reader(library.settings)
        self._settler = Settler(library)
        self._held: dict[Job, tuple[Record, Stamp | None]] = {}
        self._renewed = 0.0

    @property
    def readings(self) -> list[Reading]:
        return self._reader.readings

    def claim(self, document_id: str | None = None) -> Record | None:
        return self._catalog.claim(self._owner, LEASE_SECONDS, document_id)

    def advance(self, claim_next: Callable[[], Record | None]) -> list[Reading]:
        """Works for a moment, and returns the readings that ended in it."""
        self._settler.check()
        if time.monotonic() - self._renewed > RENEW_SECONDS:
            self._renew()
        ended = self._reader.advance(lambda: self._next_job(claim_next))
        for reading in ended:
            self._store(reading)
        return ended

    def rest(self) -> None:
        """Ends the processes, and puts whatever they were reading back in the queue."""
        self._reader.close()
        self._held.clear()
        self._catalog.release(self._owner)

    def close(self) -> None:
        try:
            self.rest()
        finally:
            self._settler.close()

    def _renew(self) -> None:
        self._renewed = time.monotonic()
        if self.readings:
            pages = {self._held[r.job][0].id: (r.pages_read, r.page_count) for r in self.readings}
            self._catalog.renew(self._owner, LEASE_SECONDS, pages)
        release_abandoned(self._catalog)

    def _next_job(self, claim_next: Callable[[], Record | None]) -> Job | None:
        while record := claim_next():
            try:
                path = self._library.original(record)
            except NotFoundError as error:
                refusal = Refusal(State.FAILED, str(error), passing=True)
                self._catalog.refuse(record.id, self._owner, refusal)
                intake.refresh(self._library, record)
                continue
            options = self._library.settings.indexer_options(record.lang)
            job = Job(path, record.name, options, _pack)
            self._held[job] = record, stamp_of(path)
            return job
        return None

    def _store(self, reading: Reading) -> None:
        record, stamp = self._held.pop(reading.job)
        seconds = time.monotonic() - reading.started
        if stamp_of(reading.job.path) != stamp:
            # What was read may not be the bytes that the id stands for.
            self._catalog.requeue(record.id, record.lang)
        elif reading.error:
            refusal = intake.refusal_for(reading.error)
            self._catalog.refuse(record.id, self._owner, refusal)
            log.info("%s %s after %.1f s: %s", refusal.state, record.name, seconds, refusal.reason)
        else:
            self._catalog.finish(record.id, self._owner, *cast(Packed, reading.result))
            log.info("read %s, %d pages in %.1f s", record.name, reading.page_count, seconds)
