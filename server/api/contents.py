"""A document's text, pages, tables and figures."""

from __future__ import annotations

from typing import Any

from apiflask import APIBlueprint
from flask import Response, send_file

from indexer.model.serialization import Json, to_json
from indexer.model.table_rows import table_rows
from indexer.writers.markdown import to_markdown
from indexer.writers.plain_text import clean_text
from indexer.writers.spreadsheets import to_csv, to_xlsx
from jobs.page_images import ImageRequest
from server.api import arguments, schemas
from server.api.openapi import answers_with
from server.context import base_url, library, pictures
from server.downloads import MEDIA_TYPES, download, file_name, send_picture
from store.catalog.extractions import OutlineItem
from store.categories.assignment import CategoryAssignment
from store.excerpts import check_page, read_figure, read_page, read_table
from store.index.drafts import row_texts
from store.search.hit_json import API, places_json

routes = APIBlueprint("contents", __name__)

# A figure's longest side: for a gallery on a dense screen, and for print.
THUMBNAIL_PIXELS = 560
CROP_PIXELS = 2000

_DOCUMENT = "/documents/<id:document_id>"


@routes.get(f"{_DOCUMENT}/text")
@routes.doc(responses=answers_with(MEDIA_TYPES["txt"]))
def text(document_id: str) -> Response:
    """The clean text"""
    data = clean_text(library().document(document_id)).encode()
    return download(data, file_name(library().record(document_id), ".txt"))


@routes.get(f"{_DOCUMENT}/markdown")
@routes.input(arguments.MarkdownArguments, location="query")
@routes.doc(responses=answers_with(MEDIA_TYPES["md"]))
def markdown(document_id: str, query_data: dict[str, Any]) -> Response:
    """Headings, lists, tables and figures as Markdown"""
    number = query_data.get("page")
    found = read_page(library(), document_id, number) if number else library().document(document_id)
    listed = library().contents(document_id).figures
    indexes = [each.number for each in listed if number in (None, each.page)]
    text = to_markdown(
        found, lambda at: f"{base_url()}{_url(document_id, 'figures', indexes[at])}/image"
    )
    return download(text.encode(errors="replace"), file_name(library().record(document_id), ".md"))


@routes.get(f"{_DOCUMENT}/pdf")
@routes.doc(responses=answers_with(MEDIA_TYPES["pdf"]))
def pdf(document_id: str) -> Response:
    """A scan as a PDF with a text layer"""
    record = library().record(document_id)
    file, name = pictures().searchable_pdf(record), file_name(record, ".pdf")
    return send_file(file, MEDIA_TYPES["pdf"], as_attachment=True, download_name=name)


@routes.get(f"{_DOCUMENT}/pages/<int:number>")
@routes.input(arguments.WordsArguments, location="query")
@routes.output(schemas.PageSchema)
def page(document_id: str, number: int, query_data: dict[str, Any]) -> Json:
    """What is on a page"""
    assignment = CategoryAssignment(library().record(document_id))
    found = assignment.given_to(read_page(library(), document_id, number))
    data = to_json(found, words=query_data["words"])
    image = _url(document_id, "pages", number) + "/image"
    return data | {"category_confidence": None, **data["pages"][0], "image": image}


@routes.get(f"{_DOCUMENT}/pages/<int:number>/image")
@routes.input(arguments.ImageArguments, location="query")
@routes.doc(responses=answers_with("image/jpeg"))
def page_image(document_id: str, number: int, query_data: dict[str, Any]) -> Response:
    """A page as a picture"""
    check_page(number, library().record(document_id).page_count)
    width = next(each for each in arguments.PAGE_WIDTHS if each >= query_data["width"])
    return send_picture(document_id, ImageRequest(number, width))


@routes.get(f"{_DOCUMENT}/tables")
@routes.output(schemas.TablesSchema)
def tables(document_id: str) -> Json:
    """The tables, each once however many pages it covers"""
    return _listed(document_id, "tables", library().contents(document_id).tables)


@routes.get(f"{_DOCUMENT}/tables/<int:index>")
@routes.output(schemas.TableSchema)
def table(document_id: str, index: int) -> Json:
    """A whole table"""
    parts, url = read_table(library(), document_id, index), _url(document_id, "tables", index)
    first = parts[0]
    return {
        "index": index,
        "page": first.page,
        "caption": first.caption and first.caption.text,
        "notes": " ".join(part.notes.text for part in parts if part.notes) or None,
        "boxes": places_json((part.page, part.box) for part in parts),
        "columns": first.columns,
        "rows": [row_texts(row, len(first.columns)) for part in parts for row in table_rows(part)],
        "url": url,
        "csv": f"{url}/csv",
        "xlsx": f"{url}/xlsx",
    }


@routes.get(f"{_DOCUMENT}/tables/<int:index>/csv")
@routes.doc(responses=answers_with(MEDIA_TYPES["csv"]))
def table_csv(document_id: str, index: int) -> Response:
    """A whole table as CSV"""
    data = to_csv(read_table(library(), document_id, index))
    return download(data, _table_name(document_id, index, "csv"))


@routes.get(f"{_DOCUMENT}/tables/<int:index>/xlsx")
@routes.doc(responses=answers_with(MEDIA_TYPES["xlsx"]))
def table_xlsx(document_id: str, index: int) -> Response:
    """A whole table as an Excel workbook"""
    data = to_xlsx(read_table(library(), document_id, index))
    return download(data, _table_name(document_id, index, "xlsx"))


@routes.get(f"{_DOCUMENT}/figures")
@routes.output(schemas.FiguresSchema)
def figures(document_id: str) -> Json:
    """The figures"""
    return _listed(document_id, "figures", library().contents(document_id).figures)


@routes.get(f"{_DOCUMENT}/figures/<int:index>")
@routes.output(schemas.FigureSchema)
def figure(document_id: str, index: int) -> Json:
    """A figure"""
    found, url = read_figure(library(), document_id, index), _url(document_id, "figures", index)
    return {
        "index": index,
        "page": found.page,
        "caption": found.caption and found.caption.text,
        "box": found.box,
        "text": found.inside.text,
        "url": url,
        "image": f"{url}/image",
        "thumbnail": f"{url}/thumbnail",
    }


@routes.get(f"{_DOCUMENT}/figures/<int:index>/image")
@routes.doc(responses=answers_with("image/png"))
def figure_image(document_id: str, index: int) -> Response:
    """A figure as a sharp crop"""
    found = read_figure(library(), document_id, index)
    return send_picture(document_id, ImageRequest(found.page, CROP_PIXELS, found.box, "png"))


@routes.get(f"{_DOCUMENT}/figures/<int:index>/thumbnail")
@routes.doc(responses=answers_with("image/jpeg"))
def figure_thumbnail(document_id: str, index: int) -> Response:
    """A figure as a small picture"""
    found = read_figure(library(), document_id, index)
    return send_picture(document_id, ImageRequest(found.page, THUMBNAIL_PIXELS, found.box))


def _url(document_id: str, what: str, number: int) -> str:
    return f"{API}/documents/{document_id}/{what}/{number}"


def _listed(document_id: str, what: str, entries: tuple[OutlineItem, ...]) -> Json:
    return {
        what: [
            {
                "index": entry.number,
                "page": entry.page,
                "caption": entry.text or None,
                "url": _url(document_id, what, entry.number),
            }
            for entry in entries
        ]
    }


def _table_name(document_id: str, index: int, extension: str) -> str:
    """Counted as `extract --tables` counts them."""
    position = [entry.number for entry in library().contents(document_id).tables].index(index)
    return file_name(library().record(document_id), f".table-{position + 1}.{extension}")
