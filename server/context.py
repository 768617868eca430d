"""What the views of one app share."""

from __future__ import annotations

from flask import Flask, current_app, request

from jobs.page_images import PageImages
from store.library import Library


def attach(app: Flask, opened: Library) -> None:
    app.extensions["library"] = opened
    app.extensions["pictures"] = PageImages(opened)


def library() -> Library:
    found: Library = current_app.extensions["library"]
    return found


def pictures() -> PageImages:
    found: PageImages = current_app.extensions["pictures"]
    return found


def base_url() -> str:
    """For links that leave the browser, as in an export or a citation."""
    return request.host_url.rstrip("/")
