"""What an engine is given for each unit: tokens, keywords, sort keys and the unit itself."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import lru_cache, partial
from itertools import starmap

from indexer.model.document import Document, Passage, Role
from store.catalog.records import Record
from store.categories.assignment import CategoryAssignment
from store.fields import FIELDS, EntryContext, FieldValues
from store.index.drafts import drafts
from store.index.unit import Details, Unit, encode
from store.query.analyzer import Streams, streams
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

# Raised whenever the same Document would give other entries. The index is then built anew.
INDEX_FORMAT = 2

# Each multiplies a unit's score. Furniture's is so small that it ranks after everything else.
HEADING_WEIGHT = 1.3
CAPTION_WEIGHT = 1.25
FURNITURE_WEIGHT = 0.0105
_ROLE_WEIGHTS: dict[str | None, float] = {
    Role.TITLE: HEADING_WEIGHT,
    Role.HEADING: HEADING_WEIGHT,
    Role.CAPTION: CAPTION_WEIGHT,
    Role.FURNITURE: FURNITURE_WEIGHT,
}
_KIND_WEIGHTS = {Kind.FIGURE: CAPTION_WEIGHT, Kind.TABLE: CAPTION_WEIGHT}

# A sort key packs day, document and unit into 63 bits, as both engines sort by one number best.
_UNIT_BITS, _DOCUMENT_BITS, _DAY_BITS = 21, 24, 18
_LAST_DAY = date(2400, 1, 1).toordinal()

_OF_ENTRIES = [(each.name, each.of_entry) for each in FIELDS if each.of_entry]

Values = dict[str, FieldValues]


@dataclass(frozen=True, slots=True)
class IndexEntry:
    id: str
    values: Values
    weight: float
    document_number: int
    sort_keys: dict[Sort, int]  # ascending
    unit: bytes

    @property
    def is_passage(self) -> bool:
        return self.values[Field.KIND][0] in PASSAGE_KINDS


def entries(record: Record, document: Document) -> Iterator[IndexEntry]:
    """One for each passage and each longer paragraph, and last one for the document."""
    day, language = record.day, document.language
    entry = partial(_entry, _document_values(record, document), record.number, day)
    assignment = CategoryAssignment(record)
    everything: list[Streams] = []
    paragraphs: dict[int, list[tuple[Unit, Streams]]] = defaultdict(list)
    waiting = deque(drafts(document))  # each is let go as it is done, for a long file's sake
    for number in range(1, len(waiting) + 1):
        draft = waiting.popleft()
        own, context = _streams(draft.own, language), _context_streams(draft.context, language)
        everything += [own, context] if draft.context and draft.kind is not Kind.ROW else [own]
        unit, index = draft.numbered(record.id, number), draft.details.index or 0
        place = _passage_values(unit, unit.pages, assignment)
        yield entry(unit, _tokens(OWN, own) | _tokens(CONTEXT, context) | place)
        if draft.kind is Kind.SENTENCE and draft.details.role != Role.FURNITURE:
            paragraphs[index].append((unit, own))
            if len(paragraphs[index]) == len(document.paragraphs[index].sentences):
                yield from starmap(entry, _paragraph(paragraphs.pop(index), assignment))
    names = (document.title or "", *dict.fromkeys(each.name for each in record.locations))
    values = _tokens(OWN, _streams(names, language)) | _tokens(CONTEXT, Streams.of_all(everything))
    everything.clear()
    unit = Unit(record.id, 0, Kind.DOCUMENT, 1, Passage())
    yield entry(unit, values | _entry_values(EntryContext(unit, [], assignment.everywhere())))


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
    shared: Values, document_number: int, day: date, unit: Unit, values: Values
) -> IndexEntry:
    place = document_number << _UNIT_BITS | _clamped(unit.number, _UNIT_BITS)
    place_bits = _DOCUMENT_BITS + _UNIT_BITS
    age = _clamped(_LAST_DAY - day.toordinal(), _DAY_BITS)
    keys = {Sort.PLACE: place, Sort.DATE: age << place_bits | place % (1 << place_bits)}
    weight = _ROLE_WEIGHTS.get(unit.details.role) or _KIND_WEIGHTS.get(unit.kind, 1.0)
    values = shared | values
    return IndexEntry(
        f"{unit.id}-{unit.index_kind}", values, weight, document_number, keys, encode(unit)
    )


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
    return _entry_values(EntryContext(unit, pages, assignment.on_pages(pages)))


def _entry_values(entry: EntryContext) -> Values:
    return {name: values for name, of_entry in _OF_ENTRIES if (values := of_entry(entry))}


def _document_values(record: Record, document: Document) -> Values:
    return {each.name: each.of_document(record, document) for each in FIELDS if each.of_document}
