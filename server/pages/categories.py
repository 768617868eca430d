"""The page where categories are learnt and reviewed, and the forms that label documents."""

from __future__ import annotations

import re
from contextlib import suppress

from apiflask import APIBlueprint
from flask import redirect, render_template, request, url_for
from werkzeug import Response

from indexer.categories.examples import FEWEST_EXAMPLES
from indexer.categories.guess import DOUBTFUL
from jobs.categories.label_lists import read_labels, records_of
from jobs.categories.training import train_apart
from server.context import library
from store.categories.labels import existing, known_categories, label_documents, label_page
from store.display import counted
from store.errors import RefusedError
from store.excerpts import check_page
from store.library import OWN_CHANGE_SECONDS
from store.system.retry import ServiceDownError
from store.user_lists import LARGEST_LIST_BYTES

routes = APIBlueprint("categories_page", __name__, enable_openapi=False)

DOUBTS_SHOWN = 12
UNKNOWN_FILES_SHOWN = 5
_OWN_PAGE = re.compile(r"/(?:library|categories)(?:[?#][!-~]*)?")


@routes.get("/categories")
def overview() -> str:
    return _page()


@routes.post("/categories/train")
def train() -> Response | tuple[str, int]:
    try:
        train_apart(library())
    except RefusedError as error:
        return _page(problems=[str(error)]), 400
    with suppress(ServiceDownError):  # the model is kept, and a worker makes the guesses
        library().flush(OWN_CHANGE_SECONDS)
    return redirect(url_for(".overview"), 303)


@routes.post("/categories/list")
def label_from_list() -> tuple[str, int]:
    file = request.files.get("file")
    try:
        rows, warnings = read_labels(file.stream.read(LARGEST_LIST_BYTES + 1) if file else b"")
    except RefusedError as error:
        return _page(problems=[str(error)]), 400
    found = list(zip(records_of(library(), rows), rows, strict=True))
    labels = [(record, row.category) for record, row in found if record]
    label_documents(library(), labels)
    if unknown := [row.path for record, row in found if not record]:
        shown = ", ".join(unknown[:UNKNOWN_FILES_SHOWN]) + "…" * bool(unknown[UNKNOWN_FILES_SHOWN:])
        warnings.append(
            f"{counted(len(unknown), 'row')} matched no document, or several: {shown}. "
            "Add these files to the library first, or give more of their paths."
        )
    return _page(f"Labelled {counted(len(labels), 'document')}.", warnings), 200


@routes.post("/categories/labels")
def label() -> Response:
    """For the documents that are ticked in the library, and for one under review."""
    if not (records := existing(library(), request.form.getlist("document"))):
        raise RefusedError("No document is ticked. Tick those to label.")
    name = None if "unlabel" in request.form else request.form.get("category", "").strip()
    if name == "":
        raise RefusedError("The category has no name. Type one, such as invoice.")
    label_documents(library(), [(record, name) for record in records])
    back = request.form.get("back", "")
    return redirect(back if _OWN_PAGE.fullmatch(back) else url_for(".overview"), 303)


@routes.post("/documents/<id:document_id>/category")
def label_in_viewer(document_id: str) -> Response:
    record, number = library().record(document_id), request.form.get("page", type=int)
    name = request.form.get("category")
    if number is None:
        label_documents(library(), [(record, name)])
    else:
        check_page(number, record.page_count)
        label_page(library(), record, number, name)
    viewer = url_for("viewer.viewer", document_id=document_id, page=number, panel="category")
    return redirect(viewer, 303)


def _page(done: str = "", problems: list[str] | None = None) -> str:
    catalog, report = library().catalog, library().models.report()
    doubts, doubtful = catalog.doubtful(DOUBTFUL, DOUBTS_SHOWN)
    return render_template(
        "categories.html",
        done=done,
        problems=problems or [],
        categories=known_categories(library()),
        counts=catalog.label_counts(),
        report=report,
        learnt={each["name"]: each for each in report["categories"]} if report else {},
        is_guessing=bool(report and (library().models.is_guessing() or catalog.outbox(1))),
        doubts=doubts,
        doubtful=doubtful,
        FEWEST_EXAMPLES=FEWEST_EXAMPLES,
    )
