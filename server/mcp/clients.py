"""Asks the JSON API, of the local library or of a server."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import Any

import httpx2
from mcp.server.mcpserver.exceptions import ToolError

from server.app import create_app
from store.errors import SettingError
from store.library import Library
from store.search.hit_json import API

# A first search loads the models, and a figure may wait for its page to be drawn.
TIMEOUT_SECONDS = 60


@dataclass(frozen=True, slots=True)
class ApiClient:
    http: httpx2.Client
    base_url: str  # for the links that people will open

    def get(self, path: str, **arguments: str | int) -> bytes:
        try:
            response = self.http.get(f"{API}{path}", params=arguments)
        except httpx2.HTTPError as error:
            raise ToolError(
                f"{self.base_url} does not answer ({error}). Check that it runs."
            ) from error
        if response.is_success:
            return response.content
        try:
            reason = response.json()["error"]
        except (ValueError, KeyError, TypeError):
            reason = f"{self.base_url} answered {response.status_code}. Check the address."
        raise ToolError(reason)

    def json(self, path: str, **arguments: str | int) -> Any:
        try:
            return json.loads(self.get(path, **arguments))
        except ValueError:
            raise ToolError(
                f"{self.base_url} is not a pagehound server. Check the address."
            ) from None


def remote_client(url: str, token: str | None) -> ApiClient:
    """Follows no redirect, which could carry the token elsewhere."""
    if not re.fullmatch(r"https?://[^\s/@]+\S*", url):
        raise SettingError("--url must be an address such as https://documents.example.")
    if token and not re.fullmatch("[!-~]+", token := token.strip()):
        raise SettingError("That is not a token. Make one with `pagehound token create`.")
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    url = url.rstrip("/")
    return ApiClient(httpx2.Client(base_url=url, headers=headers, timeout=TIMEOUT_SECONDS), url)


@contextmanager
def local_client(library: Library) -> Iterator[ApiClient]:
    """Whoever can open the library needs no login."""
    app = create_app(library, in_process=True)
    url = library.settings.url
    with closing(app.extensions["pictures"]):
        yield ApiClient(httpx2.Client(base_url=url, transport=httpx2.WSGITransport(app)), url)
