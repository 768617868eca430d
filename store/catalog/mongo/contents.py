"""What is too large for a document's row: its original in GridFS, and its extraction in pieces.

Each is written first, under a number of its own, and counts only once the row points at it.
"""

from __future__ import annotations

import hashlib
import os
import shutil
import tempfile
from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from gridfs import GridFSBucket, NoFile

from store.catalog.ids import is_salted
from store.catalog.mongo.database import MongoCatalogPart, Row, with_retry
from store.catalog.mongo.rows import EXISTS, REMOVED
from store.settings import MEGABYTE

# Half of the 16 MB that a row may have.
PIECE_BYTES = 8 * MEGABYTE


class MongoContents(MongoCatalogPart):
    @with_retry
    def parts(self, document_id: str, names: Iterable[str] | None = None) -> dict[str, bytes]:
        only = {} if names is None else {"name": {"$in": list(names)}}
        while reading := self._pointer(document_id, "reading"):
            pieces = defaultdict(list)
            rows = self._db.raw.parts.find({"document": document_id, "reading": reading} | only)
            for row in sorted(rows, key=lambda row: row["piece"]):
                pieces[row["name"]].append(row["data"])
            if reading == self._pointer(document_id, "reading"):  # else some may have been gone
                return {name: b"".join(each) for name, each in pieces.items()}
        return {}

    @with_retry
    def kept(self, document_id: str, folder: Path) -> Path | None:
        path = folder / "original"
        with suppress(FileNotFoundError):
            os.utime(path)  # a cache drops what was used longest ago
            return path
        if not (number := self._pointer(document_id, "original")):
            return None
        folder.mkdir(parents=True, exist_ok=True)
        descriptor, unfinished = tempfile.mkstemp(dir=folder)
        try:
            with os.fdopen(descriptor, "wb") as out:
                shutil.copyfileobj(self._bucket.open_download_stream(number), out, MEGABYTE)
            return Path(unfinished).replace(path)
        except NoFile:
            return None
        finally:
            Path(unfinished).unlink(missing_ok=True)

    @property
    def _bucket(self) -> GridFSBucket:
        return GridFSBucket(self._db.raw, "originals", write_concern=self._documents.write_concern)

    def _pointer(self, document_id: str, field: str) -> int | None:
        row = self._documents.find_one({"_id": document_id} | EXISTS, [field])
        return row.get(field) if row else None

    def _store_original(self, document_id: str, source: Path) -> int | None:
        """None if the file no longer has the document's bytes."""
        number, digest, is_whole = self._db.next_number(), hashlib.sha256(), False
        with (
            self._bucket.open_upload_stream_with_id(number, document_id) as out,
            suppress(OSError),
            source.open("rb") as file,
        ):
            while block := file.read(MEGABYTE):
                digest.update(block)
                out.write(block)
            # A user's upload waits in our own folder, where nobody changes it.
            is_whole = digest.hexdigest() == document_id or is_salted(document_id)
        if is_whole:
            return number
        self._drop_original(number)
        return None

    def _drop_original(self, number: int) -> None:
        with suppress(NoFile):
            self._bucket.delete(number)

    def _store_parts(self, document_id: str, reading: int, parts: Mapping[str, bytes]) -> None:
        self._db.durable("parts").insert_many(
            {
                "document": document_id,
                "reading": reading,
                "name": name,
                "piece": start // PIECE_BYTES,
                "data": data[start : start + PIECE_BYTES],
            }
            for name, data in parts.items()
            for start in range(0, len(data) or 1, PIECE_BYTES)
        )

    def _drop_parts(self, document_id: str, readings: int | Row) -> None:
        self._db.raw.parts.delete_many({"document": document_id, "reading": readings})

    def _purge(self, document_id: str) -> None:
        """Drops what a removed document had, sparing what it gets if it is added again."""
        later = self._db.next_number()
        if row := self._documents.find_one({"_id": document_id, "state": REMOVED}):
            self._drop_parts(document_id, {"$lt": later})
            if row.get("original"):
                self._drop_original(row["original"])
