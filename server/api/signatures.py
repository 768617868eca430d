"""A document's signatures, and the rules about them."""

from __future__ import annotations

from itertools import islice
from typing import Any

from apiflask import APIBlueprint, EmptySchema
from flask import Response

from indexer.model.geometry import Box
from indexer.model.serialization import Json, signature_json
from jobs.page_images import ImageRequest
from server.api import arguments, schemas
from server.api.openapi import answers_with
from server.context import library
from server.downloads import send_picture
from store.errors import NotFoundError
from store.excerpts import read_signature
from store.search.hit_json import API
from store.signatures.breaches import breaches
from store.signatures.rules import SignatureRule, SignatureRules

routes = APIBlueprint("signatures", __name__)

CROP_PIXELS = 800
# Of the page, around the crop, so that a faint last stroke is not cut off.
CROP_MARGIN = 0.008


@routes.get("/documents/<id:document_id>/signatures")
@routes.output(schemas.SignaturesSchema)
def signatures(document_id: str) -> Json:
    """The signatures

    A digital one is a PDF's signature field that holds a value. It is never verified.
    """
    url = f"{API}/documents/{document_id}/signatures"
    return {
        "signatures": [
            signature_json(each)
            | {"index": index, "image": f"{url}/{index}/image" if each.box.area else None}
            for index, each in enumerate(library().contents(document_id).signatures)
        ]
    }


@routes.get("/documents/<id:document_id>/signatures/<int:index>/image")
@routes.doc(responses=answers_with("image/png"))
def signature_image(document_id: str, index: int) -> Response:
    """A signature as a sharp crop"""
    found = read_signature(library(), document_id, index)
    box = found.box.grown(CROP_MARGIN).intersection(Box(0, 0, 1, 1))
    if not (box and found.box.area):
        raise NotFoundError("This digital signature is invisible, so it has no picture.")
    return send_picture(document_id, ImageRequest(found.page, CROP_PIXELS, box, "png"))


@routes.get("/rules")
@routes.output(schemas.RulesSchema)
def rules() -> Json:
    """The rules about where documents are signed"""
    return {"rules": [rule.to_json() for rule in SignatureRules(library().catalog).all()]}


@routes.post("/rules")
@routes.input(arguments.NewRule)
@routes.output(schemas.AddedRuleSchema, status_code=201)
def add_rule(json_data: Json) -> Json:
    """Add a rule"""
    SignatureRules(library().catalog).add(rule := SignatureRule.from_json(json_data))
    return rule.to_json()


@routes.delete("/rules/<rule_id>")
@routes.output(EmptySchema, status_code=204)
def remove_rule(rule_id: str) -> str:
    """Remove a rule"""
    SignatureRules(library().catalog).remove(rule_id)
    return ""


@routes.get("/rules/<rule_id>/breaches")
@routes.input(arguments.PagingArguments, location="query")
@routes.output(schemas.BreachesSchema)
def rule_breaches(rule_id: str, query_data: dict[str, Any]) -> Json:
    """The documents that break a rule, oldest first"""
    rule, start = SignatureRules(library().catalog).find(rule_id), query_data.get("cursor", 0)
    limit = query_data["limit"]
    found = list(islice(breaches(library(), rule), start, start + limit + 1))
    cursor = str(start + limit) if found[limit:] else None
    return {"breaches": [each.to_json() for each in found[:limit]], "next": cursor}
