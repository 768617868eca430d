"""Makes the Flask app."""

from __future__ import annotations

from pathlib import Path

from apiflask import APIFlask
from flask.json.provider import DefaultJSONProvider
from werkzeug.routing import BaseConverter

import frontend
from server import api, context, errors, health, metrics, pages, uploads
from server.auth import account, administration, admission, audit, guards, login, single_sign_on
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
    admission.install(app, in_process)
    for module in (login, single_sign_on, account, administration):
        app.register_blueprint(module.routes)
    for part in (guards, single_sign_on, audit, errors, metrics, uploads, api, pages):
        part.install(app)
    app.register_blueprint(health.routes)
    return app
