"""For a supervisor or a load balancer, which has no login."""

from __future__ import annotations

import logging

from apiflask import APIBlueprint
from flask import Response, jsonify

from server.context import unscoped_library
from store.catalog.base import IDENTITY
from store.errors import StoreError

log = logging.getLogger(__name__)

routes = APIBlueprint("health", __name__, enable_openapi=False)


@routes.get("/healthz")
def healthz() -> Response:
    """The reason goes only to the log, as it names paths and servers."""
    try:
        unscoped_library().catalog.note(IDENTITY)
        unscoped_library().index.generation()
        response = jsonify(status="ok")
    except StoreError as error:
        log.warning("unhealthy: %s", error)
        response = jsonify(status="unavailable")
        response.status_code = 503
    response.cache_control.no_store = True
    return response
