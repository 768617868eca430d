"""Adding, listing, editing and removing documents."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from apiflask import APIBlueprint, EmptySchema
from flask import Response, request, send_file

from indexer.model.serialization import Json, to_json
from indexer.readers.registry import MEDIA_TYPES
from jobs.ingest import intake
from server import uploads
from server.api import arguments, schemas
from server.api.openapi import answers_with
from server.context import library
from store.catalog.records import RecordFilter
from store.categories.assignment import CategoryAssignment
from store.categories.labels import label_documents
from store.editing.changes import edit_document
from store.errors import NotFoundError, RefusedError
from store.record_json import record_json, status_json
from store.search.duplicates import duplicates_of

routes = APIBlueprint("documents", __name__)

UNKNOWN_TYPE = "application/octet-stream"


@routes.get("/status")
@routes.output(schemas.StatusSchema)
def status() -> Json:
    """How many documents are in each state"""
    return status_json(library())


@routes.post("/documents")
@routes.input(arguments.Upload, location="files")
@routes.output(schemas.RecordSchema, status_code=202)
def upload(files_data: dict[str, Any]) -> Json:
    """Upload a file

    It is kept and queued. It can be found once its status is `indexed`.
    """
    return record_json(uploads.receive(files_data["file"], files_data["folder"]))


@routes.get("/documents")
@routes.input(arguments.ListingArguments, location="query")
@routes.output(schemas.RecordsSchema)
def listing(query_data: dict[str, Any]) -> Json:
    """The documents, newest first"""
    limit, states = query_data["limit"], tuple(query_data["status"])
    wanted = RecordFilter(
        states, query_data["name"], query_data.get("cursor"), limit + 1, parent=query_data["parent"]
    )
    records = library().catalog.listing(wanted)
    cursor = str(records[limit - 1].number) if records[limit:] else None
    return {"documents": list(map(record_json, records[:limit])), "next": cursor}


@routes.get("/documents/<id:document_id>")
@routes.input(arguments.WordsArguments, location="query")
@routes.output(schemas.ExtractionSchema)
def document(document_id: str, query_data: dict[str, Any]) -> Json:
    """A document's state and, once it is read, its extraction"""
    record, extraction = library().record(document_id), {}
    with suppress(NotFoundError):
        placed = CategoryAssignment(record).given_to(library().document(document_id))
        extraction = to_json(placed, words=query_data["words"])
    return extraction | record_json(record) | {"source": record.name}


@routes.patch("/documents/<id:document_id>")
@routes.input(arguments.Changes)
@routes.output(schemas.RecordSchema)
def label(document_id: str, json_data: dict[str, Any]) -> Json:
    """Correct, tag or label a document

    A field that is left out is unchanged, and null gives back what pagehound read.
    """
    record = library().record(document_id)
    if not (request.is_json and request.get_data()):  # or it would seem to have worked
        raise RefusedError("Send the changes as JSON, with `Content-Type: application/json`.")
    edit_document(library(), record, json_data)
    if "category" in json_data:
        label_documents(library(), [(record, json_data["category"])])
    return record_json(library().record(document_id))


@routes.get("/documents/<id:document_id>/duplicates")
@routes.output(schemas.DuplicatesSchema)
def duplicates(document_id: str) -> Json:
    """Other scans and versions of a document"""
    found = duplicates_of(library(), library().record(document_id))
    return {"documents": list(map(record_json, found))}


@routes.delete("/documents/<id:document_id>")
@routes.output(EmptySchema, status_code=204)
def remove(document_id: str) -> str:
    """Remove a document

    An upload is deleted. A file in one of your folders stays there.
    """
    library().remove(library().record(document_id).id)
    return ""


@routes.post("/documents/<id:document_id>/retry")
@routes.input(arguments.RetryArguments, location="query")
@routes.output(schemas.RecordSchema, status_code=202)
def retry(document_id: str, query_data: dict[str, Any]) -> Json:
    """Read a document again"""
    record = library().record(document_id)
    queued = intake.retry(library(), record, query_data["lang"] or record.lang)
    return record_json(library().record(queued))


@routes.get("/documents/<id:document_id>/original")
@routes.doc(responses=answers_with(*MEDIA_TYPES.values(), UNKNOWN_TYPE))
def original(document_id: str) -> Response:
    """The file itself"""
    record = library().record(document_id)
    media_type = MEDIA_TYPES[record.summary.file_type] if record.summary else UNKNOWN_TYPE
    path = library().original(record)
    response = send_file(
        path, media_type, as_attachment=True, download_name=record.name, etag=record.id
    )
    response.content_type = media_type  # a text file is in whatever encoding it came in
    return response
