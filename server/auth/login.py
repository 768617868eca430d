"""With a password: the login page, and the check of every request's session or token."""

from __future__ import annotations

import logging
import re

from apiflask import APIBlueprint
from flask import Flask, make_response, redirect, render_template, request, url_for
from werkzeug import Response
from werkzeug.exceptions import Forbidden, Unauthorized
from werkzeug.middleware.proxy_fix import ProxyFix

from server.auth.guards import READING_METHODS
from server.context import library
from store.access.login_rate_limit import TooManyAttemptsError
from store.access.passwords import SESSION_SECONDS, Logins
from store.access.tokens import Tokens

log = logging.getLogger(__name__)

routes = APIBlueprint("login", __name__, enable_openapi=False)

COOKIE = "pagehound_session"
# Anyone may send this form, so it does not get the room of an upload.
LARGEST_FORM_BYTES = 64_000
# A feed asks for its own key, and the rest show nothing of the library. Every other route is
# closed, also a future one.
_OPEN = ("login.login", "login.log_in", "health.healthz", "static", "saved_page.feed")
_READING_BY_POST = ("search.batch",)
_OWN_PAGE = re.compile(r"/(?![/\\])[!-~]*")


def install(app: Flask) -> None:
    app.register_blueprint(routes)
    app.before_request(_require_login)
    app.after_request(_keep_private)
    # A proxy's word is taken for links and the cookie's flag, never for who the client is.
    app.wsgi_app = ProxyFix(app.wsgi_app, x_for=0, x_proto=1, x_host=1)  # type: ignore[method-assign]


@routes.get("/login")
def login() -> Response:
    return _onward() if _is_logged_in() else _form()


@routes.post("/login")
def log_in() -> Response:
    request.max_content_length = LARGEST_FORM_BYTES
    client = request.remote_addr or ""
    try:
        secret = _logins().begin(request.form.get("password", ""), client)
    except TooManyAttemptsError as error:
        response = _form(str(error), 429)
        response.headers["Retry-After"] = str(error.seconds)
        return response
    if not secret:
        log.warning("wrong password from %s", client)
        return _form("That is not the password. Try again.", 401)
    response = _onward()
    secure = request.is_secure or (request.origin or "").startswith("https:")
    response.set_cookie(
        COOKIE, secret, SESSION_SECONDS, secure=secure, httponly=True, samesite="Lax"
    )
    return response


@routes.post("/logout")
def log_out() -> Response:
    _logins().end(request.cookies.get(COOKIE, ""))
    response = redirect(url_for(".login"), 303)
    response.delete_cookie(COOKIE)
    response.headers["Clear-Site-Data"] = '"cache"'
    return response


def _require_login() -> Response | None:
    if request.endpoint in _OPEN:
        return None
    # Any other scheme is meant for a proxy in front.
    if request.authorization and request.authorization.type == "bearer":
        _check_token(request.authorization.token or "")
    elif not _is_logged_in():
        if request.method == "GET" and not request.path.startswith(("/api/", "/metrics")):
            return redirect(url_for("login.login", next=_this_page()), 303)
        raise Unauthorized(
            "Log in at /login, or send `Authorization: Bearer TOKEN` with a token from "
            "`pagehound token create`."
        )
    return None


def _check_token(secret: str) -> None:
    token = Tokens(library().catalog).find(secret)
    if not token:
        raise Unauthorized("This token is unknown or revoked. See `pagehound token create`.")
    reads = request.method in READING_METHODS or request.endpoint in _READING_BY_POST
    if not (reads or token.can_write):
        raise Forbidden("This token may only read. Make one with `pagehound token create --write`.")


def _logins() -> Logins:
    return Logins(library().catalog, library().settings.password or "")


def _is_logged_in() -> bool:
    return COOKIE in request.cookies and _logins().holds(request.cookies[COOKIE])


def _this_page() -> str | None:
    page = request.full_path.removesuffix("?")
    return None if page == "/" else page


def _onward() -> Response:
    page = request.args.get("next", "")
    return redirect(page if _OWN_PAGE.fullmatch(page) else "/", 303)


def _form(problem: str = "", status: int = 200) -> Response:
    return make_response(render_template("login.html", problem=problem), status)


def _keep_private(response: Response) -> Response:
    if request.endpoint != "static":
        response.cache_control.public = False
        response.cache_control.private = True
    if response.status_code == 401:
        response.headers["WWW-Authenticate"] = 'Bearer realm="pagehound"'
    return response
