"""The page of signature rules, with the documents that break each."""

from __future__ import annotations

from itertools import islice
from typing import Any, NamedTuple

from apiflask import APIBlueprint
from flask import redirect, render_template, request, url_for
from werkzeug import Response

from server.api.arguments import PagingArguments
from server.context import library
from store.categories.labels import known_categories
from store.errors import RefusedError
from store.query.filter_values import category_key
from store.signatures.breaches import Breach, breaches
from store.signatures.rules import EXAMPLE, SignatureRule, SignatureRules

routes = APIBlueprint("rules_page", __name__, enable_openapi=False)

BREACHES_OF_EACH = 5
BREACHES_ON_A_PAGE = 40


class Checked(NamedTuple):
    rule: SignatureRule
    breaches: list[Breach]
    next: int | None  # how many to skip for the following ones
    applies: bool  # whether any document can have its category


@routes.get("/rules")
def overview() -> str:
    return _page(SignatureRules(library().catalog).all())


@routes.get("/rules/<rule_id>")
@routes.input(PagingArguments, location="query")
def one(rule_id: str, query_data: dict[str, Any]) -> str:
    rule = SignatureRules(library().catalog).find(rule_id)
    return _page([rule], query_data.get("cursor", 0), BREACHES_ON_A_PAGE, is_alone=True)


@routes.post("/rules")
def add() -> Response | tuple[str, int]:
    rules, typed = SignatureRules(library().catalog), request.form.get("text", "")
    try:
        rules.add(SignatureRule.read(typed))
    except RefusedError as error:
        return _page(rules.all(), typed=typed, problem=str(error)), 400
    return redirect(url_for(".overview"), 303)


@routes.post("/rules/<rule_id>/remove")
def remove(rule_id: str) -> Response:
    SignatureRules(library().catalog).remove(rule_id)
    return redirect(url_for(".overview"), 303)


def _page(
    rules: list[SignatureRule], skip: int = 0, count: int = BREACHES_OF_EACH, **shown: object
) -> str:
    known = set(map(category_key, known_categories(library())))

    def checked(rule: SignatureRule) -> Checked:
        found = list(islice(breaches(library(), rule), skip, skip + count + 1))
        applies = not rule.category or category_key(rule.category) in known
        return Checked(rule, found[:count], skip + count if found[count:] else None, applies)

    shown = {"typed": "", "problem": "", "is_alone": False} | shown
    return render_template("rules.html", rules=list(map(checked, rules)), EXAMPLE=EXAMPLE, **shown)
