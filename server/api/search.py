"""Searching."""

from __future__ import annotations

from typing import Any

import orjson
from apiflask import APIBlueprint
from flask import Response, request

from server.api import schemas
from server.api.arguments import (
    BatchArguments,
    ExportArguments,
    Queries,
    QueryArguments,
    SearchArguments,
    TableArguments,
    to_request,
)
from server.api.openapi import answers_with
from server.context import base_url, library
from server.downloads import MEDIA_TYPES, download, plain_name, stream
from server.errors import describe
from store.errors import RefusedError
from store.search import exports, merged_table
from store.search.batch import search_batch
from store.search.hit_json import search_json
from store.search.query_lists import QueryList, read_queries
from store.search.search import Search
from store.user_lists import LARGEST_LIST_BYTES

routes = APIBlueprint("search", __name__)


@routes.get("/search")
@routes.input(SearchArguments, location="query")
@routes.output(schemas.ResultsSchema)
def search(query_data: dict[str, Any]) -> Response:
    """Search

    With no kind, sentences, rows, tables and figures come in one list. Where none of them has all
    the words, the hits are the documents that do.
    """
    # Sent as it is: passing it through the schema would take as long as the search.
    answer = search_json(library(), to_request(query_data))
    return Response(orjson.dumps(answer), mimetype="application/json")


@routes.get("/search/export")
@routes.input(ExportArguments, location="query")
@routes.doc(responses=answers_with(MEDIA_TYPES["csv"], MEDIA_TYPES["jsonl"]))
def export(query_data: dict[str, Any]) -> Response:
    """Every hit, as CSV or JSON Lines"""
    hits, extension = Search(library(), to_request(query_data)).all_hits(), query_data["format"]
    lines = exports.csv_lines if extension == "csv" else exports.json_lines
    return stream(lines(hits, base_url()), f"hits {query_data['q']}", extension)


@routes.get("/search/documents")
@routes.input(QueryArguments, location="query")
@routes.doc(responses=answers_with(MEDIA_TYPES["csv"]))
def documents(query_data: dict[str, Any]) -> Response:
    """Every document that has a hit, with its facts and tags, as CSV"""
    records = exports.found_documents(library(), Search(library(), to_request(query_data)))
    lines = exports.document_csv_lines(records, base_url())
    return stream(lines, f"documents {query_data['q']}", "csv")


@routes.get("/search/table")
@routes.input(TableArguments, location="query")
@routes.doc(responses=answers_with(MEDIA_TYPES["xlsx"], MEDIA_TYPES["csv"]))
def table(query_data: dict[str, Any]) -> Response:
    """The rows that are found, as one table with its columns lined up by name"""
    merged = merged_table.merged_table(library(), to_request(query_data), base_url())
    stem = f"rows {query_data['q']}"
    if query_data["format"] == "csv":
        return stream(merged_table.to_csv_lines(merged), stem, "csv")
    return download(merged_table.to_xlsx(merged), plain_name(stem, "xlsx"))


@routes.post("/search/batch")
@routes.input(BatchArguments, location="query")
@routes.doc(responses=answers_with(*(MEDIA_TYPES[each] for each in exports.BATCH_FORMATS)))
def batch(query_data: dict[str, Any]) -> Response:
    """The hits of each query in a list

    Send JSON, or a text, CSV or XLSX file, either as the form field `file` or as the body.
    """
    queries, warning = _read_list()
    answers = search_batch(library(), queries, to_request(query_data))
    extension = query_data["format"]
    response = stream(exports.BATCH_FORMATS[extension](answers, base_url()), "hits", extension)
    if warning:
        response.headers["Pagehound-Warning"] = warning.encode("ascii", "replace").decode()
    return response


def _read_list() -> QueryList:
    if request.is_json:
        body = request.get_json()
        if problems := Queries().validate(body):
            raise RefusedError(f'{describe(problems)} Send {{"queries": ["one", "another"]}}.')
        return QueryList(body["queries"])
    if request.mimetype == "multipart/form-data":
        if (file := request.files.get("file")) is not None:
            return read_queries(file.stream.read(LARGEST_LIST_BYTES + 1), file.filename or "")
    elif data := request.stream.read(LARGEST_LIST_BYTES + 1):
        return read_queries(data, ".csv" if request.mimetype == MEDIA_TYPES["csv"] else "")
    raise RefusedError("Send the list as JSON, as the body, or as the form field `file`.")
