"""Every field that can be filtered on or counted, declared once.

Both indexes' schemas, the query syntax, the facets, the API's arguments and the manual's test
follow from `FIELDS`. After a change to what is stored, raise `INDEX_FORMAT`.
"""

from __future__ import annotations

import calendar
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache, partial
from typing import NamedTuple

from indexer.text import minhash
from indexer.text.language_names import language_name
from store.catalog.records import Record, Summary
from store.display import type_name
from store.index.unit import Unit
from store.query import filter_values
from store.query.analyzer import GAP
from store.query.conditions import in_thousandths
from store.query.model import TEXT_SCOPES, Field, Kind, Query, any_of, chunk_kind, one_of

FieldValues = list[str] | list[int]
_MONTH_NUMBERS = {f"{number:02}" for number in range(1, 13)}


class Storage(Enum):
    WORDS = auto()  # tokens with spaces between them, in order, so that phrases match
    BAG = auto()  # the same, without positions
    KEYWORD = auto()  # whole values, which can be counted
    NUMBER = auto()


class EntryContext(NamedTuple):
    """What one entry of the index stands for. A document's own entry has no pages."""

    unit: Unit
    pages: list[int]
    categories: tuple[str, ...]
    summary: Summary | None = None  # only for a document's own entry


class FilterSyntax(NamedTuple):
    """`name:value` in a query."""

    name: str
    parse: Callable[[str, str], Query | None]  # given the field's name and the value
    example: str
    meaning: str


class Facet(NamedTuple):
    argument: str  # the API's
    title: str
    meaning: str  # completes "Only ..."
    label: Callable[[str], str] = str
    on_top: bool = False  # on the page
    # The field that has a key for each value, and what gives it. Values of one key count as one.
    grouped_by: tuple[str, Callable[[str], str]] | None = None


@dataclass(frozen=True, slots=True)
class SearchField:
    name: str
    storage: Storage
    of_document: Callable[[Record], FieldValues] | None = None
    of_entry: Callable[[EntryContext], FieldValues] | None = None
    filters: tuple[FilterSyntax, ...] = ()
    facet: Facet | None = None


@lru_cache(64)
def _words(texts: tuple[str, ...]) -> list[str]:
    return [GAP.join(" ".join(filter_values.label_tokens(text)) for text in dict.fromkeys(texts))]


@lru_cache(64)
def _category_keys(names: tuple[str, ...]) -> list[str]:
    return list(dict.fromkeys(map(filter_values.category_key, names)))


def _sender(record: Record) -> list[str]:
    return _words((record.summary.sender,)) if record.summary and record.summary.sender else []


def _recipients(record: Record) -> list[str]:
    return _words(record.summary.recipients) if record.summary and record.summary.recipients else []


def _fact(name: str, spelt: Callable[[str], FieldValues]) -> Callable[[Record], FieldValues]:
    return lambda record: spelt(fact.value) if (fact := record.fact(name)) else []


def _issuer_key(name: str) -> str:
    from indexer.facts.names import issuer_key  # which loads the lists of labels

    return issuer_key(name) or filter_values.category_key(name)


def _parse_issuer(field: str, value: str) -> Query | None:
    """With its legal form, or without it."""
    spellings = (filter_values.parse_words(field, each) for each in (value, _issuer_key(value)))
    return any_of(found) if (found := list(filter(None, spellings))) else None


def _month_name(month: str) -> str:
    year, _, number = month.partition("-")
    return f"{calendar.month_name[int(number)]} {year}" if number in _MONTH_NUMBERS else month


def _page_count(entry: EntryContext) -> list[str]:
    return [str(entry.summary.pages)] if entry.summary else []


def _bands(entry: EntryContext) -> list[str]:
    return [" ".join(minhash.bands(entry.summary.sketch))] if entry.summary else []


def _kinds(entry: EntryContext) -> list[str]:
    return [entry.unit.index_kind, *[chunk_kind(entry.unit.kind)] * entry.unit.is_chunk]


def _chunk_key(entry: EntryContext) -> list[str]:
    return [key] if (key := entry.unit.chunk_key) and not entry.unit.is_paragraph else []


def _paragraph_index(entry: EntryContext) -> list[int]:
    index = entry.unit.details.index
    return [index] if entry.unit.kind is Kind.SENTENCE and index is not None else []


# The embedded index knows a field by its position, so their order is part of its format.
FIELDS = (
    *(SearchField(name, Storage.WORDS) for x in TEXT_SCOPES for name in (x.words, x.joined)),
    SearchField(
        Field.NAME,
        Storage.WORDS,
        of_document=lambda record: _words(tuple(each.name for each in record.locations)),
        filters=(
            FilterSyntax("name", filter_values.parse_words, "report", "words of the file’s name"),
        ),
    ),
    SearchField(
        Field.PATH,
        Storage.WORDS,
        of_document=lambda record: _words(record.folders),
        filters=(
            FilterSyntax(
                "folder", filter_values.parse_words, "tax/2024", "a folder and those in it"
            ),
        ),
    ),
    SearchField(
        Field.SECTION,
        Storage.WORDS,
        of_entry=lambda entry: _words((text,)) if (text := entry.unit.details.section) else [],
        filters=(
            FilterSyntax("section", filter_values.parse_words, "results", "under such a heading"),
        ),
    ),
    SearchField(
        Field.COLUMN,
        Storage.WORDS,
        of_entry=lambda entry: _words(names) if (names := entry.unit.details.columns) else [],
        filters=(
            FilterSyntax("column", filter_values.parse_words, "price", "tables with such a column"),
        ),
    ),
    *(SearchField(scope.forms, Storage.BAG) for scope in TEXT_SCOPES),
    SearchField(
        Field.KIND,
        Storage.KEYWORD,
        of_entry=_kinds,
        filters=(
            FilterSyntax(
                "kind", filter_values.parse_kind, "row", "sentence, row, table, figure or document"
            ),
        ),
    ),
    SearchField(
        Field.CATEGORY_KEY,
        Storage.KEYWORD,
        of_entry=lambda entry: _category_keys(entry.categories),
        filters=(
            FilterSyntax(
                "category", filter_values.parse_category, "invoice", "labelled so, or guessed to be"
            ),
        ),
    ),
    SearchField(
        Field.DOCUMENT,
        Storage.KEYWORD,
        of_document=lambda record: [record.id],
        facet=Facet("document", "Document", "this document"),
    ),
    SearchField(
        Field.FOLDER,
        Storage.KEYWORD,
        of_document=lambda record: list(record.folders),
        facet=Facet("folder", "Folder", "this folder"),
    ),
    SearchField(
        Field.TYPE,
        Storage.KEYWORD,
        of_document=lambda record: [record.summary.file_type] if record.summary else [],
        filters=(FilterSyntax("type", filter_values.parse_type, "pdf", "pdf, docx, mail, image…"),),
        facet=Facet("type", "Type", "this file type", type_name),
    ),
    SearchField(
        Field.LANGUAGE,
        Storage.KEYWORD,
        of_document=lambda record: [record.language] if record.language else [],
        filters=(
            FilterSyntax("lang", filter_values.parse_language, "de", "the document’s language"),
        ),
        facet=Facet("lang", "Language", "this language", language_name),
    ),
    SearchField(
        Field.YEAR,
        Storage.KEYWORD,
        of_document=lambda record: [str(record.day.year)],
        facet=Facet("year", "Year", "this year"),
    ),
    SearchField(
        Field.CATEGORY,
        Storage.KEYWORD,
        of_entry=lambda entry: list(entry.categories),
        facet=Facet("category", "Category", "this category", on_top=True),
    ),
    SearchField(
        Field.SIGNED,
        Storage.KEYWORD,
        of_document=lambda record: [
            "yes" if record.summary and record.summary.signatures else "no"
        ],
        filters=(
            FilterSyntax(
                "signed",
                filter_values.parse_yes_or_no,
                "yes",
                "documents with a signature; no for the rest",
            ),
        ),
        facet=Facet(
            "signed",
            "Signed",
            "documents that are signed (`yes`) or not (`no`)",
            str.capitalize,
            on_top=True,
        ),
    ),
    SearchField(
        Field.PAGE,
        Storage.NUMBER,
        of_entry=lambda entry: entry.pages,
        filters=(FilterSyntax("page", filter_values.parse_page, "3-5", "on these pages"),),
    ),
    SearchField(
        Field.DAY,
        Storage.NUMBER,
        of_document=lambda record: [record.day.toordinal()],
        filters=(
            FilterSyntax("after", filter_values.parse_after, "2020-06", "dated then or later"),
            FilterSyntax("before", filter_values.parse_before, "2021", "dated earlier"),
        ),
    ),
    SearchField(Field.PARAGRAPH, Storage.NUMBER, of_entry=_paragraph_index),
    SearchField(Field.CHUNK, Storage.BAG, of_entry=_chunk_key),
    *(
        SearchField(x, Storage.BAG)
        for x in (Field.CHUNK_TEXT, Field.CHUNK_TITLE, Field.CELL_VALUES)
    ),
    SearchField(
        "sender",
        Storage.WORDS,
        of_document=_sender,
        filters=(
            FilterSyntax(
                "from", filter_values.parse_words, "chandlery", "mail from this name or address"
            ),
        ),
    ),
    SearchField(
        "recipient",
        Storage.WORDS,
        of_document=_recipients,
        filters=(
            FilterSyntax(
                "to",
                filter_values.parse_words,
                "office@harbour.example",
                "mail to them, or in copy",
            ),
        ),
    ),
    SearchField(
        Field.MONTH,
        Storage.KEYWORD,
        of_document=lambda record: [record.day.isoformat()[: len("2024-03")]],
        facet=Facet("month", "Month", "this month, such as 2024-03", _month_name),
    ),
    SearchField(
        Field.ISSUER,
        Storage.KEYWORD,
        of_document=_fact("issuer", lambda name: [name]),
        facet=Facet(
            "issuer", "Issuer", "this issuer", on_top=True, grouped_by=("issuer_key", _issuer_key)
        ),
    ),
    SearchField(
        "issuer_key", Storage.KEYWORD, of_document=_fact("issuer", lambda name: [_issuer_key(name)])
    ),
    SearchField(
        "issuer_words",
        Storage.WORDS,
        of_document=_fact("issuer", lambda name: _words((name, _issuer_key(name)))),
        filters=(FilterSyntax("issuer", _parse_issuer, "chandlery", "words of the issuer’s name"),),
    ),
    SearchField(
        "number",
        Storage.KEYWORD,
        of_document=_fact("number", lambda number: [filter_values.number_key(number)]),
        filters=(
            FilterSyntax("number", filter_values.parse_number, "2024-117", "an invoice’s number"),
        ),
    ),
    SearchField(
        Field.TOTAL, Storage.NUMBER, of_document=_fact("total", lambda x: [in_thousandths(x)])
    ),
    SearchField(
        Field.TAG,
        Storage.KEYWORD,
        of_document=lambda record: list(record.edits.tags),
        facet=Facet(
            "tag",
            "Tag",
            "this tag",
            on_top=True,
            grouped_by=("tag_key", filter_values.category_key),
        ),
    ),
    SearchField(
        "tag_key",
        Storage.KEYWORD,
        of_document=lambda record: _category_keys(record.edits.tags),
        filters=(FilterSyntax("tag", filter_values.parse_category, "paid", "with this tag"),),
    ),
    SearchField(Field.BANDS, Storage.BAG, of_entry=_bands),
    SearchField(Field.PAGE_COUNT, Storage.KEYWORD, of_entry=_page_count),
    SearchField(Field.KEPT_RULES, Storage.BAG),
    # See `store.index.access`.
    SearchField(Field.ACCESS, Storage.BAG),
    SearchField(Field.COPY_WORDS, Storage.WORDS),
    SearchField(Field.COPY_FOLDER, Storage.KEYWORD),
)

FILTERS = {syntax.name: syntax for field in FIELDS for syntax in field.filters}
FILTER_PARSERS = {
    syntax.name: partial(syntax.parse, field.name) for field in FIELDS for syntax in field.filters
}
FACETS = {field.name: field.facet for field in FIELDS if field.facet}
_OF_ENTRIES = [(field.name, field.of_entry) for field in FIELDS if field.of_entry]


def stored_as(storage: Storage) -> list[str]:
    return [field.name for field in FIELDS if field.storage is storage]


def facet_query(field: str, values: Sequence[str]) -> Query:
    if field in FACETS and (grouped := FACETS[field].grouped_by):
        return one_of(grouped[0], map(grouped[1], values))
    return one_of(field, values)


def grouped_counts(field: str, counts: Mapping[str, int]) -> dict[str, int]:
    """`counts` come commonest first, and each group goes by its commonest spelling."""
    if not (grouped := FACETS[field].grouped_by):
        return dict(counts)
    spellings: dict[str, str] = {}
    sums: Counter[str] = Counter()
    for value, count in counts.items():
        sums[spellings.setdefault(grouped[1](value), value)] += count
    return dict(sums.most_common())


def document_values(record: Record) -> dict[str, FieldValues]:
    return {field.name: field.of_document(record) for field in FIELDS if field.of_document}


def entry_values(entry: EntryContext) -> dict[str, FieldValues]:
    return {name: values for name, of_entry in _OF_ENTRIES if (values := of_entry(entry))}
