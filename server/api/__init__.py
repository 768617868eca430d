"""The JSON API. Its description is made from the schemas that check and shape it."""

from __future__ import annotations

from apiflask import APIFlask

from server.api import (
    categories,
    contents,
    cv,
    documents,
    openapi,
    saved_searches,
    search,
    signatures,
    tags,
)
from store.search.hit_json import API


def install(app: APIFlask) -> None:
    for module in (search, documents, contents, tags, saved_searches, categories, signatures, cv):
        app.register_blueprint(module.routes, url_prefix=API)
    openapi.install(app)
