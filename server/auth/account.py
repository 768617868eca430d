"""A user's own page: their folders, their password, and sharing their uploads."""

from __future__ import annotations

from functools import partial

from apiflask import APIBlueprint
from flask import make_response, redirect, render_template, request, url_for
from werkzeug import Response
from werkzeug.exceptions import NotFound

from server.auth import audit
from server.auth.guards import client_address
from server.auth.login import with_session
from server.context import principal, unscoped_library
from store.access.account_logins import AccountLogins
from store.access.accounts import Account, Accounts, granted_folder
from store.access.administration import Administration
from store.access.audit import Action
from store.catalog.folders import UPLOADS, lineage
from store.display import printable
from store.errors import NotFoundError, RefusedError

routes = APIBlueprint("account", __name__, enable_openapi=False)


@routes.get("/account")
def own() -> Response:
    return _page(_account())


@routes.post("/account/password")
def change_password() -> Response:
    account, logins = _account(), AccountLogins(unscoped_library().catalog)
    try:
        if not logins.verified(account.name, request.form.get("old", ""), client_address()):
            raise RefusedError("That is not your present password. Try again.")
        _administration().set_password(account.name, request.form.get("password", ""))
    except RefusedError as error:
        return _page(account, problem=str(error))
    renewed = _account()
    return with_session(_page(renewed, done="Your password is changed."), logins.begin(renewed))


@routes.post("/account/shares")
def share() -> Response:
    account, form = _account(), request.form
    try:
        folder = granted_folder(f"{UPLOADS}{account.own_uploads}/{form.get('folder', '')}")
        if "revoke" in form:
            _administration().revoke(form.get("name", ""), folder)
        else:
            _administration().grant(form.get("name", ""), folder, "write" in form)
    except (RefusedError, NotFoundError) as error:
        return _page(account, problem=str(error))
    return redirect(url_for(".own"), 303)


def _account() -> Account:
    me = principal()
    if account := Accounts(unscoped_library().catalog).with_id(me.account if me else ""):
        return account
    raise NotFound


def _administration() -> Administration:
    return Administration(unscoped_library().catalog, partial(audit.record, Action.RIGHTS))


def _page(account: Account, problem: str = "", done: str = "") -> Response:
    me, own_folder = principal(), UPLOADS + account.own_uploads
    rights = me.rights if me else None
    shares = [
        each._replace(folder=each.folder.removeprefix(own_folder).lstrip("/"))
        for each in Accounts(unscoped_library().catalog).grants()
        if own_folder in lineage(each.folder)
    ]
    folders = {printable(x): rights.may_write(x) for x in sorted(rights.read)} if rights else {}
    shown = {
        "account": account,
        "folders": folders,
        "shares": shares,
        "problem": problem,
        "done": done,
    }
    return make_response(render_template("account.html", **shown), 400 if problem else 200)
