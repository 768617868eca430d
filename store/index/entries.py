"""What an engine is given for each unit: tokens, keywords, sort keys and the unit itself."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime
from functools import lru_cache

from indexer.document import Document, Passage, Role
from store.catalog.records import Record
from store.index.unit import Details, Unit, encode
from store.index.units import Draft, drafts
from store.query.analyzer import GAP, Streams, streams
from store.query.filters import category_key, label_tokens
from store.query.model import CONTEXT, OWN, Field, Kind, Sort

# Raised whenever the same Document would give other entries. The index is then built anew.
INDEX_FORMAT = 1

# Each multiplies a unit's score. Furniture's is so small that it ranks after everything else.
HEADING_WEIGHT = 1.3
CAPTION_WEIGHT = 1.25
FURNITURE_WEIGHT = 0.001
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


def entries(record: Record, document: Document) -> Iterator[Entry]:
    """One for each passage, and last one for the document, which holds all of their words."""
    day = document_day(record)
    shared = _shared_values(record, document, day)
    everything: list[Streams] = []
    for number, draft in enumerate(drafts(document), start=1):
        own = _streams(draft.own, document.language)
        context = _context_streams(draft.context, document.language)
        everything += [own] if draft.kind is Kind.ROW else [own, context]
        unit = Unit(
            record.id, number, draft.kind, draft.page, draft.passage, draft.aside, draft.details
        )
        values = shared | _text_values(own, context) | _place_values(unit)
        yield _entry(unit, values, _weight(draft), record.number, day)
    names = (document.title or "", *dict.fromkeys(each.name for each in record.locations))
    values = shared | _text_values(_streams(names, document.language), Streams.of_all(everything))
    whole = Unit(record.id, 0, Kind.DOCUMENT, 1, Passage(), Passage(), Details())
    yield _entry(whole, values, 1.0, record.number, day)


def document_day(record: Record) -> date:
    """The date that the file records, or else the day when it was last changed."""
    if record.summary and record.summary.date:
        return date.fromisoformat(record.summary.date)
    return datetime.fromtimestamp(record.locations[0].stamp.modified_ns / 1e9, UTC).date()


def _entry(unit: Unit, values: Values, weight: float, document_number: int, day: date) -> Entry:
    place = document_number << _UNIT_BITS | _clamped(unit.number, _UNIT_BITS)
    place_bits = _DOCUMENT_BITS + _UNIT_BITS
    age = _clamped(_LAST_DAY - day.toordinal(), _DAY_BITS)
    keys = {Sort.PLACE: place, Sort.DATE: age << place_bits | place % (1 << place_bits)}
    values[Field.KIND] = [unit.kind.value]
    return Entry(unit.id, values, weight, document_number, keys, encode(unit))


def _clamped(number: int, bits: int) -> int:
    return max(0, min(number, (1 << bits) - 1))


def _weight(draft: Draft) -> float:
    return _ROLE_WEIGHTS.get(draft.details.role) or _KIND_WEIGHTS.get(draft.kind, 1.0)


def _streams(texts: Iterable[str], language: str | None) -> Streams:
    return Streams.of_all(streams(text, language) for text in texts)


_context_streams = lru_cache(8)(_streams)  # the same for every row of a table


def _text_values(own: Streams, context: Streams) -> Values:
    pairs = zip((*OWN, *CONTEXT), (*own, *context), strict=True)
    return {field: [tokens] for field, tokens in pairs if tokens}


@lru_cache(64)
def _labels(texts: tuple[str, ...]) -> list[str]:
    return [GAP.join(" ".join(label_tokens(text)) for text in dict.fromkeys(texts))]


def _place_values(unit: Unit) -> Values:
    values: Values = {Field.PAGE: unit.pages}
    if unit.details.section:
        values[Field.SECTION] = _labels((unit.details.section,))
    if unit.details.columns:
        values[Field.COLUMN] = _labels(unit.details.columns)
    return values


def _shared_values(record: Record, document: Document, day: date) -> Values:
    folders = tuple(dict.fromkeys(each.folder for each in record.locations if each.folder))
    category = record.labels.get("category") or document.category
    return {
        Field.DOCUMENT: [record.id],
        Field.NAME: _labels(tuple(each.name for each in record.locations)),
        Field.PATH: _labels(folders),
        Field.FOLDER: list(folders),
        Field.TYPE: [document.file_type],
        Field.LANGUAGE: [document.language] if document.language else [],
        Field.CATEGORY: [category_key(category)] if category else [],
        Field.YEAR: [str(day.year)],
        Field.DAY: [day.toordinal()],
    }
