"""What an engine is given for each unit: tokens, keywords, sort keys and the unit itself."""

from __future__ import annotations

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from functools import lru_cache, partial
from itertools import islice, starmap
from typing import NamedTuple

from indexer.model.document import Document, Passage, Role
from indexer.text.quantities import has_decimal_comma
from store.catalog.folders import Copy
from store.catalog.records import Record
from store.categories.assignment import CategoryAssignment
from store.fields import EntryContext, FieldValues, document_values, entry_values
from store.index.access import access_values, copy_entries
from store.index.chunks import Chunk, chunks, title_text
from store.index.drafts import UnitDraft, drafts
from store.index.unit import NOTE_ROLE, Details, Unit, encode
from store.query.analyzer import Streams, bag_of_words, streams
from store.query.conditions import cell_tokens
from store.query.model import (
    AROUND,
    CONTEXT,
    OWN,
    PASSAGE_KINDS,
    Field,
    Kind,
    Scope,
    Sort,
)
from store.signatures.places import kept_rules
from store.vectors import DocumentVectors, Vector

# Raised whenever the same Document would give other entries. The index is then built anew.
INDEX_FORMAT = 4

# Each multiplies a unit's score. Furniture's is so small that it ranks after everything else.
HEADING_WEIGHT = 1.3
CAPTION_WEIGHT = 1.25
FURNITURE_WEIGHT = 0.0105
# Earlier mail in a reply comes after the mail that first said it, however the two are worded.
QUOTED_WEIGHT = 0.2
_ROLE_WEIGHTS: dict[str | None, float] = {
    Role.TITLE: HEADING_WEIGHT,
    Role.HEADING: HEADING_WEIGHT,
    Role.CAPTION: CAPTION_WEIGHT,
    Role.FURNITURE: FURNITURE_WEIGHT,
    Role.QUOTED: QUOTED_WEIGHT,
}
_KIND_WEIGHTS = {Kind.FIGURE: CAPTION_WEIGHT, Kind.TABLE: CAPTION_WEIGHT}

# A sort key packs day, document and unit into 63 bits, as both engines sort by one number best.
_UNIT_BITS, _DOCUMENT_BITS, _DAY_BITS = 21, 24, 18
_LAST_DAY = date(2400, 1, 1).toordinal()

# Of a table, enough to tell how it writes its numbers.
SAMPLED_CELLS = 2000
# Enough that the strings' own overhead no longer counts.
UNITS_JOINED_AT_ONCE = 500

Values = dict[str, FieldValues]


class IndexEntry(NamedTuple):
    id: str
    shared: Values  # one object for all of a document's entries
    own: Values
    weight: float
    document_number: int
    sort_keys: dict[Sort, int]  # ascending
    unit: bytes
    vector: Vector | None = None  # only a chunk has one

    @property
    def values(self) -> Values:
        return self.shared | self.own

    @property
    def is_passage(self) -> bool:
        return self.own[Field.KIND][0] in PASSAGE_KINDS


class _AllTokens:
    """Of a whole document. They are joined as they come, since a string for each unit is large."""

    def __init__(self) -> None:
        self._joined: list[Streams] = []
        self._latest: list[Streams] = []

    def add(self, tokens: Streams) -> None:
        self._latest.append(tokens)
        if len(self._latest) == UNITS_JOINED_AT_ONCE:
            self._joined.append(Streams.of_all(self._latest))
            self._latest = []

    def take(self) -> Streams:
        parts, self._joined, self._latest = self._joined + self._latest, [], []
        return Streams.of_all(parts)


def entries(
    record: Record,
    document: Document,
    vectors_of: Callable[[list[Chunk]], DocumentVectors | None] = lambda _: None,
    copies: Sequence[Copy] = (),
) -> Iterator[IndexEntry]:
    """One for each chunk, passage and longer paragraph, the note, and last the document.

    Without `copies`, only those who may read everything find it.
    """
    language, assignment = document.language, CategoryAssignment(record)
    entry = partial(
        _entry, document_values(record) | access_values(copies), record.number, record.day
    )
    all_drafts = drafts(document)
    all_chunks = chunks(all_drafts)
    vectors = vectors_of(all_chunks)
    chunk_entries = _ChunkEntries(record, all_chunks, all_drafts)
    decimal_commas = [
        has_decimal_comma((cell.text for cell in islice(table.cells, SAMPLED_CELLS)), language)
        for table in document.tables
    ]
    everything = _AllTokens()
    paragraphs: dict[int, list[tuple[Unit, Streams]]] = defaultdict(list)
    waiting = deque(all_drafts)  # each is let go as it is done, for a long file's sake
    note_number = len(all_drafts) + 1
    sentence_counts = [len(each.sentences) for each in document.paragraphs]
    rules: Values = {Field.KEPT_RULES: list(kept_rules(record, document.signatures))}
    del all_drafts, all_chunks, document
    for number in range(1, len(waiting) + 1):
        draft = waiting.popleft()
        own, context = _streams(draft.own, language), _context_streams(draft.context, language)
        everything.add(own)
        if draft.context and draft.kind is not Kind.ROW:
            everything.add(context)
        unit = draft.numbered(record.id, number, chunk_entries.number_of(number))
        values = _passage_values(unit, unit.pages, assignment) | _cell_values(unit, decimal_commas)
        yield entry(unit, _tokens(OWN, own) | _tokens(CONTEXT, context) | values)
        for at, chunk, values in chunk_entries.add(unit, own, assignment):
            yield entry(chunk, values, vectors and vectors.of_chunk(at))
        if draft.kind is Kind.SENTENCE and draft.details.role != Role.FURNITURE:
            index = draft.details.index or 0
            paragraphs[index].append((unit, own))
            if len(paragraphs[index]) == sentence_counts[index]:
                yield from starmap(entry, _paragraph(paragraphs.pop(index), assignment))
    if record.edits.note:
        details = Details(role=NOTE_ROLE)
        unit = Unit(
            record.id, note_number, Kind.SENTENCE, 1, Passage(record.edits.note), details=details
        )
        everything.add(own := streams(record.edits.note, language))
        yield entry(
            unit, _tokens(OWN, own) | entry_values(EntryContext(unit, [], assignment.everywhere()))
        )
    words = _tokens(CONTEXT, everything.take())
    yield from starmap(entry, _document(record, copies, words | rules))


def _document(
    record: Record, copies: Sequence[Copy], words: Values
) -> Iterator[tuple[Unit, Values]]:
    def named(names: Iterable[str]) -> Values:
        return _tokens(OWN, _streams((record.title or "", *names), record.language)) | words

    unit = Unit(record.id, 0, Kind.DOCUMENT, 1, Passage())
    values = entry_values(
        EntryContext(unit, [], CategoryAssignment(record).everywhere(), record.summary)
    )
    for names, its_values in copy_entries(copies):
        yield unit, named(names) | values | its_values
        values[Field.ACCESS] = [""]
    yield unit, named(dict.fromkeys(each.name for each in record.locations)) | values


class _ChunkEntries:
    """Gives a chunk's entry after its last unit's, from the tokens that its units gave."""

    def __init__(self, record: Record, chunks: list[Chunk], drafts: list[UnitDraft]) -> None:
        self._record = record
        self._chunks = chunks
        self._of_draft = {each: at for at, chunk in enumerate(chunks) for each in chunk.members}
        self._title = self._bag([streams(title_text(record), record.language)])
        self._open: dict[int, list[tuple[Unit, Streams]]] = defaultdict(list)
        self._page_lengths: Counter[int] = Counter()
        for chunk in chunks:
            self._page_lengths[drafts[chunk.members[0]].page] += len(chunk.context + chunk.text)

    def number_of(self, unit_number: int) -> int | None:
        at = self._of_draft.get(unit_number - 1)
        return None if at is None else self._chunks[at].members[0] + 1

    def add(
        self, unit: Unit, own: Streams, assignment: CategoryAssignment
    ) -> Iterator[tuple[int, Unit, Values]]:
        """Also gives the chunk's index among the document's."""
        if (at := self._of_draft.get(unit.number - 1)) is None:
            return
        chunk, language = self._chunks[at], self._record.language
        self._open[at].append((unit, own))
        if len(self._open[at]) < len(chunk.members):
            return
        members = self._open.pop(at)
        first = members[0][0]
        details = Details(
            section=unit.details.section,
            columns=unit.details.columns,
            caption=chunk.context,
            chunk=first.number,
            page_length=self._page_lengths[first.page],
        )
        whole = Unit(
            self._record.id,
            first.number,
            chunk.kind,
            first.page,
            Passage(chunk.text),
            details=details,
        )
        tokens = [each for member, each in members if member.kind is not Kind.TABLE]
        if chunk.kind is Kind.FIGURE:  # it also has the words inside it, and those that cite it
            tokens = [streams(chunk.text, language)]
        text = self._bag([_context_streams((chunk.context,), language), *tokens])
        pages = sorted({page for member, _ in members for page in member.pages})
        values: Values = {Field.CHUNK_TEXT: text, Field.CHUNK_TITLE: self._title}
        yield at, whole, values | _passage_values(whole, pages, assignment)

    def _bag(self, texts: list[Streams]) -> list[str]:
        return [" ".join(bag_of_words(Streams.of_all(texts), self._record.language))]


def _paragraph(
    sentences: list[tuple[Unit, Streams]], assignment: CategoryAssignment
) -> Iterator[tuple[Unit, Values]]:
    if len(sentences) > 1:
        units = [unit for unit, _ in sentences]
        text = Streams.of_running([own for _, own in sentences])
        pointer = replace(
            units[0], passage=Passage(), details=Details(index=units[0].details.index)
        )
        pages = sorted({page for unit in units for page in unit.pages})
        values = _passage_values(replace(units[0], passage=Passage()), pages, assignment)
        yield pointer, _tokens(AROUND, text) | values


def _entry(
    shared: Values,
    document_number: int,
    day: date,
    unit: Unit,
    values: Values,
    vector: Vector | None = None,
) -> IndexEntry:
    place = place_key(document_number, unit.number)
    place_bits = _DOCUMENT_BITS + _UNIT_BITS
    age = _clamped(_LAST_DAY - day.toordinal(), _DAY_BITS)
    keys = {Sort.PLACE: place, Sort.DATE: age << place_bits | place % (1 << place_bits)}
    kind_weight = 1.0 if unit.is_chunk else _KIND_WEIGHTS.get(unit.kind, 1.0)
    weight = _ROLE_WEIGHTS.get(unit.details.role, kind_weight)
    if Field.ACCESS in values:  # it has that in place of the document's
        shared, values = {}, shared | values
    name = f"{unit.id}-{unit.index_kind}"
    return IndexEntry(name, shared, values, weight, document_number, keys, encode(unit), vector)


def place_key(document_number: int, unit_number: int) -> int:
    return document_number << _UNIT_BITS | _clamped(unit_number, _UNIT_BITS)


def _clamped(number: int, bits: int) -> int:
    return max(0, min(number, (1 << bits) - 1))


def _streams(texts: tuple[str, ...], language: str | None) -> Streams:
    if len(texts) == 1:
        return streams(texts[0], language)
    return Streams.of_all(streams(text, language) for text in texts)


_context_streams = lru_cache(8)(_streams)  # the same for every row of a table


def _tokens(scope: Scope, readings: Streams) -> Values:
    return {field: [tokens] for field, tokens in zip(scope, readings, strict=True) if tokens}


def _passage_values(unit: Unit, pages: list[int], assignment: CategoryAssignment) -> Values:
    return entry_values(EntryContext(unit, pages, assignment.on_pages(pages)))


def _cell_values(unit: Unit, decimal_commas: list[bool]) -> Values:
    if not unit.details.cells or unit.details.index is None:
        return {}
    cells = ((each.header, unit.passage.text[each.start : each.end]) for each in unit.details.cells)
    tokens = " ".join(cell_tokens(cells, decimal_commas[unit.details.index]))
    return {Field.CELL_VALUES: [tokens]} if tokens else {}
