"""The pages. They are rendered here, and `frontend/` has their templates, styles and scripts."""

from __future__ import annotations

from apiflask import APIFlask
from jinja2 import StrictUndefined

from server.pages import (
    categories,
    cv,
    editing,
    formatting,
    library,
    rules,
    saved_searches,
    search,
    viewer,
)


def install(app: APIFlask) -> None:
    for module in (search, viewer, library, editing, saved_searches, categories, rules, cv):
        app.register_blueprint(module.routes)
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.undefined = StrictUndefined
    app.jinja_env.filters.update(formatting.FILTERS)
    app.jinja_env.globals.update(formatting.GLOBALS)
