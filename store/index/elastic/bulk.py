"""Writes in bulk. Each item is checked, and sent again if the server was too busy for it."""

from __future__ import annotations

import random
from collections.abc import Callable
from time import sleep

import orjson

from store.index.elastic.client import ElasticClient, Json, ServerRequest, ServerResponse
from store.settings import MEGABYTE

# Large enough to hide the round trip, and small against the memory of a small server.
REQUEST_BYTES = 2 * MEGABYTE
# Each pause is twice the last. After about six seconds in all, it is left to a later batch.
FIRST_PAUSE_SECONDS = 0.1
MOST_PAUSES = 6


class BulkWriter:
    def __init__(self, client: ElasticClient, before_sending: Callable[[], None]) -> None:
        self._client = client
        self._before_sending = before_sending
        self._items: list[bytes] = []
        self._bytes = 0

    def put(self, alias: str, entry_id: str, source: Json) -> None:
        self._add({"index": {"_index": alias, "_id": entry_id}}, source)

    def delete(self, alias: str, entry_id: str) -> None:
        self._add({"delete": {"_index": alias, "_id": entry_id}})

    def flush(self) -> None:
        items, self._items, self._bytes = self._items, [], 0
        refused = self._send(items) if items else []
        for pauses in range(MOST_PAUSES):
            if not refused:
                return
            # The jitter keeps several writers from coming back together.
            sleep(FIRST_PAUSE_SECONDS * 2**pauses * random.uniform(0.75, 1.25))
            refused = self._send([item for item, _ in refused])
        if refused:
            raise self._client.explanation(refused[0][1])

    def _add(self, *lines: Json) -> None:
        item = b"".join(orjson.dumps(line, option=orjson.OPT_APPEND_NEWLINE) for line in lines)
        self._items.append(item)
        self._bytes += len(item)
        if self._bytes > REQUEST_BYTES:
            self.flush()

    def _send(self, items: list[bytes]) -> list[tuple[bytes, ServerResponse]]:
        """Returns what is to be sent again."""
        self._before_sending()
        # Without the alias, a write would make an index of that name with a guessed mapping.
        params = {"require_alias": "true", "filter_path": "items.*.status,items.*.error,error"}
        whole = self._client.send(ServerRequest("POST", "/_bulk", b"".join(items), params))
        if whole.is_too_busy:
            return [(item, whole) for item in items]
        refused = []
        for item, outcome in zip(items, self._client.accepted(whole)["items"], strict=True):
            (result,) = outcome.values()
            answer = ServerResponse(result["status"], result)
            if answer.is_too_busy:
                refused.append((item, answer))
            elif answer.error:
                raise self._client.explanation(answer)
        return refused
