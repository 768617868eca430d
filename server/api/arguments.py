"""What the API is sent."""

from __future__ import annotations

from typing import Any, ClassVar

from apiflask import Schema
from apiflask.fields import Boolean, Enum, File, Integer, List, Nested, String
from apiflask.validators import Length, OneOf, Range, Regexp

from store.catalog.records import State
from store.categories.labels import LONGEST_LABEL
from store.editing.changes import CURRENCY, LONGEST, MOST_TAGS, TOTAL
from store.fields import FACETS, Facet
from store.index.base import CURSOR
from store.query.model import Kind, Sort
from store.query.parser import without_controls
from store.search.request import DEFAULT_LIMIT, LARGEST_LIMIT, LIKE, MatchMode, Request, read_kinds
from store.signatures.places import PARTS
from store.signatures.rules import MOST_TIMES, PAGE

LARGEST_NUMBER = 2**62
# Pictures come in a few widths, so that the cache serves every screen.
PAGE_WIDTHS = (160, 320, 640, 960, 1280, 1920, 2560)

_KIND = f"(?:{'|'.join(Kind)})"


def about(description: str) -> dict[str, str]:
    return {"description": description}


def _facet(facet: Facet) -> List[str]:
    meaning = f"Only {facet.meaning}, as the facet spells it. May be repeated."
    return List(String(), metadata=about(meaning))


class FilterArguments(Schema):
    kind = String(
        load_default="",
        validate=Regexp(
            rf"^(?:all|{_KIND}(?:,{_KIND})*)?$",
            error=f"Must be one of {', '.join(Kind)}, or several with commas.",
        ),
        metadata=about(f"One of {', '.join(Kind)}, or several with commas."),
    )
    sort = Enum(Sort, by_value=True, load_default=Sort.RELEVANCE)
    match = Enum(
        MatchMode,
        by_value=True,
        load_default=MatchMode.ALL,
        metadata=about("`all` needs every word. `best` also finds some of them, or other words."),
    )

    class Meta:
        include: ClassVar = {facet.argument: _facet(facet) for facet in FACETS.values()}


class QueryArguments(FilterArguments):
    q = String(load_default="", metadata=about("The query. Whatever is not syntax is text."))
    like = String(
        validate=Regexp(rf"^(?:{LIKE})?$(?!\n)", error="Must be the id of a hit or a document."),
        metadata=about("The id of a hit or a document, to find more like it."),
    )


class SearchArguments(QueryArguments):
    limit = Integer(load_default=DEFAULT_LIMIT, validate=Range(1, LARGEST_LIMIT))
    cursor = String(
        validate=Regexp(f"^(?:{CURSOR})?$", error="Must be the `next` of a search."),
        metadata=about("The `next` of the page before."),
    )


class ExportArguments(QueryArguments):
    format = String(load_default="csv", validate=OneOf(["csv", "jsonl"]))


class BatchArguments(FilterArguments):
    limit = Integer(load_default=DEFAULT_LIMIT, validate=Range(1, LARGEST_LIMIT))
    format = String(load_default="json", validate=OneOf(["json", "jsonl", "csv"]))


class Queries(Schema):
    queries = List(String(), required=True)


class TableArguments(QueryArguments):
    format = String(load_default="xlsx", validate=OneOf(["xlsx", "csv"]))


class MarkdownArguments(Schema):
    page = Integer(validate=Range(1, LARGEST_NUMBER), metadata=about("Only this page."))


class LimitArguments(Schema):
    limit = Integer(load_default=100, validate=Range(1, LARGEST_LIMIT))


class PagingArguments(LimitArguments):
    cursor = Integer(
        validate=Range(0, LARGEST_NUMBER), metadata=about("The `next` of the page before.")
    )


class ListingArguments(PagingArguments):
    status = List(Enum(State, by_value=True), load_default=list)
    name = String(load_default="", metadata=about("A part of the file's name."))
    parent = String(load_default="", metadata=about("Only the files directly inside this id."))


class Upload(Schema):
    class Meta:
        unknown = "include"  # as a form's other fields, such as its button

    file = File(required=True)  # type: ignore[no-untyped-call]
    folder = String(load_default="", metadata=about("A label for `folder:`, such as tax/2024."))


class Labels(Schema):
    category = String(required=True, allow_none=True, validate=Length(max=LONGEST_LABEL))


def _typed(name: str) -> String:
    return String(allow_none=True, validate=Length(max=LONGEST[name]))


def _spelt(pattern: str, how: str, **metadata: str) -> String:
    return String(
        allow_none=True,
        validate=Regexp(rf"^(?:{pattern})$(?!\n)", error=f"Must be {how}."),
        metadata=metadata,
    )


def _day() -> String:
    return _spelt("[0-9]{4}-[0-9]{2}-[0-9]{2}", "a day such as 2024-03-31", format="date")


def _tag(**more: Any) -> String:
    starts = Regexp(
        r"^[^\x00-\x20\x7f-\xa0\s\ufffe\uffff]", error="Must begin with a letter or a sign."
    )
    return String(validate=[starts, Length(max=LONGEST["tag"])], **more)


class _TrueOrFalse(Boolean):
    """In JSON, 1 and "yes" are not."""

    def _deserialize(self, value: Any, *arguments: Any, **named: Any) -> bool:
        if not isinstance(value, bool):
            raise self.make_error("invalid")
        return value


class TypedFacts(Schema):
    date = _day()
    issuer = _typed("issuer")
    number = _typed("number")
    total = _spelt(f"{TOTAL}|", "an amount as text, such as 1234.50")
    currency = _spelt(f"{CURRENCY}|", "three letters, such as EUR")


class Changes(Schema):
    category = String(allow_none=True, validate=Length(max=LONGEST_LABEL))
    title = _typed("title")
    date = _day()
    tags = List(
        String(validate=Length(max=LONGEST["tag"])), allow_none=True, validate=Length(max=MOST_TAGS)
    )
    note = _typed("note")
    facts = Nested(TypedFacts, allow_none=True, metadata=about("An empty one says there is none."))


class TagChange(Schema):
    tag = _tag(required=True)
    remove = _TrueOrFalse(load_default=False, metadata=about("Take it away."))


class TagChangeOfDocuments(TagChange):
    documents = List(
        String(), required=True, validate=Length(1, LARGEST_LIMIT), metadata=about("Their ids.")
    )


class NewSavedSearch(Schema):
    name = String(load_default="", validate=Length(max=LONGEST["title"]))
    tag = _tag(load_default=None, metadata=about("For the documents that come to match."))


class ManyLabels(Labels):
    documents = List(
        String(), required=True, validate=Length(1, LARGEST_LIMIT), metadata=about("Their ids.")
    )


class _WholeNumber(Integer):
    """In JSON, 2.0 is one too."""

    def _deserialize(self, value: Any, *arguments: Any, **named: Any) -> Any:
        is_whole = isinstance(value, float) and value.is_integer()
        return super()._deserialize(int(value) if is_whole else value, *arguments, **named)


class NewRule(Schema):
    category = String(
        required=True,
        allow_none=True,
        validate=Length(max=LONGEST_LABEL),
        metadata=about("Null for every document."),
    )
    times = _WholeNumber(
        load_default=1,
        strict=True,
        validate=Range(1, MOST_TIMES),
        metadata=about("The fewest signatures."),
    )
    page = String(
        load_default=None,
        validate=Regexp(
            rf"^(?:{PAGE})$(?!\n)", error="Must be first, last, every, or a page's number."
        ),
        metadata=about("first, last, every, or a number as text. Leave it out for any page."),
    )
    part = String(load_default=None, validate=OneOf(list(PARTS)))


class RetryArguments(Schema):
    lang = String(load_default=None, metadata=about("The OCR language, such as tur or srp+eng."))


class WordsArguments(Schema):
    words = Boolean(load_default=False, metadata=about("Add the box of every word."))


class ImageArguments(Schema):
    width = Integer(
        load_default=1280,
        validate=Range(1, PAGE_WIDTHS[-1]),
        metadata=about(f"In pixels, rounded up to one of {', '.join(map(str, PAGE_WIDTHS))}."),
    )


def to_request(arguments: dict[str, Any]) -> Request:
    return Request(
        query=without_controls(arguments.get("q", "")),
        kinds=read_kinds(arguments["kind"]),
        sort=arguments["sort"],
        chosen={
            field: tuple(filter(None, arguments.get(facet.argument, ())))
            for field, facet in FACETS.items()
        },
        limit=arguments.get("limit", DEFAULT_LIMIT),
        cursor=arguments.get("cursor") or None,
        match=arguments["match"],
        like=arguments.get("like") or None,
    )
