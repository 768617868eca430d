"""One batch of changes to the embedded index, and the merges that keep its segments in shape.

Erasing a document means writing again the segments that it was in. They are kept from growing
with the library, which bounds that time, and the memory that a merge takes.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack
from itertools import islice
from pathlib import Path

import tantivy

from store.catalog.records import OutboxItem
from store.index.entries import IndexEntry
from store.index.tantivy.formats import drop_former, former_index
from store.index.tantivy.merge import merge, staged_index, staged_writer
from store.index.tantivy.schema import to_documents
from store.index.tantivy.segments import IndexSegment, SegmentList
from store.index.tantivy.vector_file import VectorFile, VectorRow
from store.query.model import Field, Sort

ENTRIES_AT_ONCE = 100
# Tantivy is shown segments with fewer live entries than this, and merges them as it sees fit.
SMALL_ENTRIES = 30_000
# The others are merged until they have this many, and so never twice as many. Smaller segments
# would be erased sooner, but each one adds to the time of every search.
FULL_ENTRIES = 500_000


class TantivyWriter:
    def __init__(
        self,
        segments: SegmentList,
        generation: Path,
        explained: Callable[[], AbstractContextManager[None]],
    ) -> None:
        self._segments = segments
        self._generation = generation
        self._explained = explained
        self._open = ExitStack()
        self._writer: tantivy.IndexWriter | None = None
        self._large: list[IndexSegment] = []
        self._replaced: set[str] = set()
        self._removed: set[str] = set()
        self._vector_file = VectorFile(segments.folder)
        self._vectors: dict[str, list[VectorRow]] = {}

    def __enter__(self) -> TantivyWriter:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: object
    ) -> None:
        if not error:
            self.commit()
        with self._explained():
            self._open.__exit__(kind, error, None)  # after an error, this commits nothing

    def share(self, items: Sequence[OutboxItem], are_last: bool) -> Iterator[OutboxItem]:
        return iter(items)

    def start_rebuild(self, generation: str) -> None:
        assert not self._writer, "It comes before any other change."
        with self._explained():
            self._segments.exchange(self._segments.all, [])
            self._segments.publish()
            self._vector_file.clear()
            unfinished = self._generation.with_suffix(".new")
            unfinished.write_text(generation)
            unfinished.replace(self._generation)

    def finish_rebuild(self) -> None:
        if former_index(data := self._segments.folder.parents[1]):
            self.commit()
            drop_former(data)

    def refused(self) -> dict[str, str]:
        return {}

    def replace(self, document_id: str, entries: Iterable[IndexEntry]) -> int:
        with self._explained():
            writer = self._writer or self._begin()
            writer.delete_documents_by_term(Field.DOCUMENT, document_id)
        self._replaced.add(document_id)
        self._removed.add(document_id)
        vectors = self._vectors[document_id] = []
        count = 0
        entries = iter(entries)
        while batch := list(islice(entries, ENTRIES_AT_ONCE)):
            self._removed.discard(document_id)
            documents = list(to_documents(batch))
            with self._explained():
                for document in documents:
                    writer.add_document(document)
            vectors += [
                VectorRow(each.sort_keys[Sort.PLACE], str(each.own[Field.CHUNK][0]), each.vector)
                for each in batch
                if each.vector
            ]
            count += sum(entry.is_passage for entry in batch)
        return count

    def commit(self) -> None:
        if self._writer:
            self._writer = None
            with self._explained():
                self._open.close()
                self._vector_file.replace(self._vectors)
                self._vectors.clear()
                self._publish()

    def _publish(self) -> None:
        segments = self._segments
        for segment, ids in _holders(segments, self._large, self._replaced):
            with staged_writer(segments, [segment]) as writer:
                for document_id in ids:
                    writer.delete_documents_by_term(Field.DOCUMENT, document_id)
        with_deleted = [each for each in segments.all if each.deleted]
        for segment, _ in _holders(segments, with_deleted, self._removed):
            segments.mark(segment)
        segments.publish()
        _fill_up(segments)

    def _begin(self) -> tantivy.IndexWriter:
        self._large = [each for each in self._segments.all if each.live >= SMALL_ENTRIES]
        small = [each for each in self._segments.all if each.live < SMALL_ENTRIES]
        self._writer = self._open.enter_context(staged_writer(self._segments, small))
        return self._writer


def erase_some(segments: SegmentList) -> None:
    if marked := segments.marked():
        merge(segments, _one_full(marked))
    segments.publish()


def _fill_up(segments: SegmentList) -> None:
    """Also takes a segment that was full, once half of it is deleted."""
    unfilled = [each for each in segments.all if SMALL_ENTRIES <= each.live < FULL_ENTRIES / 2]
    if sum(each.entries for each in unfilled) >= FULL_ENTRIES:
        merge(segments, _one_full(unfilled))
        segments.publish()


def _one_full(largest_first: Sequence[IndexSegment]) -> list[IndexSegment]:
    chosen: list[IndexSegment] = []
    for segment in largest_first:
        if sum(each.entries for each in chosen) < FULL_ENTRIES:
            chosen.append(segment)
    return chosen


def _holders(
    segments: SegmentList, among: Sequence[IndexSegment], ids: set[str]
) -> Iterator[tuple[IndexSegment, set[str]]]:
    """Those with entries of these documents, even deleted ones. Tantivy only counts over all."""
    if not (among and ids):
        return
    with staged_index(segments, among) as index:
        searcher = index.searcher()
        held = {each for each in ids if searcher.doc_freq(Field.DOCUMENT, each)}
    if len(among) > 1:
        yield from _holders(segments, among[::2], held)
        yield from _holders(segments, among[1::2], held)
    elif held:
        yield among[0], held
