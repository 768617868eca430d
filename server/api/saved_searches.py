"""Saved searches."""

from __future__ import annotations

from typing import Any

from apiflask import APIBlueprint, EmptySchema

from indexer.model.serialization import Json
from server.api import arguments, schemas
from server.context import account_id, library
from store.editing.saved_searches import SavedSearch, SavedSearches

routes = APIBlueprint("saved_searches", __name__)


@routes.get("/saved")
@routes.output(schemas.SavedSearchesSchema)
def listing() -> Json:
    """The saved searches, each with how much is new"""
    saved = SavedSearches(library())
    return {"searches": list(map(saved.described, saved.all()))}


@routes.post("/saved")
@routes.input(arguments.QueryArguments, location="query")
@routes.input(arguments.NewSavedSearch)
@routes.output(schemas.AddedSavedSearchSchema, status_code=201)
def save(query_data: dict[str, Any], json_data: dict[str, Any]) -> Json:
    """Save a search

    It is given as to `/search`, and always needs every word. One of the same name is replaced.
    """
    saved = SavedSearches(library())
    wanted = SavedSearch.of(json_data["name"], arguments.to_request(query_data), json_data["tag"])
    return saved.described(saved.save(wanted, account_id()))


@routes.post("/saved/<search_id>/open")
@routes.output(schemas.OpenedSearchSchema)
def open_search(search_id: str) -> Json:
    """Take what is new in a saved search as seen"""
    saved = SavedSearches(library())
    return {"documents": saved.open(saved.find(search_id))}


@routes.delete("/saved/<search_id>")
@routes.output(EmptySchema, status_code=204)
def remove(search_id: str) -> str:
    """Remove a saved search"""
    saved = SavedSearches(library())
    saved.remove(saved.find(search_id))
    return ""
