"""The login page, for an account or for the one password."""

from __future__ import annotations

import logging
import re

from apiflask import APIBlueprint
from flask import g, make_response, redirect, render_template, request, url_for
from werkzeug import Response
from werkzeug.exceptions import NotFound

from server.auth import audit
from server.auth.admission import COOKIE, PASSWORD, session_holder
from server.auth.guards import client_address
from server.context import settings, unscoped_library
from store.access.account_logins import AccountLogins
from store.access.accounts import Accounts
from store.access.audit import Action
from store.access.login_rate_limit import TooManyAttemptsError
from store.access.passwords import SESSION_SECONDS, Logins

log = logging.getLogger(__name__)

routes = APIBlueprint("login", __name__, enable_openapi=False)

# Anyone may send this form, so it does not get the room of an upload.
LARGEST_FORM_BYTES = 64_000
_OWN_PAGE = re.compile(r"/(?![/\\])[!-~]*")


@routes.before_request
def _only_with_a_login() -> None:
    if not g.has_login:
        raise NotFound


@routes.get("/login")
def login() -> Response:
    return onward(request.args.get("next", "")) if session_holder() else form()


@routes.post("/login")
def log_in() -> Response:
    request.max_content_length = LARGEST_FORM_BYTES
    name, password = (request.form.get(each, "") for each in ("username", "password"))
    catalog, client, shared = unscoped_library().catalog, client_address(), settings().password
    is_account = bool(name.strip() or not shared)
    try:
        if is_account:
            account = AccountLogins(catalog).verified(name, password, client)
            secret = AccountLogins(catalog).begin(account) if account else None
        else:
            secret = Logins(catalog, shared or "").begin(password, client)
    except TooManyAttemptsError as error:
        response = form(str(error), 429)
        response.headers["Retry-After"] = str(error.seconds)
        return response
    known = Accounts(catalog).named(name)  # anything else may be a password in the wrong field
    who = known.name if known else "unknown name" if is_account else PASSWORD.name
    audit.record(Action.LOGIN if secret else Action.FAILED_LOGIN, "with a password", who)
    if not secret:
        log.warning("wrong password from %s", client)
        problem = (
            "The name or the password is wrong." if is_account else "That is not the password."
        )
        return form(f"{problem} Try again.", 401)
    return with_session(onward(request.args.get("next", "")), secret)


@routes.post("/logout")
def log_out() -> Response:
    catalog, secret = unscoped_library().catalog, request.cookies.get(COOKIE, "")
    AccountLogins(catalog).end(secret)
    Logins(catalog, settings().password or "").end(secret)
    audit.record(Action.LOGOUT, "")
    response = redirect(url_for(".login"), 303)
    response.delete_cookie(COOKIE)
    response.headers["Clear-Site-Data"] = '"cache"'
    return response


def with_session(response: Response, secret: str) -> Response:
    secure = request.is_secure or (request.origin or "").startswith("https:")
    response.set_cookie(
        COOKIE, secret, SESSION_SECONDS, secure=secure, httponly=True, samesite="Lax"
    )
    return response


def onward(page: str) -> Response:
    return redirect(page if _OWN_PAGE.fullmatch(page) else "/", 303)


def form(problem: str = "", status: int = 200) -> Response:
    accounts = Accounts(unscoped_library().catalog).all()
    page = render_template(
        "login.html",
        problem=problem,
        has_accounts=any(each.password_hash for each in accounts),
        has_password=bool(settings().password),
        has_provider=bool(settings().oidc_issuer),
    )
    return make_response(page, status)
