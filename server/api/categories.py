"""Teaching categories, and reviewing the guesses."""

from __future__ import annotations

from typing import Any

from apiflask import APIBlueprint, EmptySchema

from indexer.categories.guess import DOUBTFUL
from indexer.model.serialization import Json
from jobs.categories.training import train_apart
from server.api import arguments, schemas
from server.context import library
from store.categories.assignment import CategoryAssignment
from store.categories.labels import existing, label_documents, label_page
from store.excerpts import check_page
from store.record_json import record_json

routes = APIBlueprint("categories", __name__)


@routes.get("/categories")
@routes.output(schemas.CategoriesSchema)
def categories() -> Json:
    """How many documents have each label, and how well the model does"""
    counts = library().catalog.label_counts()
    return {"labels": dict(sorted(counts.items())), "model": library().models.report()}


@routes.post("/categories/labels")
@routes.input(arguments.ManyLabels)
@routes.output(schemas.RecordsSchema(only=["documents"]))
def label_many(json_data: dict[str, Any]) -> Json:
    """Label many documents at once

    null takes their labels away.
    """
    records = existing(library(), json_data["documents"])
    label_documents(library(), [(record, json_data["category"]) for record in records])
    now = library().catalog.records(record.id for record in records)
    return {"documents": [record_json(now[each.id]) for each in records if each.id in now]}


@routes.patch("/documents/<id:document_id>/pages/<int:number>")
@routes.input(arguments.Labels)
@routes.output(schemas.CategorisedSchema)
def label_one_page(document_id: str, number: int, json_data: dict[str, str | None]) -> Json:
    """Label one page of a bundle

    null takes the label away.
    """
    record = library().record(document_id)
    check_page(number, record.page_count)
    label_page(library(), record, number, json_data["category"])
    name, confidence = CategoryAssignment(library().record(document_id)).of_page(number)
    return {"category": name, "category_confidence": confidence}


@routes.post("/categories/model")
@routes.output(schemas.NewReportSchema)
def train() -> Json:
    """Learn from the labels

    It answers when the model is learnt. A worker then gives each document its guess.
    """
    return train_apart(library())


@routes.delete("/categories/model")
@routes.output(EmptySchema, status_code=204)
def forget() -> str:
    """Delete the model and its guesses"""
    library().models.save(None)
    return ""


@routes.get("/categories/review")
@routes.input(arguments.LimitArguments, location="query")
@routes.output(schemas.ReviewQueueSchema)
def review(query_data: dict[str, Any]) -> Json:
    """The documents whose guess is doubtful, least sure first

    A document leaves the list when it gets a label.
    """
    records, total = library().catalog.doubtful(DOUBTFUL, query_data["limit"])
    return {"documents": list(map(record_json, records)), "total": total}
