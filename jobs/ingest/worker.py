"""Takes documents from the catalog's queue, has them read, and stores what comes of it."""

from __future__ import annotations

import errno
import logging
import os
import shutil
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import NamedTuple, cast

from indexer.model.document import Document
from jobs.ingest import inner_files, intake
from jobs.ingest.abandoned import LEASE_SECONDS, release_abandoned
from jobs.ingest.periodic import outbox_relay
from jobs.processes.messages import MachineError
from jobs.processes.scheduler import JobState, Scheduler
from jobs.processes.tasks import Job
from store.catalog.extractions import PackedExtraction, pack
from store.catalog.records import Failure, Record, Stamp, State
from store.counters import FILES_FAILED, FILES_READ, PAGES_READ
from store.display import counted
from store.errors import NotFoundError
from store.library import Library, stamp_of
from store.settings import MEGABYTE
from store.system.lease_owners import new_owner
from store.system.scratch import sweep_abandoned

log = logging.getLogger(__name__)

# Also how fresh the progress on the library's page is.
RENEW_SECONDS = 1.0
# After one death a file is read with no other, so the next two can only be its own doing.
MOST_DEATHS = 3
# With no broker, the worker is the command that a user kills, which says little about the file.
MOST_DEATHS_ALONE = 20
# With less room than this, it is not a file's size that keeps it from being read.
FULL_DISK_BYTES = 16 * MEGABYTE
_KILLER = (
    "The worker died {} times while it read this file. See whether its machine ran out "
    "of memory, and if so lower PAGEHOUND_WORKER_MEMORY_MB. Then run `pagehound retry`."
)


class _Held(NamedTuple):
    record: Record
    stamp: Stamp | None


def _pack(path: Path, document: Document, layouts: Sequence[object]) -> PackedExtraction:
    return pack(document)


def _about(record: Record) -> dict[str, object]:
    return {"document": record.id, "file": record.name}


def _drop_unpacked(job: Job) -> None:
    if job.unpack_to:
        shutil.rmtree(job.unpack_to, ignore_errors=True)


class Worker:
    def __init__(self, library: Library, commit_delay: float = 0.0) -> None:
        """What was read may wait for `commit_delay` seconds, to be indexed along with more."""
        self._library = library
        self._catalog = library.catalog
        sweep_abandoned(library.settings.data)
        self._scratch = library.scratch()
        self._owner = new_owner(Path(self._scratch.name).name)
        self._scheduler = Scheduler(library.settings, self._scratch.name)
        self._relay = outbox_relay(library, commit_delay)
        self._held: dict[Job, _Held] = {}
        self._suspect: Record | None = None  # claimed, and waiting for the others to end
        self._most_deaths = MOST_DEATHS if library.settings.broker_url else MOST_DEATHS_ALONE
        self._renewed = 0.0
        self._job_numbers = count()

    @property
    def readings(self) -> list[JobState]:
        return self._scheduler.readings

    @property
    def held(self) -> set[str]:
        records = [self._suspect, *(each.record for each in self._held.values())]
        return {record.id for record in records if record}

    def claim(self, document_id: str | None = None) -> Record | None:
        return self._catalog.claim(self._owner, LEASE_SECONDS, document_id)

    def advance(self, claim_next: Callable[[], Record | None]) -> list[JobState]:
        """Works for a moment, and returns the readings that ended in it."""
        self._relay.check()
        self._renew_if_due()
        ended = self._scheduler.advance(lambda: self._next_job(claim_next))
        for reading in ended:
            self._store(reading)
        return ended

    def release(self) -> None:
        """Ends the processes, and puts whatever they were reading back in the queue."""
        self._scheduler.close()
        for document_id in self.held:
            self._drop_copy(document_id)
        for job in self._held:
            _drop_unpacked(job)
        self._held.clear()
        self._suspect = None
        self._catalog.release(self._owner)

    def close(self) -> None:
        try:
            self.release()
            self._library.counters.save()
        finally:
            self._relay.close()
            self._scratch.cleanup()

    def _renew_if_due(self) -> None:
        if time.monotonic() - self._renewed <= RENEW_SECONDS:
            return
        self._renewed = time.monotonic()
        if self._held:
            pages = {
                self._held[r.job].record.id: (r.pages_read, r.page_count) for r in self.readings
            }
            self._catalog.renew(self._owner, LEASE_SECONDS, pages)
        self._library.counters.save_if_due()
        settings = self._library.settings
        release_abandoned(self._catalog, None if settings.mongodb_url else settings.data)

    def _next_job(self, claim_next: Callable[[], Record | None]) -> Job | None:
        if any(each.record.deaths for each in self._held.values()):
            return None
        while record := self._suspect or claim_next():
            self._suspect = record if record.deaths and self._held else None
            if self._suspect:
                return None
            if job := self._job(record):
                return job
        return None

    def _job(self, record: Record) -> Job | None:
        if record.deaths >= self._most_deaths:
            self._fail_for_now(record, _KILLER.format(record.deaths))
            return None
        try:
            path = self._library.original(record, Path(self._scratch.name, record.id))
        except NotFoundError as error:
            self._fail_for_now(record, str(error))
            intake.refresh(self._library, record)
            return None
        except OSError as error:
            self._check_room()
            self._fail_for_now(record, f"The worker has no room for it ({error.strerror}).")
            return None
        if self._is_outdated(record, path):
            self._drop_copy(record.id)
            return None
        settings = self._library.settings
        job = Job(
            path,
            record.name,
            settings.indexer_options(record.lang),
            _pack,
            settings.skip_types,
            unpack_to=Path(self._scratch.name, f"inner-{next(self._job_numbers)}"),
            depth=inner_files.depth_of(self._library, record),
        )
        self._held[job] = _Held(record, stamp_of(path))
        return job

    def _is_outdated(self, record: Record, path: Path) -> bool:
        """Whether its file has changed since the catalog took a copy, and was entered anew."""
        # With a broker this may be another machine, where the same path is another file.
        if self._library.settings.broker_url or not path.is_relative_to(self._scratch.name):
            return False
        intake.refresh(self._library, record)
        return not self._catalog.records([record.id])

    def _fail_for_now(self, record: Record, reason: str) -> None:
        if not self._catalog.names([record.id]):  # it was removed, and its upload with it
            return
        self._fail(record, Failure(State.FAILED, reason, transient=True))
        log.info("failed %s: %s", record.name, reason, extra=_about(record))

    def _check_room(self) -> None:
        """A full disk stops the worker, or else it would fail one file after another."""
        if shutil.disk_usage(self._scratch.name).free < FULL_DISK_BYTES:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(self._library.settings.data))

    def _fail(self, record: Record, failure: Failure) -> None:
        # Any that it has are those of the file that it replaced. A failure may pass, so they stay.
        if failure.state is State.SKIPPED and not record.summary:
            self._catalog.prune_inner(record.id)
        self._catalog.fail(record.id, self._owner, failure)
        self._library.counters.add({FILES_FAILED: failure.state is State.FAILED})

    def _finish(self, record: Record, reading: JobState) -> None:
        """Its inner files come first, so that after a crash it is unpacked again."""
        summary, parts = cast(PackedExtraction, reading.result)
        if error := reading.unpacking_error:
            warning = f"Not all of the files inside it were read. {error}"
            summary = replace(summary, warnings=(*summary.warnings, warning))
        if reading.inner_files:  # it may have moved meanwhile
            record = self._catalog.records([record.id]).get(record.id, record)
        files, is_whole = reading.inner_files, not reading.unpacking_error
        for _ in inner_files.register(self._library, record, summary, files, is_whole):
            self._renew_if_due()
        self._catalog.finish(record.id, self._owner, summary, parts)
        self._library.counters.add({FILES_READ: 1, PAGES_READ: summary.pages})

    def _drop_copy(self, document_id: str) -> None:
        shutil.rmtree(Path(self._scratch.name, document_id), ignore_errors=True)

    def _store(self, reading: JobState) -> None:
        record, stamp = self._held[reading.job]
        seconds = time.monotonic() - reading.started
        about = _about(record) | {"pages": reading.page_count, "seconds": round(seconds, 3)}
        if isinstance(reading.error or reading.unpacking_error, MachineError):
            _drop_unpacked(reading.job)
            self._drop_copy(record.id)
            self._check_room()
            self._fail_for_now(record, str(reading.error or reading.unpacking_error))
        elif stamp_of(reading.job.path) != stamp:
            # What was read may not be the bytes that the id stands for.
            self._catalog.requeue(record.id, record.lang)
        elif reading.error:
            failure = intake.failure_for(reading.error)
            self._fail(record, failure)
            said = failure.state, record.name, seconds, failure.reason
            log.info("%s %s after %.1f s: %s", *said, extra=about)
        else:
            self._finish(record, reading)
            pages = counted(reading.page_count, "page")
            log.info("read %s, %s in %.1f s", record.name, pages, seconds, extra=about)
        del self._held[reading.job]
        _drop_unpacked(reading.job)
        if record.id not in self.held:
            self._drop_copy(record.id)
