"""The fields of an index, and the query tree that every engine translates."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple


class Kind(StrEnum):
    SENTENCE = "sentence"
    ROW = "row"
    TABLE = "table"
    FIGURE = "figure"
    DOCUMENT = "document"


PASSAGE_KINDS = (Kind.SENTENCE, Kind.ROW, Kind.TABLE, Kind.FIGURE)
# The index's kind for an entry that stands for several sentences. No hit has it.
PARAGRAPH_KIND = "paragraph"
# The same for the entry that `match=best` ranks. It also has `chunk_kind` of what it holds.
CHUNK_KIND = "chunk"
# The same for a document as those see it who may read only some of its copies.
COPY_KIND = "copy"


def chunk_kind(kind: str) -> str:
    return f"{CHUNK_KIND} of {kind}"


class Sort(StrEnum):
    RELEVANCE = "relevance"
    DATE = "date"  # newest first
    PLACE = "place"  # document by document, in reading order
    # These two list documents, and no engine is given them.
    TOTAL = "total"  # highest first
    ISSUER = "issuer"


BY_FACTS = (Sort.TOTAL, Sort.ISSUER)


class Field(StrEnum):
    """The names that code refers to. A new filter or facet needs none: see `store.fields`."""

    TEXT = "text"
    TEXT_JOINED = "text_joined"
    TEXT_FORMS = "text_forms"
    CONTEXT = "context"
    CONTEXT_JOINED = "context_joined"
    CONTEXT_FORMS = "context_forms"
    AROUND = "around"
    AROUND_JOINED = "around_joined"
    AROUND_FORMS = "around_forms"
    NAME = "name"
    PATH = "path"
    SECTION = "section"
    COLUMN = "column"
    KIND = "kind"
    DOCUMENT = "document"
    FOLDER = "folder"
    TYPE = "type"
    LANGUAGE = "language"
    YEAR = "year"
    CATEGORY = "category"
    CATEGORY_KEY = "category_key"
    SIGNED = "signed"
    PAGE = "page"
    DAY = "day"
    PARAGRAPH = "paragraph"
    CHUNK = "chunk"
    CHUNK_TEXT = "chunk_text"
    CHUNK_TITLE = "chunk_title"
    CELL_VALUES = "cell_values"
    MONTH = "month"
    ISSUER = "issuer"
    TOTAL = "total"
    TAG = "tag"
    BANDS = "bands"
    PAGE_COUNT = "page_count"
    KEPT_RULES = "kept_rules"
    ACCESS = "access"
    COPY_WORDS = "copy_words"
    COPY_FOLDER = "copy_folder"
    PLACE = "by_place"  # the sort key: a document's number and a unit's


class Scope(NamedTuple):
    """The fields that hold the analyzer's three readings of one text."""

    words: Field
    joined: Field
    forms: Field


OWN = Scope(Field.TEXT, Field.TEXT_JOINED, Field.TEXT_FORMS)
CONTEXT = Scope(Field.CONTEXT, Field.CONTEXT_JOINED, Field.CONTEXT_FORMS)
# A whole paragraph, in fields of its own so that other searches never wade through it.
AROUND = Scope(Field.AROUND, Field.AROUND_JOINED, Field.AROUND_FORMS)

TEXT_SCOPES = (OWN, CONTEXT, AROUND)
# The others only filter.
RANKED_FIELDS = (*OWN, *CONTEXT, *AROUND, Field.CHUNK_TEXT, Field.CHUNK_TITLE)


@dataclass(frozen=True, slots=True)
class Term:
    field: str
    token: str


ALL_CHUNKS = Term(Field.KIND, CHUNK_KIND)


@dataclass(frozen=True, slots=True)
class Phrase:
    field: str
    tokens: tuple[str, ...]  # at least two
    slop: int = 0


@dataclass(frozen=True, slots=True)
class Prefix:
    """Every token that begins so, however many there are. Scores 1."""

    field: str
    start: str


@dataclass(frozen=True, slots=True)
class Fuzzy:
    """Every token within some edits, a swap of neighbours being one. Scores 1."""

    field: str
    token: str
    edits: int


@dataclass(frozen=True, slots=True)
class Between:
    field: str
    low: int | None  # both ends count
    high: int | None


@dataclass(frozen=True, slots=True)
class TokenRange:
    """The tokens that are `start` and then hexadecimal digits, which sort between the two."""

    field: str
    start: str
    low: str  # both ends count
    high: str


@dataclass(frozen=True, slots=True)
class TermSet:
    """Any of many tokens. For filters only, as it has no useful score."""

    field: str
    tokens: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class AllOf:
    """With nothing required, it matches everything that is not excluded."""

    required: tuple[Query, ...] = ()
    excluded: tuple[Query, ...] = ()
    lifts: tuple[Query, ...] = ()  # add to the score only


@dataclass(frozen=True, slots=True)
class AnyOf:
    """Scores the sum of the options that match. With none, it matches nothing."""

    options: tuple[Query, ...] = ()


@dataclass(frozen=True, slots=True)
class Weighted:
    query: Query
    factor: float  # 0 makes it a filter


Leaf = Term | Phrase | Prefix | Fuzzy
Query = Leaf | Between | TokenRange | TermSet | AllOf | AnyOf | Weighted


def any_of(options: Iterable[Query]) -> Query:
    distinct = tuple(dict.fromkeys(options))
    return distinct[0] if len(distinct) == 1 else AnyOf(distinct)


def one_of(field: str, values: Iterable[str]) -> Query:
    return any_of(Term(field, value) for value in values)


def sequence(field: str, tokens: tuple[str, ...]) -> Query:
    return Term(field, tokens[0]) if len(tokens) == 1 else Phrase(field, tokens)


def narrowed(query: Query, *filters: Query) -> Query:
    return AllOf((query, *(Weighted(each, 0) for each in filters))) if filters else query


def positive_leaves(query: Query) -> Iterator[Leaf]:
    """The leaves whose presence makes a match."""
    match query:
        case AllOf(parts) | AnyOf(parts):
            for part in parts:
                yield from positive_leaves(part)
        case Weighted(inner):
            yield from positive_leaves(inner)
        case Term() | Phrase() | Prefix() | Fuzzy():
            yield query
