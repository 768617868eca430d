"""Every failure becomes one JSON shape in the API, and one page elsewhere."""

from __future__ import annotations

import logging
from typing import Any

from apiflask import APIFlask, HTTPError
from flask import Response, jsonify, make_response, render_template, request
from werkzeug.exceptions import HTTPException, MethodNotAllowed, NotFound, RequestEntityTooLarge
from werkzeug.http import HTTP_STATUS_CODES

from indexer.errors import ExtractionError
from server.context import settings
from store.errors import (
    ConflictError,
    ForbiddenError,
    NotFoundError,
    RefusedError,
    StoreError,
    TooLargeError,
)

log = logging.getLogger(__name__)

RETRY_AFTER_SECONDS = 2
# The first that fits.
_STATUS: dict[type[Exception], int] = {
    NotFoundError: 404,
    ForbiddenError: 403,
    TooLargeError: 413,
    ConflictError: 409,
    RefusedError: 400,
    ExtractionError: 409,
    StoreError: 503,
}


def install(app: APIFlask) -> None:
    for kind in (Exception, HTTPException, HTTPError):
        app.register_error_handler(kind, _answer)


def _answer(error: Exception) -> Response:
    status, message = _explain(error)
    if request.path.startswith("/api/"):
        response = jsonify(error=message, status=status)
    else:
        title = HTTP_STATUS_CODES.get(status, "Error")
        response = make_response(render_template("error.html", title=title, message=message))
    response.status_code = status
    if isinstance(error, MethodNotAllowed):
        response.allow.update(error.valid_methods or ())
    if status == 503:
        response.headers["Retry-After"] = str(RETRY_AFTER_SECONDS)
    return response


def _explain(error: Exception) -> tuple[int, str]:
    if isinstance(error, RequestEntityTooLarge):
        if request.endpoint == "login.log_in":
            return 413, "That is too long for a password. Go back and try again."
        error = TooLargeError.of_upload(settings().max_file_mb)
    for kind, status in _STATUS.items():
        if isinstance(error, kind):
            return status, str(error)
    if isinstance(error, HTTPError):
        return error.status_code, describe(error.detail) or str(error.message)
    if isinstance(error, NotFound):
        return 404, "There is nothing at this address. Check it, or start from the first page."
    if isinstance(error, HTTPException):
        return error.code or 500, error.description or error.name
    if isinstance(error, OSError):
        log.error("%s %r: %s", request.method, request.path, error)
        return 503, f"The system refused: {error.strerror}. Fix it and try again."
    log.error("Fault in %s %r", request.method, request.path, exc_info=error)
    return 500, "pagehound has a fault. The server's log says where; please report it."


def describe(problems: Any, field: str = "") -> str:
    """marshmallow's nested complaints as one sentence for each."""
    if isinstance(problems, dict):
        return " ".join(describe(value, str(key)) for key, value in problems.items())
    if isinstance(problems, list):
        return " ".join(describe(each, field) for each in problems)
    return f"{field}: {problems}" if field and field != "_schema" else str(problems)
