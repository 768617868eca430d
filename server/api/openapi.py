"""The OpenAPI description, and the page that shows it without the internet."""

from __future__ import annotations

from importlib.resources import files
from typing import Any

from apiflask import APIBlueprint, APIFlask
from flask import g, render_template

from server.api.arguments import Queries
from server.api.schemas import ErrorSchema
from store.search.hit_json import API

_ERRORS = {
    "400": "The request is wrong, or past a limit",
    "401": "A login is needed, and the request has no session and no valid token",
    "403": "Not from this machine, from another site's page, or without the right to do that",
    "404": "No such thing",
    "409": "A file or an OCR language cannot be used, or something is too little or too much",
    "413": "The body is too large",
    "503": "Not possible just now",
}
_BINARY = {"schema": {"type": "string", "format": "binary"}}

routes = APIBlueprint(
    "reference",
    __name__,
    enable_openapi=False,
    static_folder=str(files("flask_swagger_ui") / "dist"),
    static_url_path="/docs",
)


@routes.get("/docs")
def reference() -> str:
    return render_template("reference.html")


def answers_with(*media_types: str) -> dict[int | str, Any]:
    """For `doc(responses=...)` of a route that gives a file."""
    content = {each: {} if "json" in each else _BINARY for each in media_types}
    return {200: {"description": "The file", "content": content}}


def install(app: APIFlask) -> None:
    app.register_blueprint(routes, url_prefix=API)
    app.description = (
        "Search inside scans and PDFs. Boxes are fractions of the page, from top left."
    )
    app.config.update(
        SPEC_PROCESSOR_PASS_OBJECT=True,
        AUTO_SERVERS=False,
        AUTO_OPERATION_ID=True,
        VALIDATION_ERROR_STATUS_CODE=400,
        VALIDATION_ERROR_SCHEMA=ErrorSchema,
        HTTP_ERROR_SCHEMA=ErrorSchema,
    )
    app.spec_processor(_completed)


def _completed(described: Any) -> Any:
    """Adds what holds for every route, and the forms of a body that APIFlask cannot declare."""
    described.components.schema("Queries", schema=Queries)
    if has_password := g.has_login:
        described.components.security_scheme("token", {"type": "http", "scheme": "bearer"})
    spec = described.to_dict()  # shares its paths with `described`
    error = {"application/json": {"schema": {"$ref": "#/components/schemas/ErrorSchema"}}}
    for path in spec["paths"].values():
        for operation in path.values():
            for status, meaning in _ERRORS.items():
                operation["responses"][status] = {"description": meaning, "content": error}
            if has_password:
                operation["security"] = [{"token": []}]
            if "requestBody" in operation:
                operation["requestBody"]["required"] = True
            for parameter in operation.get("parameters", ()):
                if parameter["name"] == "document_id":
                    parameter["schema"] = {"type": "string", "pattern": "^[0-9a-f]{64}$"}
    form = {"type": "object", "required": ["file"], "properties": {"file": _BINARY["schema"]}}
    queries = {"$ref": "#/components/schemas/Queries"}
    content = {"application/json": {"schema": queries}, "multipart/form-data": {"schema": form}}
    spec["paths"][f"{API}/search/batch"]["post"]["requestBody"] = {
        "content": content,
        "required": True,
    }
    return described
