"""Our fields, entries and query tree in Tantivy's terms."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Set
from copy import copy
from functools import partial
from itertools import groupby

import tantivy
from tantivy import FieldType, Occur
from tantivy import Query as TantivyQuery

from store.fields import Storage, stored_as
from store.index.entries import IndexEntry, Values
from store.index.tantivy.ranges import range_pattern
from store.query.model import (
    AllOf,
    AnyOf,
    Between,
    Field,
    Fuzzy,
    Phrase,
    Prefix,
    Query,
    Sort,
    Term,
    TermSet,
    TokenRange,
    Weighted,
)

UNIT, WEIGHT, DOCUMENT_NUMBER = "unit", "weight", "document_number"
SORT_FIELDS = {Sort.DATE: "by_date", Sort.PLACE: Field.PLACE.value}
# Tantivy multiplies a score by log2(2 + a float32 of at least 0), so by 1 to 127. Our weights are
# scaled into that range, and scores back.
WEIGHT_SCALE = 96


def _schema() -> tantivy.Schema:
    builder = tantivy.SchemaBuilder()
    for field in stored_as(Storage.WORDS):
        builder.add_text_field(field, tokenizer_name="whitespace", index_option="position")
    for field in stored_as(Storage.BAG):
        builder.add_text_field(field, tokenizer_name="whitespace", index_option="freq")
    for field in stored_as(Storage.KEYWORD):
        builder.add_text_field(field, fast=True, tokenizer_name="raw", index_option="basic")
    for name in (*stored_as(Storage.NUMBER), *SORT_FIELDS.values(), DOCUMENT_NUMBER):
        builder.add_integer_field(name, fast=True)
    builder.add_float_field(WEIGHT, fast=True)
    builder.add_bytes_field(UNIT, stored=True)
    return builder.build()


SCHEMA = _schema()


def to_documents(entries: Iterable[IndexEntry]) -> Iterator[tantivy.Document]:
    """What they share is converted once, and copied."""
    for shared, its in groupby(entries, key=lambda entry: entry.shared):
        common = _with_values(tantivy.Document(), shared)
        yield from (_completed(copy(common), entry) for entry in its)


def _with_values(document: tantivy.Document, values: Values) -> tantivy.Document:
    for field, its in values.items():
        for value in its:
            if isinstance(value, str):
                document.add_text(field, value)
            else:
                document.add_integer(field, value)
    return document


def _completed(document: tantivy.Document, entry: IndexEntry) -> tantivy.Document:
    _with_values(document, entry.own)
    for sort, name in SORT_FIELDS.items():
        document.add_integer(name, entry.sort_keys[sort])
    document.add_integer(DOCUMENT_NUMBER, entry.document_number)
    document.add_float(WEIGHT, 2 ** (entry.weight * WEIGHT_SCALE) - 2)
    document.add_bytes(UNIT, entry.unit)
    return document


def to_query(query: Query, schema: tantivy.Schema, lacks: Set[str]) -> TantivyQuery:
    """An index of an earlier format lacks some fields."""
    if getattr(query, "field", None) in lacks:
        return TantivyQuery.empty_query()
    convert = partial(to_query, schema=schema, lacks=lacks)
    match query:
        case Term(field, token):
            return TantivyQuery.term_query(schema, field, token, index_option="freq")
        case Phrase(field, tokens, slop):
            return TantivyQuery.phrase_query(schema, field, list(tokens), slop)
        case Prefix(field, start):
            return TantivyQuery.fuzzy_term_query(schema, field, start, distance=0, prefix=True)
        case Fuzzy(field, token, edits):
            return TantivyQuery.fuzzy_term_query(schema, field, token, distance=edits)
        case Between(field, low, high):
            return TantivyQuery.range_query(schema, field, FieldType.Integer, low, high)
        case TokenRange(field, start, first, last):
            if first > last:
                return TantivyQuery.empty_query()
            return TantivyQuery.regex_query(schema, field, range_pattern(start, first, last))
        case TermSet(field, tokens):
            return TantivyQuery.term_set_query(schema, field, list(tokens))
        case Weighted(inner, 0):
            return TantivyQuery.const_score_query(convert(inner), 0.0)
        case Weighted(inner, factor) if not isinstance(inner, AnyOf):
            return TantivyQuery.boost_query(convert(inner), factor)
        case AnyOf() | Weighted():
            return TantivyQuery.boolean_query(
                [(Occur.Should, each) for each in _options(query, convert)]
            )
        case AllOf(required, excluded, lifts):
            return TantivyQuery.boolean_query(
                ([(Occur.Must, convert(each)) for each in required] or [_EVERYTHING])
                + [(Occur.MustNot, convert(each)) for each in excluded]
                + [(Occur.Should, convert(each)) for each in lifts]
            )


def _options(
    query: Query, convert: Callable[[Query], TantivyQuery], factor: float = 1.0
) -> Iterator[TantivyQuery]:
    """Each union has a buffer of its own to fill, so unions within a union are dissolved."""
    if isinstance(query, AnyOf):
        for option in query.options:
            yield from _options(option, convert, factor)
    elif isinstance(query, Weighted) and query.factor:
        yield from _options(query.query, convert, factor * query.factor)
    else:
        yield convert(query) if factor == 1 else TantivyQuery.boost_query(convert(query), factor)


_EVERYTHING = Occur.Must, TantivyQuery.all_query()
