"""The JSON API. Its description is made from the schemas that check and shape it."""

from __future__ import annotations

from apiflask import APIFlask

from server.api import categories, contents, description, documents, search, signatures, templates
from store.search.answers import API


def install(app: APIFlask) -> None:
    for module in (search, documents, contents, categories, signatures, templates):
        app.register_blueprint(module.routes, url_prefix=API)
    description.install(app)
