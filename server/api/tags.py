"""Tagging many documents at once."""

from __future__ import annotations

from typing import Any

from apiflask import APIBlueprint

from indexer.model.serialization import Json
from server.api import arguments, schemas
from server.context import library
from store.categories.labels import existing
from store.editing.tags import found_for_tagging, known_tags, tag_documents, undo_tagging

routes = APIBlueprint("tags", __name__)


@routes.get("/tags")
@routes.output(schemas.TagsSchema)
def listing() -> Json:
    """The tags in use, commonest first"""
    return {"tags": known_tags(library())}


@routes.post("/tags")
@routes.input(arguments.TagChangeOfDocuments)
@routes.output(schemas.TaggingSchema)
def tag_these(json_data: dict[str, Any]) -> Json:
    """Give some documents a tag, or take it away"""
    ids = [record.id for record in existing(library(), json_data["documents"])]
    return tag_documents(library(), json_data["tag"], ids, json_data["remove"])._asdict()


@routes.post("/search/tags")
@routes.input(arguments.QueryArguments, location="query")
@routes.input(arguments.TagChange)
@routes.output(schemas.TaggingSchema)
def tag_found(query_data: dict[str, Any], json_data: dict[str, Any]) -> Json:
    """Give every document that a search finds a tag, or take it away"""
    ids = found_for_tagging(library(), arguments.to_request(query_data))
    return tag_documents(library(), json_data["tag"], ids, json_data["remove"])._asdict()


@routes.post("/tags/undo/<undo>")
@routes.output(schemas.TaggingSchema)
def undo(undo: str) -> Json:
    """Undo one of the latest taggings"""
    return undo_tagging(library(), undo)._asdict()
