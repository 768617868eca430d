"""Writes requests to the audit log. A new route that changes or gives a file needs nothing more."""

from __future__ import annotations

from flask import Flask, Response, g, request

from server.auth.admission import READING_BY_POST
from server.auth.guards import READING_METHODS, client_address
from server.context import library, principal, unscoped_library
from store.access.audit import Action, AuditLog

# These say for themselves what they did.
_OWN_WORDS = ("login", "single_sign_on", "account", "administration")


def install(app: Flask) -> None:
    app.before_request(_note_document)
    app.after_request(_record_request)


def record(action: Action, what: str, who: str | None = None) -> None:
    asking = principal()
    AuditLog(unscoped_library()).add(
        who or (asking.name if asking else ""), action, what, client_address()
    )


def _note_document() -> None:
    """Its name is gone after a removal."""
    if g.get("has_login") and request.method not in READING_METHODS and principal():
        g.document_name = _document_name()


def _document_name() -> str:
    document_id = (request.view_args or {}).get("document_id")
    return library().catalog.names([document_id]).get(document_id, "") if document_id else ""


def _record_request(response: Response) -> Response:
    """Before the answer is sent, so that nothing is handed out that the log lacks."""
    is_done = response.status_code < 400 and request.method not in ("HEAD", "OPTIONS")
    if g.get("has_login") and is_done and (action := _action(response)):
        parts = (f"{request.method} {request.full_path.removesuffix('?')}", *_subjects())
        record(action, " ".join(filter(None, parts)))
    return response


def _action(response: Response) -> Action | None:
    if response.headers.get("Content-Disposition", "").startswith("attachment"):
        return Action.DOWNLOAD if "document_id" in (request.view_args or {}) else Action.EXPORT
    if request.method == "GET" or request.endpoint in READING_BY_POST:
        return None
    if request.blueprint in _OWN_WORDS or request.blueprint == "templates":
        return None
    view = (request.endpoint or "").rpartition(".")[2]
    if view == "upload":
        return Action.UPLOAD
    return (
        Action.REMOVAL if request.method == "DELETE" or view.startswith("remove") else Action.EDIT
    )


def _subjects() -> list[str]:
    """The documents, and the names of the fields. Never their text, which a removal must erase."""
    body = request.get_json(silent=True) if request.is_json else None
    fields = body if isinstance(body, dict) else request.form
    ids = body.get("documents", []) if isinstance(body, dict) else request.form.getlist("document")
    files = [each.filename or "" for each in request.files.getlist("file")]
    named = f"({', '.join(each for each in fields if each != 'back')})" if fields else ""
    return [g.get("document_name") or _document_name(), *files, named, *map(str, ids)]
