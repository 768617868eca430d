"""The forms that correct a document's details, and that tag many documents."""

from __future__ import annotations

import re
from typing import Any
from urllib.parse import urlencode

from apiflask import APIBlueprint
from flask import redirect, request, url_for
from werkzeug import Response

from indexer.model.document import FACT_NAMES
from server.api.arguments import QueryArguments, to_request
from server.context import library
from store.catalog.records import Record
from store.categories.labels import existing
from store.editing.changes import edit_document
from store.editing.tags import Tagging, find_tagging, found_for_tagging, tag_documents, undo_tagging
from store.errors import RefusedError

routes = APIBlueprint("editing_page", __name__, enable_openapi=False)

_OWN_PAGE = re.compile(r"/(?:library)?(?:\?[!-~]*)?")


@routes.post("/documents/<id:document_id>/details")
def details(document_id: str) -> Response:
    record = library().record(document_id)
    is_reset = "reset" in request.form
    edit_document(library(), record, {"title": None, "facts": None} if is_reset else _typed(record))
    return redirect(url_for("viewer.viewer", document_id=document_id, panel="details"), 303)


@routes.post("/library/tags")
def tag_ticked() -> Response:
    if not (records := existing(library(), request.form.getlist("document"))):
        raise RefusedError("No document is ticked. Tick those to tag.")
    return _tag([record.id for record in records])


@routes.post("/search/tags")
@routes.input(QueryArguments, location="query")
def tag_found(query_data: dict[str, Any]) -> Response:
    return _tag(found_for_tagging(library(), to_request(query_data)))


@routes.post("/tags/undo")
def undo_tags() -> Response:
    undo_tagging(library(), request.form.get("undo") or "0")
    return _back()


def shown_tagging() -> Tagging | None:
    """The one that the page was sent back from, which it offers to undo."""
    return find_tagging(library(), undo) if (undo := request.args.get("undo")) else None


def _typed(record: Record) -> dict[str, Any]:
    """The form shows what was read too, and only what differs from that is a correction."""
    form, summary = request.form, record.summary
    read = {"title": summary.title if summary else None}
    read |= {
        name: x.value
        for name, x in (summary.facts.items() if summary and summary.facts else ())
        if x
    }
    typed: dict[str, Any] = {
        name: None if form[name].strip() == (read.get(name) or "") else form[name]
        for name in ("title", *FACT_NAMES)
        if name in form
    }
    changes = {"facts": {name: typed.pop(name) for name in FACT_NAMES if name in typed}} | typed
    if "note" in form:
        changes["note"] = form["note"]
    if "more_tags" in form:
        changes["tags"] = [*form.getlist("tag"), *form["more_tags"].split(",")]
    return changes


def _tag(document_ids: list[str]) -> Response:
    done = tag_documents(
        library(), request.form.get("tag", ""), document_ids, "untag" in request.form
    )
    return _back(done.undo)


def _back(undo: str | None = None) -> Response:
    back = request.form.get("back", "")
    back = back if _OWN_PAGE.fullmatch(back) else "/"
    return redirect(
        f"{back}{'&' if '?' in back else '?'}{urlencode({'undo': undo})}" if undo else back, 303
    )
