"""Finds out who is asking, before any view runs."""

from __future__ import annotations

from dataclasses import replace

from flask import Flask, g, redirect, request, url_for
from werkzeug import Response
from werkzeug.exceptions import Forbidden, Unauthorized
from werkzeug.middleware.proxy_fix import ProxyFix

from server.auth.guards import READING_METHODS, only_this_machine
from server.context import admit, principal, settings, unscoped_library
from store.access.account_logins import AccountLogins
from store.access.accounts import Accounts
from store.access.audit import is_shared
from store.access.passwords import Logins
from store.access.rights import Principal
from store.access.tokens import Tokens
from store.errors import NotFoundError, UnavailableError

COOKIE = "pagehound_session"
NO_SUCH_FEED = "There is no such feed. Copy its whole address from the saved searches."
READING_BY_POST = ("search.batch",)
# None of these is given a library. Every other route is closed, also a future one.
_OPEN = ("login.login", "login.log_in", "single_sign_on.start", "single_sign_on.finish")
# These must answer while the catalog, which knows whether there are accounts, is down.
_NEED_NO_CATALOG = ("health.healthz", "static", "metrics.metrics")

THIS_MACHINE, PASSWORD = Principal("this machine"), Principal("password")


def install(app: Flask, in_process: bool) -> None:
    app.before_request(_admit_this_process if in_process else _admit)
    app.after_request(_keep_private)
    app.context_processor(lambda: {"principal": principal(), "has_login": g.get("has_login")})
    # A proxy's word is taken for links and the cookie's flag, never for who the client is.
    # Without a login, a request that came through one is refused by its other headers.
    app.wsgi_app = ProxyFix(app.wsgi_app, x_for=0, x_proto=1, x_host=1)  # type: ignore[method-assign]


def session_holder() -> Principal | None:
    catalog, secret = unscoped_library().catalog, request.cookies.get(COOKIE)
    if not secret:
        return None
    if account := AccountLogins(catalog).holder(secret):
        return Accounts(catalog).principal(account)
    password = settings().password
    return PASSWORD if password and Logins(catalog, password).holds(secret) else None


def _admit_this_process() -> None:
    g.has_login = False
    admit(THIS_MACHINE)


def _admit() -> Response | None:
    g.has_login = _has_login()
    if not g.has_login:
        only_this_machine()
        admit(THIS_MACHINE)
    elif request.endpoint == "saved_page.feed":  # which then asks for the feed's own key
        admit(_holder(request.args.get("account", ""), "feed") or _no_such_feed())
    elif request.endpoint in (*_OPEN, "health.healthz", "static"):
        pass
    elif request.authorization and request.authorization.type == "bearer":
        admit(_token_holder(request.authorization.token or ""))  # other schemes are a proxy's
    elif who := session_holder():
        admit(who)
    elif request.method == "GET" and not request.path.startswith(("/api/", "/metrics")):
        page = request.full_path.removesuffix("?")
        return redirect(url_for("login.login", next=None if page == "/" else page), 303)
    else:
        raise Unauthorized(
            "Log in at /login, or send `Authorization: Bearer TOKEN` with a token from "
            "`pagehound token create`."
        )
    return None


def _has_login() -> bool:
    try:
        return is_shared(unscoped_library())
    except UnavailableError:
        if request.endpoint not in _NEED_NO_CATALOG:
            raise
        return request.endpoint != "metrics.metrics"  # which then tells this machine only that


def _holder(account_id: str, otherwise: str) -> Principal | None:
    """A token or a feed has its account's rights as they are now. With no account, it has all."""
    accounts = Accounts(unscoped_library().catalog)
    return accounts.principal(accounts.with_id(account_id)) if account_id else Principal(otherwise)


def _no_such_feed() -> Principal:
    raise NotFoundError(NO_SUCH_FEED)


def _token_holder(secret: str) -> Principal:
    token = Tokens(unscoped_library().catalog).find(secret)
    if not (token and (holder := _holder(token.account, ""))):
        raise Unauthorized("This token is unknown or revoked. See `pagehound token create`.")
    reads = request.method in READING_METHODS or request.endpoint in READING_BY_POST
    if not (reads or token.can_write):
        raise Forbidden("This token may only read. Make one with `pagehound token create --write`.")
    if request.blueprint in ("account", "administration"):
        raise Forbidden("A token cannot manage accounts. Log in, or use the `pagehound` command.")
    return replace(holder, name=f"{holder.name} with token {token.name}".removeprefix(" with "))


def _keep_private(response: Response) -> Response:
    if g.get("has_login") and request.endpoint != "static":
        response.cache_control.public = False
        response.cache_control.private = True
    if response.status_code == 401:
        response.headers["WWW-Authenticate"] = 'Bearer realm="pagehound"'
    return response
