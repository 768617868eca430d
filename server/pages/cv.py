"""The page of CV templates. Its script does the work, through the API."""

from __future__ import annotations

import re
from importlib.resources import files

from apiflask import APIBlueprint
from flask import render_template, request

from indexer.cv.limits import MOST_BYTES
from server.context import library
from store.catalog.records import RecordFilter, State
from store.settings import MEGABYTE

routes = APIBlueprint("templates_page", __name__, enable_openapi=False)


@routes.get("/templates")
def cv_page() -> str:
    asked = request.args.get("document", "")
    return render_template(
        "templates.html",
        chosen=library().record(asked) if re.fullmatch("[0-9a-f]{64}", asked) else None,
        has_documents=bool(library().catalog.listing(RecordFilter((State.INDEXED,), limit=1))),
        example=(files("indexer.cv") / "data" / "example.yaml").read_text("utf-8"),
        largest_mb=MOST_BYTES["CV"] // MEGABYTE,
    )
