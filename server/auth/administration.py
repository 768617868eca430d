"""The administrators' pages: accounts, groups and grants, and the audit log."""

from __future__ import annotations

import os
from functools import partial
from itertools import islice

from apiflask import APIBlueprint
from flask import g, redirect, render_template, request, url_for
from werkzeug import Response
from werkzeug.exceptions import NotFound

from server.auth import audit
from server.context import library, principal
from server.downloads import stream
from store.access.accounts import Accounts, group_names
from store.access.administration import Administration
from store.access.audit import COLUMNS, Action, AuditLog
from store.catalog.folders import UPLOADS
from store.display import printable
from store.errors import NotFoundError, RefusedError
from store.search.exports import csv_table

routes = APIBlueprint("administration", __name__, enable_openapi=False)

EVENTS_ON_A_PAGE = 100


@routes.before_request
def _only_for_administrators() -> None:
    if not g.has_login:  # or a first account could shut out whoever is adding it
        raise NotFound
    library().require_full_access()


@routes.get("/accounts")
def accounts() -> str:
    return _page()


@routes.post("/accounts")
def change() -> Response | tuple[str, int]:
    try:
        _change(Administration(library().catalog, partial(audit.record, Action.RIGHTS)))
    except (RefusedError, NotFoundError) as error:
        return _page(str(error)), 400
    return redirect(url_for(".accounts"), 303)


@routes.get("/audit")
def audit_log() -> str:
    before = request.args.get("cursor", "")
    events = list(
        islice(
            AuditLog(library()).events(before if before.isalnum() else None), EVENTS_ON_A_PAGE + 1
        )
    )
    more = events[EVENTS_ON_A_PAGE - 1].id if events[EVENTS_ON_A_PAGE:] else None
    days = library().settings.audit_days
    return render_template("audit.html", events=events[:EVENTS_ON_A_PAGE], more=more, days=days)


@routes.get("/audit/csv")
def audit_csv() -> Response:
    rows = (list(each[1:]) for each in AuditLog(library()).events())
    return stream(csv_table(COLUMNS, rows), "audit", "csv")


def _change(admin: Administration) -> None:
    form, me = request.form, principal()
    action, name, folder = (form.get(each, "").strip() for each in ("action", "name", "folder"))
    target = admin.accounts.named(name)
    if action in ("disable", "demote", "remove") and me and target and target.id == me.account:
        raise RefusedError(
            "That would shut you out. Ask another administrator, or use the command."
        )
    match action:
        case "add":
            admin.add(name, form.get("password", ""), "admin" in form)
        case "password":
            admin.set_password(name, form.get("password", ""))
        case "disable" | "enable":
            admin.set_disabled(name, action == "disable")
        case "promote" | "demote":
            admin.set_admin(name, action == "promote")
        case "remove":
            admin.remove(name)
        case "groups":
            now, wanted = (
                admin.accounts.find(name).groups,
                group_names(form.get("groups", "").split(",")),
            )
            for group in sorted({*now} ^ {*wanted}):
                (admin.join if group in wanted else admin.leave)(group, [name])
        case "grant":
            is_there = os.path.isabs(folder) and os.path.isdir(folder)  # noqa: PTH112, PTH117
            if not (is_there or folder.startswith(UPLOADS)):
                raise RefusedError(
                    f"The server has no folder {folder!r}. Give its whole path, or an upload "
                    "folder as uploads:NAME."
                )
            admin.grant(name, folder, "write" in form)
        case "revoke":
            shown = (
                x.folder
                for x in admin.accounts.grants()
                if printable(x.folder) == form.get("folder")
            )
            admin.revoke(name, next(shown, folder))
        case _:
            raise RefusedError("The form does not say what to do. Load the page again.")


def _page(problem: str = "") -> str:
    known = Accounts(library().catalog)
    grants = [each._replace(folder=printable(each.folder)) for each in known.grants()]
    return render_template(
        "accounts.html", accounts=known.all(), groups=known.groups(), grants=grants, problem=problem
    )
