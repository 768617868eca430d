"""What the views of one app share."""

from __future__ import annotations

from flask import Flask, current_app, request

from jobs.pictures import Pictures
from store.library import Library


def attach(app: Flask, opened: Library) -> None:
    app.extensions["library"] = opened
    app.extensions["pictures"] = Pictures(opened)


def library() -> Library:
    found: Library = current_app.extensions["library"]
    return found


def pictures() -> Pictures:
    found: Pictures = current_app.extensions["pictures"]
    return found


def base_url() -> str:
    """For links that leave the browser, as in an export or a citation."""
    return request.host_url.rstrip("/")
