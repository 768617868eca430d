"""Logging in at an OpenID Connect provider: the authorization code flow, with PKCE."""

from __future__ import annotations

import logging
import secrets
from typing import Any

from apiflask import APIBlueprint
from flask import Flask, current_app, request, session, url_for
from flask.sessions import SecureCookieSessionInterface
from itsdangerous import URLSafeTimedSerializer
from werkzeug import Response
from werkzeug.exceptions import NotFound

from server.auth import audit
from server.auth.login import form, onward, with_session
from server.context import settings, unscoped_library
from store.access.account_logins import AccountLogins
from store.access.audit import Action
from store.access.provider_accounts import provider_account
from store.catalog.note_table import NoteTable

log = logging.getLogger(__name__)

routes = APIBlueprint("single_sign_on", __name__, enable_openapi=False, url_prefix="/login/oidc")

TIMEOUT_SECONDS = 10
# Long enough to type a password and find a second factor.
LOGIN_SECONDS = 900


class _WhileLoggingIn(SecureCookieSessionInterface):
    """Authlib keeps its state in Flask's session. The key is the catalog's, for several servers."""

    def get_signing_serializer(self, app: Flask) -> URLSafeTimedSerializer | None:
        if not (settings().oidc_issuer and request.path.startswith(routes.url_prefix or "")):
            return None
        keys = NoteTable(unscoped_library().catalog, "signing keys")
        if not keys.read():
            keys.change(lambda kept: kept or {"login": secrets.token_hex(32)})
        return URLSafeTimedSerializer(keys.read()["login"], serializer=self.serializer)

    def get_cookie_secure(self, app: Flask) -> bool:
        return request.is_secure


def install(app: Flask) -> None:
    app.session_interface = _WhileLoggingIn()
    app.config.update(
        SESSION_COOKIE_NAME="pagehound_login",
        SESSION_COOKIE_PATH=routes.url_prefix,
        SESSION_COOKIE_SAMESITE="Lax",
        PERMANENT_SESSION_LIFETIME=LOGIN_SECONDS,
    )


@routes.before_request
def _only_with_a_provider() -> None:
    if not settings().oidc_issuer:
        raise NotFound


@routes.get("")
def start() -> Response:
    session.clear()
    session["next"] = request.args.get("next", "")
    try:
        answer: Response = _provider().authorize_redirect(url_for(".finish", _external=True))
    except (OSError, ValueError, RuntimeError) as error:
        return _failed(error, 503)
    return answer


@routes.get("/callback")
def finish() -> Response:
    from authlib.common.errors import AuthlibBaseError
    from joserfc.errors import JoseError

    try:
        claims = _claims()
    except (AuthlibBaseError, JoseError, KeyError) as error:
        return _failed(error, 401)
    except (OSError, ValueError) as error:
        return _failed(error, 503)
    account = provider_account(unscoped_library(), claims)
    if account.is_disabled:
        audit.record(Action.FAILED_LOGIN, "at the provider", account.name)
        return form("Your account is disabled. Ask an administrator.", 403)
    groups = ", ".join(account.provider_groups) or "none"
    audit.record(Action.LOGIN, f"at the provider, with the groups {groups}", account.name)
    secret = AccountLogins(unscoped_library().catalog).begin(account)
    return with_session(onward(session.pop("next", "")), secret)


def _claims() -> dict[str, Any]:
    """The ID token's, and those that many providers give only when they are asked."""
    provider = _provider()
    token = provider.authorize_access_token()
    signed = dict(token["userinfo"])
    can_ask = provider.load_server_metadata().get("userinfo_endpoint")
    more = dict(provider.userinfo(token=token)) if can_ask else {}
    return (more if more.get("sub") == signed["sub"] else {}) | signed


def _provider() -> Any:
    from authlib.integrations.flask_client import OAuth

    if "provider" not in current_app.extensions:
        its = settings()
        current_app.extensions["provider"] = OAuth(current_app).register(
            "provider",
            client_id=its.oidc_client_id,
            client_secret=its.oidc_client_secret,
            server_metadata_url=f"{its.oidc_issuer}/.well-known/openid-configuration",
            client_kwargs={
                "scope": " ".join(
                    dict.fromkeys(["openid", *its.oidc_scopes.replace(",", " ").split()])
                ),
                "code_challenge_method": "S256",
                "default_timeout": TIMEOUT_SECONDS,
            },
        )
    return current_app.extensions["provider"]


def _failed(error: Exception, status: int) -> Response:
    """The reason goes only to the log, as a stranger's link can word it."""
    log.warning("single sign-on failed: %r", error)
    why = "does not answer" if status == 503 else "did not confirm who you are"
    return form(f"The provider {why}. Try again; the server's log says more.", status)
