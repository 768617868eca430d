"""Our fields, entries and query tree in the terms of Elasticsearch and OpenSearch."""

from __future__ import annotations

from store.fields import Storage, stored_as
from store.index.elastic.client import Json
from store.index.entries import IndexEntry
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

UNIT, WEIGHT, ORDINAL = "unit", "weight", "ordinal"
SORT_FIELDS = {Sort.DATE: "by_date", Sort.PLACE: Field.PLACE.value}
# The id of an empty entry that each commit writes again. Its version names the moment.
MOMENT = "moment"
# Hits are paged with `search_after`, but the list of documents is asked for from its start.
DEEPEST_LIST = 1_000_000


def definition(shards: int) -> Json:
    tokens = {"type": "text", "analyzer": "whitespace"}
    properties: Json = {
        **dict.fromkeys(stored_as(Storage.WORDS), tokens),
        **{field: tokens | {"index_options": "freqs"} for field in stored_as(Storage.BAG)},
        **{field: {"type": "keyword"} for field in stored_as(Storage.KEYWORD)},
        **{
            name: {"type": "long"}
            for name in (*stored_as(Storage.NUMBER), *SORT_FIELDS.values(), ORDINAL)
        },
        WEIGHT: {"type": "float", "index": False},
        UNIT: {"type": "text", "index": False},
    }
    return {
        "settings": {
            "number_of_shards": shards,
            "auto_expand_replicas": "0-1",
            "refresh_interval": "-1",  # a batch shows when it is whole
            "max_result_window": DEEPEST_LIST,
            # So that being asked to expunge deletes leaves none, however few a segment has.
            "merge.policy.expunge_deletes_allowed": 0,
        },
        # The tokens are not kept, as the catalog can give them again.
        "mappings": {
            "dynamic": "strict",
            "_source": {"includes": [UNIT]},
            "properties": properties,
        },
    }


def to_source(entry: IndexEntry, ordinal: int) -> Json:
    """`ordinal` counts a document's entries. It gives each an id, and settles ties."""
    return {
        **{str(field): values for field, values in entry.values.items()},
        **{name: entry.sort_keys[sort] for sort, name in SORT_FIELDS.items()},
        ORDINAL: ordinal,
        WEIGHT: entry.weight,
        UNIT: entry.unit.decode(),
    }


def to_order(sort: Sort) -> list[Json]:
    """No two entries are equal in it, so `search_after` skips and repeats none."""
    first = {"_score": "desc"} if sort is Sort.RELEVANCE else {SORT_FIELDS[sort]: "asc"}
    place = [] if sort is Sort.PLACE else [{SORT_FIELDS[Sort.PLACE]: "asc"}]
    return [first, *place, {ORDINAL: "asc"}]


def to_search(query: Query, scored: bool = False) -> Json:
    clauses = _clauses(AllOf((query,)))
    clauses["must_not"].append({"ids": {"values": [MOMENT]}})
    entries = {"bool": clauses}
    if not scored:
        return {"constant_score": {"filter": entries}}
    weight = {"field": WEIGHT, "missing": 1}
    return {"function_score": {"query": entries, "field_value_factor": weight}}


def _to_query(query: Query) -> Json:
    match query:
        case Term(field, token):
            return {"term": {field: token}}
        case Phrase(field, tokens, slop):
            return {"match_phrase": {field: {"query": " ".join(tokens), "slop": slop}}}
        case Prefix(field, start):
            return {"prefix": {field: {"value": start, "rewrite": "constant_score"}}}
        case Fuzzy(field, token, edits):
            # The default rewrite would keep only the 50 closest tokens.
            near = {"value": token, "fuzziness": edits, "rewrite": "constant_score"}
            return {"fuzzy": {field: near}}
        case Between(field, low, high):
            return {"range": {field: {"gte": low, "lte": high}}}
        case TokenRange(field, start, first, last):
            return {"range": {field: {"gte": start + first, "lte": start + last}}}
        case TermSet(field, tokens):
            return {"terms": {field: list(tokens)}}
        case Weighted(inner, 0):
            return {"constant_score": {"filter": _to_query(inner), "boost": 0}}
        case Weighted(inner, factor):
            return {"bool": _clauses(inner) | {"boost": factor}}
        case AnyOf(()):
            return {"match_none": {}}
        case AnyOf() | AllOf():
            return {"bool": _clauses(query)}


def _clauses(query: Query) -> dict[str, list[Json]]:
    """Merges a group into one of its own kind around it, as a server allows only 30 levels."""
    clauses: dict[str, list[Json]] = {"must": [], "must_not": [], "should": []}
    match query:
        case AnyOf(options) if options:
            for each in options:
                is_group = isinstance(each, AnyOf) and each.options
                clauses["should"] += _clauses(each)["should"] if is_group else [_to_query(each)]
        case AllOf(required, excluded, lifts):
            clauses["must"] += [] if required else [{"match_all": {}}]
            clauses["must_not"] += map(_to_query, excluded)
            clauses["should"] += map(_to_query, lifts)
            for each in required:
                inner = _clauses(each) if isinstance(each, AllOf) else {"must": [_to_query(each)]}
                for occurrence, queries in inner.items():
                    clauses[occurrence] += queries
        case _:
            clauses["must"].append(_to_query(query))
    return clauses
