"""A catalog and its index, kept in step."""

from __future__ import annotations

import hashlib
import logging
import os
import shutil
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import IO

from indexer.errors import UnknownFormatError
from indexer.model.document import Document
from indexer.readers.registry import FILE_TYPES
from store import backends
from store.catalog import extractions
from store.catalog.base import VECTORS
from store.catalog.edits import Edits
from store.catalog.extractions import HEAD, Contents, Excerpt
from store.catalog.folders import Copies
from store.catalog.ids import placeholder_id, salted_id
from store.catalog.records import (
    Failure,
    Location,
    OutboxItem,
    Record,
    RecordFilter,
    Stamp,
    State,
    Summary,
)
from store.categories.guessing import guess_some
from store.categories.model_store import Classifier, ModelStore
from store.counters import FILES_FAILED, Counters
from store.display import counted
from store.errors import DamagedError, NewerFormatError, NotFoundError, StoreError, TooLargeError
from store.index.base import IndexView, IndexWriter
from store.index.chunks import Chunk
from store.index.entries import entries
from store.index.erasure import PendingErasure
from store.index.identity import IndexIdentity
from store.settings import MEGABYTE, Settings
from store.system.retry import RetryPolicy, ServiceDownError
from store.system.scratch import Scratch
from store.vectors import DocumentVectors, chunks_digest

log = logging.getLogger(__name__)

# One commit covers at most this much work, so that others get the write lock in between.
BATCH_SECONDS = 2.0
BATCH_DOCUMENTS = 500
# A request waits this long to see its own change in the index, and then leaves it to a worker.
OWN_CHANGE_SECONDS = 10.0
NO_SUCH_DOCUMENT = "There is no such document. It may have been removed."


class Library:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.retry_policy = RetryPolicy()
        self.catalog = backends.open_catalog(settings, self.retry_policy)
        self.index = backends.open_index(settings, self.catalog)
        self.index_identity = IndexIdentity(
            self.catalog, self.index, backends.index_place(settings)
        )
        self.models = ModelStore(self.catalog)
        self.counters = Counters(self.catalog)

    @staticmethod
    def open(settings: Settings) -> Library:
        """Reaches for no server: one that is down is reported when it is needed."""
        return Library(settings)

    def view(self, after: str | None = None) -> IndexView:
        self.index_identity.ensure()
        return self.index.view(after)

    def close(self) -> None:
        self.catalog.close()

    def may_change(self, record: Record) -> bool:
        return True

    def for_changing(self, record: Record) -> Library:
        """The whole library, for work on a document that may be changed through this one."""
        return self

    def require_full_access(self) -> None:
        """Raises ForbiddenError in a library that is scoped to one user's folders."""

    def pending_erasure(self) -> PendingErasure | None:
        return self.index.pending_erasure()

    def record(self, document_id: str) -> Record:
        if record := self.catalog.records([document_id]).get(document_id):
            return record
        raise NotFoundError(NO_SUCH_DOCUMENT)

    def all_records(
        self, *states: State, labelled: bool = False, parent: str | None = None
    ) -> Iterator[Record]:
        wanted = RecordFilter(states, limit=BATCH_DOCUMENTS, labelled=labelled, parent=parent)
        while records := self.catalog.listing(wanted):
            yield from records
            wanted = replace(wanted, before=records[-1].number)

    def document(self, document_id: str) -> Document:
        parts = self._parts(document_id, None)
        parts.pop(VECTORS, None)
        return extractions.unpack(parts).document

    def vectors(self, document_id: str, chunks: Sequence[Chunk]) -> DocumentVectors | None:
        """Those of these chunks, if they have been computed."""
        if not (packed := self.catalog.parts(document_id, [VECTORS]).get(VECTORS)):
            return None
        found = DocumentVectors.unpack(packed)
        if found and (found.digest, len(found.vectors)) == (chunks_digest(chunks), len(chunks)):
            return found
        self.catalog.set_vectors(document_id, "", None)  # so that they are computed again
        return None

    def excerpt(self, document_id: str, pages: Iterable[int]) -> Excerpt:
        """Has at least what starts on those pages."""
        names = {HEAD, *map(extractions.part_name, pages)}
        return extractions.unpack(self._parts(document_id, names))

    def contents(self, document_id: str) -> Contents:
        return extractions.unpack_contents(self._parts(document_id, [HEAD])[HEAD])

    def original(self, record: Record, scratch: Path | None = None) -> Path:
        """A file with the document's bytes. A fetched one goes in the cache by default."""
        for location in record.locations:
            path = location.path
            stamp = stamp_of(path) if path else None
            if path and stamp and (stamp == location.stamp or file_id(path) == record.id):
                return path
        if kept := self.catalog.kept(record.id, scratch or self.pictures_folder(record.id)):
            return kept
        if record.parent:
            raise NotFoundError(
                f"{record.name} is not to be had apart from {record.parent.name}. "
                "Open that, or run `pagehound retry` on it."
            )
        raise NotFoundError(
            f"{record.name} was moved, changed or deleted after it was added. "
            "Put it back, or index it from its new place."
        )

    def upload(self, stream: IO[bytes], name: str, folder: str = "") -> Record:
        """Keeps the bytes and queues them. The same bytes again are the same document."""
        return self.record(self.keep_upload(stream, name, folder))

    def keep_upload(self, stream: IO[bytes], name: str, folder: str, apart: bool = False) -> str:
        """Gives its id. `apart` keeps it from being one document with a copy in another folder."""
        with self.scratch() as scratch:
            file = Path(scratch) / "upload"
            digest = self._receive(stream, file)
            document_id = salted_id(digest, folder) if apart else digest
            location = Location(name, folder, Stamp(file.stat().st_size, time.time_ns()))
            self.catalog.add(document_id, location, source=file)
        return document_id

    def scratch(self) -> Scratch:
        """In the data folder, as the system's own may be too small for an original."""
        return Scratch(self.settings.data)

    def label(self, document_id: str, labels: Mapping[str, str | None]) -> None:
        self.catalog.label(document_id, labels)
        self._show_own_change(document_id)

    def edit(self, document_id: str, change: Callable[[Edits], Edits]) -> None:
        if self.catalog.edit(document_id, change):
            self._show_own_change(document_id)

    def remove(self, document_id: str) -> None:
        """Leaves a long erasure to a worker. Never touches a file in the user's folders."""
        self.remove_from_catalog([document_id])
        self._show_own_change(document_id)
        if (remains := self.index.pending_erasure()) and remains.is_quick:
            self.index.erase(OWN_CHANGE_SECONDS)

    def remove_path(self, location: Location) -> None:
        """Takes one file out, and remembers it as removed. Its document's other copies stay."""
        stand_in = placeholder_id(location.path or Path())
        self.catalog.add(stand_in, location, Failure(State.SKIPPED, "It was removed."))
        self.catalog.remove(stand_in)

    def remove_from_catalog(self, document_ids: Iterable[str]) -> None:
        """Removes them from the catalog and the cache, and leaves the index to the next flush."""
        for document_id in document_ids:
            self.catalog.remove(document_id)
            self.drop_pictures(document_id)
        self.catalog.scrub()

    def erase_if_due(self, seconds: float | None) -> None:
        if (remains := self.index.pending_erasure()) and remains.is_due:
            self.index.erase(seconds)

    def pictures_folder(self, document_id: str = "") -> Path:
        return self.settings.data / "cache" / document_id

    def drop_pictures(self, document_id: str) -> None:
        shutil.rmtree(self.pictures_folder(document_id), ignore_errors=True)

    def flush(self, seconds: float | None = None, document_id: str | None = None) -> int:
        """Writes one batch of the outbox to the index, if its lock is free within `seconds`."""
        if not self.index_identity.repair(seconds):
            return 0
        guessed = int(not document_id and guess_some(self, seconds, BATCH_SECONDS))
        if not (self.catalog.outbox(1, document_id) or self.index.is_rebuilding()):
            return guessed
        with self.index.writing(seconds) as writer:
            if not writer:
                return 0
            units, done = self._write_batch(writer, document_id)
            writer.commit()
            for record in self.catalog.records(writer.refused()).values():
                reason = writer.refused()[record.id]
                log.info("failed %s: %s", record.name, reason)
                self.catalog.discard(record.id, Failure(State.FAILED, reason))
                self.counters.add({FILES_FAILED: 1})
            if not all(units.values()):  # as after a removal, which is pending until then
                self.catalog.scrub()
            self.catalog.clear_outbox(units)  # under the lock, or they are written twice
        return done or guessed

    def flush_all(self, seconds: float | None = None) -> None:
        """Empties the outbox, and then erases what is left of removed documents."""
        self.index_identity.ensure()
        while self.flush(seconds):
            pass
        if seconds is None and self.index_identity.changed_meanwhile():
            self.flush_all()
        while self.index.pending_erasure() and self.index.erase(seconds):
            pass

    # Released under these names.
    settle = flush
    settle_all = flush_all
    take_out = remove_from_catalog

    @property
    def patience(self) -> RetryPolicy:
        return self.retry_policy

    @property
    def pairing(self) -> IndexIdentity:
        return self.index_identity

    def _show_own_change(self, document_id: str) -> None:
        with suppress(ServiceDownError):  # the change is made, and the index gets it later
            self.flush(OWN_CHANGE_SECONDS, document_id)

    def _write_batch(
        self, writer: IndexWriter, document_id: str | None
    ) -> tuple[dict[OutboxItem, int], int]:
        """The units of each that it wrote, and how many are done, by it or by another writer."""
        items = self.catalog.outbox(BATCH_DOCUMENTS, document_id)
        if not self.index_identity.matches():  # asked second, or they may be another index's
            return {}, 0
        units, done, are_last = {}, 0, document_id is None and len(items) < BATCH_DOCUMENTS
        classifier = Classifier(self.models)  # second too: a newer model marks them pending again
        deadline = time.monotonic() + BATCH_SECONDS
        for item in writer.share(items, are_last):
            if self.catalog.outbox(1, item.document_id):
                units[item] = self._write(writer, item.document_id, classifier)
            done += 1
            if time.monotonic() > deadline:
                break
        if are_last and done == len(items):
            writer.finish_rebuild()
        return units, done

    def _write(self, writer: IndexWriter, document_id: str, classifier: Classifier) -> int:
        try:
            started = time.monotonic()
            record, document = self.record(document_id), self.document(document_id)
            if record.summary and record.summary.facts is None:
                record = self._with_facts(record, record.summary, document)
            if (guess := classifier.guess(record, document)) != record.guess:
                self.catalog.set_guess(document_id, guess)
                record = replace(record, guess=guess)
            vectors = partial(self.vectors, document_id)
            its_entries = entries(
                record, document, vectors, Copies(self.catalog.records).of(record)
            )
            del document  # so that a long one's memory is free once it is cut into units
            units = writer.replace(document_id, its_entries)
            seconds = time.monotonic() - started
            log.info("indexed %s, %s in %.2f s", record.name, counted(units, "unit"), seconds)
            return units
        except NotFoundError:
            self.drop_pictures(document_id)
        except DamagedError as error:
            self.catalog.discard(document_id, Failure(State.FAILED, str(error), transient=True))
        except UnknownFormatError as error:  # a later pagehound's, and not ours to discard
            raise NewerFormatError(str(error)) from error
        except StoreError:
            raise
        except Exception as error:  # one document must not keep all the others out of the index
            log.exception("Fault while indexing %s", document_id)
            reason = f"What was read cannot be indexed ({error!r}). Retry it, or report this."
            self.catalog.discard(document_id, Failure(State.FAILED, reason))
            self.counters.add({FILES_FAILED: 1})
        return writer.replace(document_id, ())

    def _with_facts(self, record: Record, summary: Summary, document: Document) -> Record:
        """For an extraction from before facts, which itself stays as it was stored."""
        from indexer.facts.finder import with_facts

        file_type = FILE_TYPES.get(document.file_type)
        is_laid_out = not (file_type and file_type.structured)
        read = with_facts(document, is_laid_out=is_laid_out, order=self.settings.date_order)
        summary = replace(extractions.summarised(read), warnings=summary.warnings)
        self.catalog.complete_summary(record.id, summary)
        return replace(record, summary=summary)

    def _parts(self, document_id: str, names: Iterable[str] | None) -> dict[str, bytes]:
        if HEAD in (parts := self.catalog.parts(document_id, names)):
            return parts
        record = self.record(document_id)
        why = record.failure.reason if record.failure else "Try again in a moment."
        raise NotFoundError(f"{record.name} has not been read. {why}")

    def _receive(self, stream: IO[bytes], file: Path) -> str:
        digest, most = hashlib.sha256(), self.settings.max_file_mb
        with file.open("wb") as out:
            while block := stream.read(MEGABYTE):
                digest.update(block)
                out.write(block)
                if out.tell() > most * MEGABYTE:
                    raise TooLargeError.of_upload(most)
            out.flush()
            os.fsync(out.fileno())
        return digest.hexdigest()


def stamp_of(path: Path) -> Stamp | None:
    try:
        return Stamp.of(path.stat())
    except OSError:
        return None


def file_id(path: Path) -> str | None:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None
