"""Answers that are files."""

from __future__ import annotations

import io
import re
from collections.abc import Iterable
from itertools import chain
from pathlib import PurePosixPath

from flask import Response, request, send_file

from jobs.page_images import ImageRequest
from server.context import library, pictures
from store.catalog.records import Record

MEDIA_TYPES = {
    "csv": "text/csv",
    "json": "application/json",
    "jsonl": "application/x-ndjson",
    "md": "text/markdown",
    "pdf": "application/pdf",
    "txt": "text/plain",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
# A page is drawn from bytes that never change. A figure's number can, when it is read again.
PAGE_CACHE_SECONDS = 24 * 3600


def file_name(record: Record, ending: str) -> str:
    return PurePosixPath(record.name).stem + ending


def download(data: bytes, name: str) -> Response:
    media_type = MEDIA_TYPES[name.rpartition(".")[2]]
    return send_file(io.BytesIO(data), media_type, as_attachment=True, download_name=name)


def stream(pieces: Iterable[str], stem: str, extension: str) -> Response:
    """A CSV file starts with a byte order mark, without which Excel garbles all but ASCII."""
    body = chain(["\ufeff"], pieces) if extension == "csv" else pieces
    response = Response(body, mimetype=MEDIA_TYPES[extension])
    response.headers.set("Content-Disposition", "attachment", filename=plain_name(stem, extension))
    return response


def plain_name(text: str, extension: str) -> str:
    return f"{'-'.join(re.findall('[A-Za-z0-9]+', text)[:8])}.{extension}"


def send_picture(document_id: str, picture: ImageRequest) -> Response:
    record = library().record(document_id)
    if request.if_none_match.contains(picture.file_name):
        response = Response(status=304)
    else:
        response = Response(pictures().get(record, picture), mimetype=f"image/{picture.format}")
    response.set_etag(picture.file_name)
    response.cache_control.private = True
    response.cache_control.max_age = 0 if picture.box else PAGE_CACHE_SECONDS
    return response
