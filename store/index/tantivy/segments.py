"""The segments that make up the embedded index, and how a new set of them takes over.

Only the holder of the write lock changes them. A file that `meta.json` does not name is unused.
This is the one module that reads and writes that file, whose format is Tantivy's own.
`tests/store/test_tantivy_internals.py` fails when it changes.
"""

from __future__ import annotations

import hashlib
import json
import os
import re
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from store.system.locks import file_lock

META = "meta.json"
# Tantivy holds this from reading `meta.json` until it has opened the files named there.
_OPENING_LOCK = ".tantivy-meta.lock"
_PARTS = ("idx", "pos", "term", "store", "fast", "fieldnorm")
# An empty file beside a segment that still has the text of a removed document.
_MARK = ".erase"
# Units are compressed in blocks. A sentence is in its neighbours and its chunk too, so larger ones
# are smaller on disk, but each hit unpacks one.
STORED_BLOCK_BYTES = 32_768
_OF_A_SEGMENT = re.compile(r"[0-9a-f]{32}\..+")


class IndexSegment(NamedTuple):
    """Its entries never change. One that is deleted is only listed in a file beside them."""

    id: str
    entries: int
    deleted: int = 0
    deleted_at: int = 0  # the index's opstamp, which is in that file's name

    @staticmethod
    def from_json(about: dict[str, Any]) -> IndexSegment:
        deletes = about["deletes"] or {"num_deleted_docs": 0, "opstamp": 0}
        name = about["segment_id"].replace("-", "")
        return IndexSegment(name, about["max_doc"], deletes["num_deleted_docs"], deletes["opstamp"])

    def to_json(self) -> dict[str, Any]:
        deletes = {"num_deleted_docs": self.deleted, "opstamp": self.deleted_at}
        return {
            "segment_id": self.id,
            "max_doc": self.entries,
            "deletes": deletes if self.deleted else None,
        }

    @property
    def live(self) -> int:
        return self.entries - self.deleted

    @property
    def files(self) -> list[str]:
        parts = [*_PARTS, f"{self.deleted_at}.del"] if self.deleted else _PARTS
        return [f"{self.id}.{part}" for part in parts]


class SegmentList:
    """As `meta.json` lists them, with the changes that wait for `publish`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._meta = json.loads((folder / META).read_bytes())
        try:
            self.all = [IndexSegment.from_json(each) for each in self._meta["segments"]]
            self.opstamp: int = self._meta["opstamp"]  # Tantivy's count of changes
        except (LookupError, TypeError) as error:
            raise ValueError(f"{META} is damaged") from error

    @property
    def field_names(self) -> set[str]:
        return {each["name"] for each in self._meta["schema"]}

    def meta_of(self, segments: Iterable[IndexSegment]) -> bytes:
        listed = {"segments": [each.to_json() for each in segments], "opstamp": self.opstamp}
        return json.dumps(self._meta | listed).encode()

    def write_subset(self, folder: Path, segments: Iterable[IndexSegment]) -> None:
        """Makes that folder an index of just those segments."""
        (folder / META).write_bytes(self.meta_of(segments))

    def exchange(self, old: Sequence[IndexSegment], new: Sequence[IndexSegment]) -> None:
        kept = [each for each in self.all if each not in old]
        self.all = sorted([*kept, *new], key=lambda each: -each.entries)  # as Tantivy keeps them

    def mark(self, segment: IndexSegment) -> None:
        with suppress(FileExistsError):
            (self.folder / f"{segment.id}{_MARK}").touch(exist_ok=False)

    def marked(self) -> list[IndexSegment]:
        ids = marks(self.folder)
        return [each for each in self.all if each.id in ids]

    def publish(self) -> None:
        """Searches see all of the changes or none, also after a power cut."""
        unfinished = (self.folder / META).with_suffix(".new")
        unfinished.write_bytes(self.meta_of(self.all))
        _sync(unfinished)
        _sync(self.folder)
        unfinished.replace(self.folder / META)
        _sync(self.folder)
        self._sweep()

    def _sweep(self) -> None:
        """A mark goes last, so that a kill cannot leave its segment's files behind unnoticed."""
        used = {name for each in self.all for name in (*each.files, f"{each.id}{_MARK}")}
        files = [each for each in self.folder.iterdir() if _OF_A_SEGMENT.fullmatch(each.name)]
        with file_lock(self.folder / _OPENING_LOCK):
            for file in sorted(files, key=lambda each: each.suffix == _MARK):
                if file.name not in used:
                    file.unlink()


def slim_down(folder: Path, ranked_fields: Collection[str]) -> None:
    """Gives an empty index what the binding has no arguments for.

    An entry otherwise takes a byte for the length of each text field, which only ranking needs.
    """
    meta = json.loads((folder / META).read_bytes())
    meta["index_settings"]["docstore_blocksize"] = STORED_BLOCK_BYTES
    for field in meta["schema"]:
        if field["type"] == "text" and field["name"] not in ranked_fields:
            field["options"]["indexing"]["fieldnorms"] = False
    (folder / META).write_text(json.dumps(meta))
    _sync(folder / META)


def has_index(folder: Path) -> bool:
    return (folder / META).exists()


def commit_id(folder: Path) -> str:
    """Every commit rewrites `meta.json`, so its digest names that commit in any process."""
    return hashlib.blake2b((folder / META).read_bytes(), digest_size=6).hexdigest()


def committed_at(folder: Path) -> float:
    return (folder / META).stat().st_mtime


def marks(folder: Path) -> dict[str, float]:
    """When each marked segment was first marked. It needs no lock."""
    times = {}
    for file in folder.glob(f"*{_MARK}"):
        with suppress(FileNotFoundError):
            times[file.stem] = file.stat().st_mtime
    return times


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
