"""Lets Tantivy work on some of the index's segments, in a folder where it sees no others.

Its Python binding can neither ask for a merge nor forbid one. What it is shown decides both.
"""

from __future__ import annotations

import shutil
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import tantivy

from store.index.tantivy.schema import SCHEMA
from store.index.tantivy.segments import IndexSegment, SegmentList, slim_down
from store.query.model import RANKED_FIELDS
from store.system.heap import share_one_heap

WRITER_MEMORY_BYTES = 64_000_000
# Tantivy merges segments of like size once there are this many.
_ALIKE_FOR_A_MERGE = 8
_LARGER_THAN_ANY = 2**31


def create_index(folder: Path) -> None:
    """It appears whole."""
    unfinished = folder.with_name("new")
    shutil.rmtree(unfinished, ignore_errors=True)
    unfinished.mkdir(parents=True)
    tantivy.Index(SCHEMA, str(unfinished))
    slim_down(unfinished, RANKED_FIELDS)
    shutil.rmtree(folder, ignore_errors=True)
    unfinished.replace(folder)


def open_index(folder: Path) -> tantivy.Index:
    index = tantivy.Index.open(str(folder))
    index.config_reader(reload_policy="manual")
    return index


@contextmanager
def staged_index(segments: SegmentList, chosen: Sequence[IndexSegment]) -> Iterator[tantivy.Index]:
    """An index of just those segments. There is one at a time, under the write lock."""
    share_one_heap()
    folder = _folder(segments)
    shutil.rmtree(folder, ignore_errors=True)  # what a killed process left
    try:
        folder.mkdir()
        for name in (name for each in chosen for name in each.files):
            _link(segments.folder / name, folder / name)
        segments.write_subset(folder, chosen)
        yield open_index(folder)
    finally:
        shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def staged_writer(
    segments: SegmentList, chosen: Sequence[IndexSegment]
) -> Iterator[tantivy.IndexWriter]:
    """Afterwards, what has become of the chosen waits in `segments` to be published."""
    with staged_index(segments, chosen) as index:
        with _writer(index) as writer:
            yield writer
            writer.commit()
        _take_over(segments, chosen, SegmentList(_folder(segments)))


def merge(segments: SegmentList, chosen: Sequence[IndexSegment]) -> None:
    """Makes them one segment, which has nothing of their deleted entries.

    Tantivy goes through segments by their entries, most first, and counts each as like those
    before it unless far fewer of its entries live. So all are like decoys that are huge and
    wholly deleted. These need no files, as a merge passes over what is empty.
    """
    decoys = [
        IndexSegment(uuid.uuid4().hex, _LARGER_THAN_ANY, deleted=_LARGER_THAN_ANY)
        for _ in range(_ALIKE_FOR_A_MERGE)
    ]
    with staged_index(segments, chosen) as index:
        segments.write_subset(_folder(segments), [*chosen, *decoys])
        with _writer(index) as writer:
            writer.add_document(tantivy.Document())  # never committed; it has merges considered
        made = SegmentList(_folder(segments))
        if [(each.entries, each.deleted) for each in made.all] != [(_live(chosen), 0)]:
            raise OSError("its files could not be merged")  # Tantivy keeps the cause to itself
        _take_over(segments, chosen, made)


@contextmanager
def _writer(index: tantivy.Index) -> Iterator[tantivy.IndexWriter]:
    # One thread keeps a document's units together and in order.
    writer = index.writer(WRITER_MEMORY_BYTES, num_threads=1)
    try:
        yield writer
    finally:
        writer.wait_merging_threads()


def _take_over(segments: SegmentList, chosen: Sequence[IndexSegment], made: SegmentList) -> None:
    linked = {name for each in chosen for name in each.files}
    for name in {name for each in made.all for name in each.files} - linked:
        (made.folder / name).replace(segments.folder / name)
    segments.exchange(chosen, made.all)
    segments.opstamp = made.opstamp


def _live(chosen: Sequence[IndexSegment]) -> int:
    return sum(each.live for each in chosen)


def _folder(segments: SegmentList) -> Path:
    return segments.folder.with_name("workshop")  # a stored name: what a kill left there is found


def _link(source: Path, target: Path) -> None:
    try:
        target.hardlink_to(source)
    except OSError:  # some file systems have no links
        shutil.copyfile(source, target)
