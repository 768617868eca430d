"""A catalog and its index, kept in step."""

from __future__ import annotations

import hashlib
import logging
import os
import shutil
import tempfile
import time
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import IO

from indexer.document import Document
from store import extractions
from store.catalog.base import Catalog
from store.catalog.records import Debt, Listing, Location, Record, Refusal, Stamp, State
from store.errors import NotFoundError, StoreError, TooLargeError, UnavailableError
from store.extractions import HEAD, Contents, Excerpt
from store.index.base import Index, Writer
from store.index.entries import entries
from store.settings import MEGABYTE, Settings

log = logging.getLogger(__name__)

# One commit covers at most this much work, so that others get the write lock in between.
BATCH_SECONDS = 2.0
BATCH_DOCUMENTS = 500
# A request waits this long to see its own change in the index, and then leaves it to a worker.
OWN_CHANGE_SECONDS = 10.0


class Library:
    def __init__(self, settings: Settings, catalog: Catalog, index: Index) -> None:
        self.settings = settings
        self.catalog = catalog
        self.index = index

    @staticmethod
    def open(settings: Settings) -> Library:
        from store.catalog.sqlite import SqliteCatalog
        from store.index.tantivy_index import TantivyIndex

        try:
            settings.data.mkdir(mode=0o700, parents=True, exist_ok=True)
            catalog = SqliteCatalog(settings.data)
        except OSError as error:
            raise UnavailableError(
                f"The data folder {settings.data} cannot be used ({error.strerror}). "
                "Set PAGEHOUND_DATA to a folder that you may write to."
            ) from error
        index = TantivyIndex(settings.data, before_creating=catalog.owe_everything)
        index.view()  # so that a missing index is owed before anyone asks what is
        return Library(settings, catalog, index)

    def close(self) -> None:
        self.catalog.close()

    def record(self, document_id: str) -> Record:
        if record := self.catalog.records([document_id]).get(document_id):
            return record
        raise NotFoundError("There is no such document. It may have been removed.")

    def all_records(self, *states: State) -> Iterator[Record]:
        wanted = Listing(states, limit=BATCH_DOCUMENTS)
        while records := self.catalog.listing(wanted):
            yield from records
            wanted = replace(wanted, before=records[-1].number)

    def document(self, document_id: str) -> Document:
        return extractions.unpack(self._parts(document_id, None)).document

    def excerpt(self, document_id: str, pages: Iterable[int]) -> Excerpt:
        """Has at least what starts on those pages."""
        names = {HEAD, *map(extractions.part_name, pages)}
        return extractions.unpack(self._parts(document_id, names))

    def contents(self, document_id: str) -> Contents:
        return extractions.unpack_contents(self._parts(document_id, [HEAD])[HEAD])

    def original(self, record: Record) -> Path:
        """A file that still has the document's bytes."""
        for location in record.locations:
            path = location.path or self.catalog.upload_path(record.id)
            if (stamp := stamp_of(path)) and (
                location.path is None or stamp == location.stamp or file_id(path) == record.id
            ):
                return path
        raise NotFoundError(
            f"{record.name} was moved, changed or deleted after it was added. "
            "Put it back, or index it from its new place."
        )

    def upload(self, stream: IO[bytes], name: str, folder: str = "") -> Record:
        """Keeps the bytes and queues them. The same bytes again are the same document."""
        incoming = self.settings.data / "incoming"
        incoming.mkdir(exist_ok=True)
        with tempfile.TemporaryDirectory(dir=incoming) as scratch:
            file = Path(scratch) / "upload"
            document_id = self._receive(stream, file)
            location = Location(name, folder, Stamp(file.stat().st_size, time.time_ns()))
            self.catalog.keep_upload(document_id, file)
        self.catalog.add(document_id, location)
        return self.record(document_id)

    def label(self, document_id: str, labels: Mapping[str, str | None]) -> None:
        self.catalog.label(document_id, labels)
        self.settle(OWN_CHANGE_SECONDS, document_id)

    def remove(self, document_id: str) -> None:
        """Never touches a file in the user's folders."""
        self.catalog.remove(document_id)
        self._drop_pictures(document_id)
        self.settle(OWN_CHANGE_SECONDS, document_id)

    def pictures_folder(self, document_id: str = "") -> Path:
        return self.settings.data / "cache" / document_id

    def settle(self, seconds: float | None = None, document_id: str | None = None) -> int:
        """Pays one batch of the index's debts, if its lock is free within `seconds`."""
        if not self.catalog.debts(1, document_id):
            return 0
        units: dict[Debt, int] = {}
        with self.index.writing(seconds) as writer:
            if writer is None:
                return 0
            deadline = time.monotonic() + BATCH_SECONDS
            for debt in self.catalog.debts(BATCH_DOCUMENTS, document_id):
                units[debt] = self._write(writer, debt.document_id)
                if time.monotonic() > deadline:
                    break
        self.catalog.clear_debts(units)
        return len(units)

    def settle_all(self, seconds: float | None = None) -> None:
        while self.settle(seconds):
            pass

    def _write(self, writer: Writer, document_id: str) -> int:
        try:
            record, document = self.record(document_id), self.document(document_id)
            return writer.replace(document_id, entries(record, document))
        except NotFoundError:
            self._drop_pictures(document_id)
        except StoreError:
            raise
        except Exception as error:  # one document must not keep all the others out of the index
            log.exception("Fault while indexing %s", document_id)
            reason = f"What was read cannot be indexed ({error!r}). Retry it, or report this."
            self.catalog.discard(document_id, Refusal(State.FAILED, reason))
        return writer.replace(document_id, ())

    def _parts(self, document_id: str, names: Iterable[str] | None) -> dict[str, bytes]:
        if parts := self.catalog.parts(document_id, names):
            return parts
        record = self.record(document_id)
        why = record.refusal.reason if record.refusal else "Try again in a moment."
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

    def _drop_pictures(self, document_id: str) -> None:
        shutil.rmtree(self.pictures_folder(document_id), ignore_errors=True)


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
