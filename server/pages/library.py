"""The library's page, and the forms on it."""

from __future__ import annotations

from typing import Any

from apiflask import APIBlueprint
from flask import redirect, render_template, request, url_for
from werkzeug import Response

from indexer.ocr.languages import installed_languages
from jobs.ingest import intake
from server import uploads
from server.api.arguments import ListingArguments
from server.context import library
from server.pages.editing import shown_tagging
from store.catalog.records import RecordFilter, State
from store.categories.labels import known_categories
from store.errors import RefusedError
from store.record_json import status_json

routes = APIBlueprint("library_page", __name__, enable_openapi=False)

DOCUMENTS_ON_A_PAGE = 40
MOST_READINGS_SHOWN = 8


@routes.get("/library")
@routes.input(ListingArguments, location="query")
def listing(query_data: dict[str, Any]) -> str:
    catalog, states = library().catalog, tuple(query_data["status"])
    wanted = RecordFilter(
        states,
        query_data["name"],
        query_data.get("cursor"),
        DOCUMENTS_ON_A_PAGE + 1,
        parent=query_data["parent"],
    )
    records = catalog.listing(wanted)
    return render_template(
        "library.html",
        records=records[:DOCUMENTS_ON_A_PAGE],
        more=len(records) > DOCUMENTS_ON_A_PAGE,
        wanted=wanted,
        parent=library().record(wanted.parent) if wanted.parent else None,
        totals=catalog.totals(),
        reading=catalog.listing(RecordFilter((State.WORKING,), limit=MOST_READINGS_SHOWN)),
        languages=installed_languages(library().settings.indexer_options()),
        settings=library().settings,
        vectors=status_json(library())["vectors"],
        tagging=shown_tagging(),
        categories=known_categories(library()),
    )


@routes.post("/library")
def upload() -> Response:
    files = [file for file in request.files.getlist("file") if file.filename]
    if not files:
        raise RefusedError("No file was chosen. Go back and choose one.")
    for file in files:
        uploads.receive(file)
    return _back()


@routes.post("/library/retry")
def retry_failed() -> Response:
    for record in filter(library().may_change, library().all_records(State.FAILED)):
        intake.retry(library(), record, record.lang)
    return _back()


@routes.post("/library/<id:document_id>/retry")
def retry(document_id: str) -> Response:
    record = library().record(document_id)
    intake.retry(library(), record, request.form.get("lang", record.lang) or None)
    return _back()


@routes.post("/library/<id:document_id>/remove")
def remove(document_id: str) -> Response:
    library().remove(document_id)
    return _back()


def _back() -> Response:
    return redirect(url_for(".listing"), 303)
