"""Makes the Flask app."""

from __future__ import annotations

from pathlib import Path

from apiflask import APIFlask
from flask.json.provider import DefaultJSONProvider
from werkzeug.routing import BaseConverter

import frontend
from server import api, context, errors, health, metrics, pages, uploads
from server.auth import guards, login
from store.library import Library
from store.search.hit_json import API
from store.settings import MEGABYTE


class _DocumentId(BaseConverter):
    regex = "[0-9a-f]{64}"


class _Json(DefaultJSONProvider):
    sort_keys = False  # facets come commonest first


def create_app(library: Library, *, in_process: bool = False) -> APIFlask:
    """With `in_process` it asks for no login, and must not be given a socket."""
    app = APIFlask(
        "pagehound",
        title="pagehound",
        version="1",
        root_path=str(Path(frontend.__file__).parent),
        spec_path=f"{API}/openapi.json",
        docs_path=None,
        docs_oauth2_redirect_path=None,
    )
    app.json = _Json(app)
    app.url_map.converters["id"] = _DocumentId
    # The megabyte is for the form around the file.
    app.config["MAX_CONTENT_LENGTH"] = (library.settings.max_file_mb + 1) * MEGABYTE
    context.attach(app, library)
    if not in_process:
        (login.install if library.settings.password else guards.keep_to_this_machine)(app)
    for part in (guards, errors, metrics, uploads, api, pages):
        part.install(app)
    app.register_blueprint(health.routes)
    app.jinja_env.globals["has_password"] = bool(library.settings.password)
    return app
