"""What an engine is given for each unit: tokens, keywords, sort keys and the unit itself."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from functools import lru_cache, partial
from itertools import starmap

from indexer.model.document import Document, Passage, Role
from store.catalog.records import Record
from store.categories.placing import Placing
from store.index.unit import Details, Unit, encode
from store.index.units import drafts
from store.query.analyzer import GAP, Streams, streams
from store.query.filters import category_key, label_tokens
from store.query.model import (
    AROUND,
    CONTEXT,
    OWN,
    PARAGRAPH_KIND,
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

Values = dict[Field, list[str] | list[int]]


@dataclass(frozen=True, slots=True)
class Entry:
    id: str
    values: Values
    weight: float
    document_number: int
    sort_keys: dict[Sort, int]  # ascending
    unit: bytes

    @property
    def is_passage(self) -> bool:
        return self.values[Field.KIND][0] in PASSAGE_KINDS


def entries(record: Record, document: Document) -> Iterator[Entry]:
    """One for each passage and each longer paragraph, and last one for the document."""
    day, language = document_day(record), document.language
    entry = partial(_entry, _shared_values(record, document, day), record.number, day)
    placing = Placing(record)
    everything: list[Streams] = []
    paragraphs: dict[int, list[tuple[Unit, Streams]]] = defaultdict(list)
    waiting = deque(drafts(document))  # each is let go as it is done, for a long file's sake
    for number in range(1, len(waiting) + 1):
        draft = waiting.popleft()
        own, context = _streams(draft.own, language), _context_streams(draft.context, language)
        everything += [own, context] if draft.context and draft.kind is not Kind.ROW else [own]
        unit, index = draft.numbered(record.id, number), draft.details.index or 0
        place = _place_values([unit], placing)
        yield entry(unit, _tokens(OWN, own) | _tokens(CONTEXT, context) | place)
        if draft.kind is Kind.SENTENCE and draft.details.role != Role.FURNITURE:
            paragraphs[index].append((unit, own))
            if len(paragraphs[index]) == len(document.paragraphs[index].sentences):
                yield from starmap(entry, _paragraph(paragraphs.pop(index), placing))
    names = (document.title or "", *dict.fromkeys(each.name for each in record.locations))
    values = _tokens(OWN, _streams(names, language)) | _tokens(CONTEXT, Streams.of_all(everything))
    everything.clear()
    values |= _category_values(placing.everywhere())
    yield entry(Unit(record.id, 0, Kind.DOCUMENT, 1, Passage()), values)


def _paragraph(
    sentences: list[tuple[Unit, Streams]], placing: Placing
) -> Iterator[tuple[Unit, Values]]:
    if len(sentences) > 1:
        units = [unit for unit, _ in sentences]
        text = Streams.of_running([own for _, own in sentences])
        pointer = replace(
            units[0], passage=Passage(), details=Details(index=units[0].details.index)
        )
        yield pointer, _tokens(AROUND, text) | _place_values(units, placing)


def document_day(record: Record) -> date:
    """The date that the file records, or else the day when it was last changed."""
    if record.summary and record.summary.date:
        return date.fromisoformat(record.summary.date)
    return datetime.fromtimestamp(record.locations[0].stamp.modified_ns / 1e9, UTC).date()


def _entry(shared: Values, document_number: int, day: date, unit: Unit, values: Values) -> Entry:
    place = document_number << _UNIT_BITS | _clamped(unit.number, _UNIT_BITS)
    place_bits = _DOCUMENT_BITS + _UNIT_BITS
    age = _clamped(_LAST_DAY - day.toordinal(), _DAY_BITS)
    keys = {Sort.PLACE: place, Sort.DATE: age << place_bits | place % (1 << place_bits)}
    kind = PARAGRAPH_KIND if unit.is_paragraph else unit.kind.value
    weight = _ROLE_WEIGHTS.get(unit.details.role) or _KIND_WEIGHTS.get(unit.kind, 1.0)
    values = shared | values | {Field.KIND: [kind]}
    return Entry(f"{unit.id}-{kind}", values, weight, document_number, keys, encode(unit))


def _clamped(number: int, bits: int) -> int:
    return max(0, min(number, (1 << bits) - 1))


def _streams(texts: tuple[str, ...], language: str | None) -> Streams:
    if len(texts) == 1:
        return streams(texts[0], language)
    return Streams.of_all(streams(text, language) for text in texts)


_context_streams = lru_cache(8)(_streams)  # the same for every row of a table


def _tokens(scope: Scope, readings: Streams) -> Values:
    return {field: [tokens] for field, tokens in zip(scope, readings, strict=True) if tokens}


@lru_cache(64)
def _labels(texts: tuple[str, ...]) -> list[str]:
    return [GAP.join(" ".join(label_tokens(text)) for text in dict.fromkeys(texts))]


@lru_cache(64)
def _category_values(names: tuple[str, ...]) -> Values:
    keys = dict.fromkeys(map(category_key, names))
    return {Field.CATEGORY: list(names), Field.CATEGORY_KEY: list(keys)}


def _place_values(units: list[Unit], placing: Placing) -> Values:
    details, pages = units[0].details, sorted({page for unit in units for page in unit.pages})
    values: Values = {Field.PAGE: pages, **_category_values(placing.on_pages(pages))}
    if details.section:
        values[Field.SECTION] = _labels((details.section,))
    if details.columns:
        values[Field.COLUMN] = _labels(details.columns)
    if units[0].kind is Kind.SENTENCE and details.index is not None:
        values[Field.PARAGRAPH] = [details.index]
    return values


def _shared_values(record: Record, document: Document, day: date) -> Values:
    folders = tuple(dict.fromkeys(each.folder for each in record.locations if each.folder))
    return {
        Field.DOCUMENT: [record.id],
        Field.NAME: _labels(tuple(each.name for each in record.locations)),
        Field.PATH: _labels(folders),
        Field.FOLDER: list(folders),
        Field.TYPE: [document.file_type],
        Field.LANGUAGE: [document.language] if document.language else [],
        Field.SIGNED: ["yes" if document.signatures else "no"],
        Field.YEAR: [str(day.year)],
        Field.DAY: [day.toordinal()],
    }
