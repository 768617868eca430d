"""What the views of one app share. They reach the library only as the one who is asking may."""

from __future__ import annotations

from flask import Flask, current_app, g, request
from werkzeug.exceptions import Unauthorized

from jobs.page_images import PageImages
from store.access.rights import Principal
from store.access.scoped_library import scoped
from store.counters import Counters
from store.library import Library
from store.settings import Settings


def attach(app: Flask, opened: Library) -> None:
    app.extensions["library"] = opened
    app.extensions["pictures"] = PageImages(opened)


def admit(who: Principal) -> None:
    g.principal, g.library = who, scoped(unscoped_library(), who)


def principal() -> Principal | None:
    found: Principal | None = g.get("principal")
    return found


def account_id() -> str:
    return who.account if (who := principal()) else ""


def library() -> Library:
    if "library" not in g:
        raise Unauthorized("Log in at /login.")
    found: Library = g.library
    return found


def unscoped_library() -> Library:
    """Only for `server.auth`, and to ask whether the services answer."""
    found: Library = current_app.extensions["library"]
    return found


def settings() -> Settings:
    return unscoped_library().settings


def counters() -> Counters:
    return unscoped_library().counters


def pictures() -> PageImages:
    """Each of its methods takes a record, which only `library` gives."""
    found: PageImages = current_app.extensions["pictures"]
    return found


def base_url() -> str:
    """For links that leave the browser, as in an export or a citation."""
    return request.host_url.rstrip("/")
