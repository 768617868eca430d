"""CV templates. Each request brings all that it needs, so the server keeps nothing."""

from __future__ import annotations

import base64
import io
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.resources import files
from pathlib import Path
from typing import Any

from apiflask import APIBlueprint, Schema
from apiflask.fields import Dict, File, Integer, List, String
from apiflask.validators import OneOf, Range
from flask import Response, jsonify, request, send_file
from werkzeug.datastructures import FileStorage

from indexer.cv.limits import MOST_BYTES
from jobs import cv
from server.api.arguments import about
from server.api.openapi import answers_with
from server.context import library
from store.errors import TooLargeError
from store.settings import MEGABYTE

routes = APIBlueprint("templates", __name__)

LARGEST_BODY = MOST_BYTES["CV"] + MOST_BYTES["template"]


class LearnArguments(Schema):
    page = Integer(validate=Range(min=1), metadata=about("Learn from this page alone."))
    tag = List(
        String(), load_default=list, metadata=about("Corrections of runs, as in 4-5=headline.")
    )


class ApplyArguments(Schema):
    format = String(
        load_default="pdf",
        validate=OneOf(("pdf", "json")),
        metadata=about("json gives {pdf, pages, warnings, pictures}, with the PDF in Base64."),
    )


class Sample(Schema):
    class Meta:
        unknown = "include"

    file = File(required=True)  # type: ignore[no-untyped-call]


class TemplateAndContent(Schema):
    class Meta:
        unknown = "include"

    template = File(required=True)  # type: ignore[no-untyped-call]
    content = File(required=True)  # type: ignore[no-untyped-call]


class Learned(Schema):
    page = Integer(required=True, metadata=about("The page of the picture, boxes and runs."))
    columns = Integer(required=True)
    found = Dict(required=True, attribute="fields", data_key="fields")
    sections = List(String(), required=True)
    counts = Dict(required=True, metadata=about("Of the boxes of each kind, and of the tags."))
    runs = List(Dict(), required=True, metadata=about("Each is {id, text, tag, box, font}."))
    boxes = Dict(required=True, metadata=about("Of characters, lines, paragraphs and columns."))
    tags = List(String(), required=True, metadata=about("What a correction may say."))
    warnings = List(String(), required=True)
    xml = String(required=True, metadata=about("The template."))
    picture = String(required=True, metadata=about("The page, as a data: address."))


@routes.before_request
def _refuse_large_bodies() -> None:
    if (request.content_length or 0) > LARGEST_BODY:
        raise TooLargeError(
            f"A CV may have {MOST_BYTES['CV'] // MEGABYTE} MB, and a template or JSON Resume "
            f"{MOST_BYTES['template'] // MEGABYTE} MB. Send a smaller file."
        )
    request.max_content_length = LARGEST_BODY


@routes.post("/templates")
@routes.input(LearnArguments, location="query")
@routes.input(Sample, location="files")
@routes.output(Learned)
def learn(query_data: dict[str, Any], files_data: dict[str, Any]) -> dict[str, Any]:
    """Learn a template from a CV

    The file is not kept.
    """
    with _on_disk(files_data["file"]) as (path,):
        return _learned(path, query_data)


@routes.get("/documents/<id:document_id>/template")
@routes.input(LearnArguments, location="query")
@routes.output(Learned)
def learn_from_document(document_id: str, query_data: dict[str, Any]) -> dict[str, Any]:
    """Learn a template from a document"""
    record = library().record(document_id)
    return _learned(library().original(record), query_data, record.lang)


@routes.post("/templates/apply")
@routes.input(ApplyArguments, location="query")
@routes.input(TemplateAndContent, location="files")
@routes.doc(responses=answers_with("application/pdf", "application/json"))
def apply(query_data: dict[str, Any], files_data: dict[str, Any]) -> Response:
    """Render content in a template

    The content is JSON Resume, as JSON or YAML, or another CV. Neither file is kept.
    """
    as_json = query_data["format"] == "json"
    with _on_disk(files_data["template"], files_data["content"]) as (template, content):
        job = cv.ApplyRequest(template, content, pictures=as_json)
        applied = cv.apply(job, library().settings)
    if not as_json:
        return send_file(io.BytesIO(applied.pdf), as_attachment=True, download_name="cv.pdf")
    return jsonify(
        pdf=base64.b64encode(applied.pdf).decode(),
        pages=applied.pages,
        warnings=applied.warnings,
        pictures=applied.pictures,
    )


@routes.get("/templates/schema")
@routes.doc(responses=answers_with("application/xml"))
def schema() -> Response:
    """The XSD of a template"""
    data = (files("indexer.cv") / "data" / "template.xsd").read_bytes()
    return send_file(io.BytesIO(data), "application/xml", True, "template.xsd")


def _learned(path: Path, arguments: dict[str, Any], lang: str | None = None) -> dict[str, Any]:
    corrections = dict(tag.partition("=")[::2] for tag in arguments["tag"])
    job = cv.LearnRequest(path, arguments.get("page"), corrections, picture=True)
    return cv.learn(job, library().settings, lang)


@contextmanager
def _on_disk(*uploads: FileStorage) -> Iterator[list[Path]]:
    """Under names of our own."""
    with library().scratch() as folder:
        paths = [Path(folder, str(index)) for index in range(len(uploads))]
        for upload, path in zip(uploads, paths, strict=True):
            upload.save(path)
        yield paths
