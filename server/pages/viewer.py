"""The viewer, and the pieces of it that are loaded as the reader goes."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

from apiflask import APIBlueprint, Schema
from apiflask.fields import Boolean, Integer, String
from apiflask.validators import Regexp
from flask import render_template
from markupsafe import Markup

from indexer.model.document import PageInfo, Role
from indexer.model.geometry import Box
from indexer.model.table_rows import table_rows
from server.context import library
from server.pages.formatting import is_structured, marked
from server.pages.hit_groups import numeric_columns
from server.pages.page_view import PageView, make_page_view
from server.pages.relatives import relatives
from store.catalog.extractions import Contents
from store.catalog.records import Record
from store.categories.labels import known_categories
from store.editing.tags import known_tags
from store.errors import NotFoundError
from store.excerpts import check_page, read_page, read_table
from store.index.drafts import row_texts
from store.query.highlight import Highlighter
from store.query.model import Between, Field
from store.query.parser import without_controls
from store.search.duplicates import duplicates_of
from store.search.hit import Hit
from store.search.request import Request
from store.search.search import Search

routes = APIBlueprint("viewer", __name__, enable_openapi=False)

PANELS = ("details", "outline", "text", "tables", "figures", "signatures", "category")
# Without scripts only the hit's own pages are shown, and a table can have hundreds.
MOST_PAGES_SHOWN = 2


class ViewerArguments(Schema):
    q = String(load_default="")
    page = Integer(load_default=None)
    hit = Integer(load_default=None)
    # The first and last unit of a hit that lacks some of the words, which is then shown alone.
    passage = String(load_default="", validate=Regexp("^(?:[0-9]{1,9}-[0-9]{1,9})?$"))
    # A page, and the left, top, right and bottom of what is to be lit on it.
    area = String(
        load_default="", validate=Regexp(r"^(?:[0-9]{1,9}(?:,[01](?:\.[0-9]{1,9})?){4})?$(?!\n)")
    )
    panel = String(load_default="")
    recognised = Boolean(load_default=False)


class HitPosition(NamedTuple):
    """A hit, as "next" and "previous" need it."""

    number: int
    page: int
    last_page: int


@routes.get("/documents/<id:document_id>")
@routes.input(ViewerArguments, location="query")
def viewer(document_id: str, query_data: dict[str, Any]) -> str:
    record = library().record(document_id)
    if record.summary is None:
        return render_template("unread.html", record=record)
    contents, search = library().contents(document_id), _search(document_id, query_data["q"])
    opened = _opened_passage(record, search, query_data)
    hits = opened or (search.hits_within(document_id) if query_data["q"].strip() else ())
    stops = [HitPosition(hit.unit.number, hit.unit.page, hit.unit.pages[-1]) for hit in hits]
    current = _current(stops, query_data["hit"], query_data["page"])
    number = max(
        1, min(query_data["page"] or (current.page if current else 1), len(contents.pages))
    )
    last = max(number, current.last_page) if current and current.page == number else number
    shown = contents.pages[number - 1 : last][:MOST_PAGES_SHOWN]
    fallback = "details" if record.fact("total") else "outline" if contents.headings else "text"
    return render_template(
        "viewer.html",
        record=record,
        contents=contents,
        query=without_controls(query_data["q"]),
        number=number,
        sizes=[(round(page.width), round(page.height)) for page in contents.pages],
        missing=_missing(record),
        relatives=relatives(record),
        PANELS=PANELS,
        duplicates=duplicates_of(library(), record),
        tags=list(known_tags(library())),
        categories=known_categories(library()),
        page_views=[_page_view(record, contents, page, search, query_data) for page in shown],
        stops=stops,
        position=stops.index(current) if current else None,
        current=current.number if current else query_data["hit"],
        panel=query_data["panel"] if query_data["panel"] in PANELS else fallback,
        recognised=query_data["recognised"],
        paragraphs=_paragraphs(record, number, (opened[0] if opened else search).highlighter),
    )


@routes.get("/documents/<id:document_id>/pages/<int:number>/sheet")
@routes.input(ViewerArguments, location="query")
def page_view(document_id: str, number: int, query_data: dict[str, Any]) -> str:
    record, contents = library().record(document_id), library().contents(document_id)
    check_page(number, len(contents.pages))
    search = _search(document_id, query_data["q"])
    made = _page_view(record, contents, contents.pages[number - 1], search, query_data)
    return render_template(
        "viewer/layer.html",
        record=record,
        page_view=made,
        current=query_data["hit"],
        relatives=relatives(record) if number == 1 else None,
    )


@routes.get("/documents/<id:document_id>/pages/<int:number>/text")
@routes.input(ViewerArguments, location="query")
def text(document_id: str, number: int, query_data: dict[str, Any]) -> str:
    record = library().record(document_id)
    search = _search(document_id, query_data["q"])
    opened = _opened_passage(record, search, query_data)
    paragraphs = _paragraphs(record, number, (opened[0] if opened else search).highlighter)
    return render_template("viewer/text.html", record=record, paragraphs=paragraphs, number=number)


@routes.get("/documents/<id:document_id>/tables/<int:index>")
def table(document_id: str, index: int) -> str:
    parts = read_table(library(), document_id, index)
    rows = [row_texts(row, len(parts[0].columns)) for part in parts for row in table_rows(part)]
    shown = {"parts": parts, "rows": rows, "numeric": numeric_columns(rows, len(parts[0].columns))}
    return render_template("table.html", record=library().record(document_id), index=index, **shown)


def _missing(record: Record) -> str | None:
    try:
        library().original(record)
    except NotFoundError as error:
        where = "here" if is_structured(record) else "in the side panel"
        return f"{error} Its text can still be read {where}."
    return None


def _search(document_id: str, query: str) -> Search:
    return Search(library(), Request(query, chosen={Field.DOCUMENT: (document_id,)}))


def _opened_passage(record: Record, search: Search, arguments: dict[str, Any]) -> list[Hit]:
    first, _, last = arguments["passage"].partition("-")
    hit = search.passage(record.id, int(first), int(last)) if first else None
    return [hit] if hit else []


def _current(stops: list[HitPosition], hit: int | None, page: int | None) -> HitPosition | None:
    """The hit that was asked for, or else the first on the page that was."""
    asked = (stop for stop in stops if stop.number == hit)
    on_page = (stop for stop in stops if page is None or stop.page == page)
    return next(asked, None) or next(on_page, None)


def _page_view(
    record: Record, contents: Contents, page: PageInfo, search: Search, arguments: dict[str, Any]
) -> PageView:
    """With nothing typed every passage matches, so only the one that was opened is shown."""
    hits = search.hits_within(record.id, Between(Field.PAGE, page.number, page.number))
    typed = bool(arguments["q"].strip())
    if opened := _opened_passage(record, search, arguments):
        shown = [hit for hit in opened if page.number in hit.unit.pages]
    else:
        shown = [hit for hit in hits if typed or hit.unit.number == arguments["hit"]]
    signatures = [each.box for each in contents.signatures if each.page == page.number]
    number, *edges = arguments["area"].split(",")
    return replace(
        make_page_view(record, page, shown, arguments["recognised"]),
        signatures=tuple(box.scaled(page.width, page.height) for box in signatures if box.area),
        area=Box(*map(float, edges)).scaled(page.width, page.height)
        if number == str(page.number)
        else None,
    )


def _paragraphs(record: Record, number: int, highlighter: Highlighter) -> list[tuple[Role, Markup]]:
    return [
        (each.role, marked(each.text, highlighter.spans(each.text, record.language)))
        for each in read_page(library(), record.id, number).paragraphs
        if each.role is not Role.FURNITURE
    ]
