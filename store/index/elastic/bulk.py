"""Writes in bulk. Each item is checked, and sent again if the server was too busy for it.

A request that is too large for the server, or for a proxy before it, is sent in halves.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

import orjson

from store.fields import Storage, stored_as
from store.index.elastic.client import (
    RAISE_LIMIT,
    ElasticClient,
    Json,
    ServerRequest,
    ServerResponse,
    pauses,
)
from store.query.analyzer import GAP
from store.settings import MEGABYTE

# Large enough to hide the round trip, and small against the memory of a small server.
REQUEST_BYTES = 2 * MEGABYTE
# A limit that refuses less than this would fail ordinary documents, so it is the server's fault.
SMALL_ITEM_BYTES = MEGABYTE // 4
# No sentence, row or paragraph is this long, so their phrases are never given up.
LONG_FIELD_CHARACTERS = 50_000
# What a server says of an item's own content. A mapping that differs would fail every document.
_UNFIT = re.compile("immense term|max_bytes_length_exceeded|failed to parse field")
_OUT_OF_MEMORY = re.compile("rejected execution of|circuit_breaking")


class _Item(NamedTuple):
    document_id: str
    action: bytes
    source: bytes = b""

    @property
    def size(self) -> int:
        return len(self.action) + len(self.source)


_Busy = list[tuple[_Item, ServerResponse]]


class BulkWriter:
    def __init__(self, client: ElasticClient, before_sending: Callable[[], None]) -> None:
        self._client = client
        self._before_sending = before_sending
        self._items: list[_Item] = []
        self._bytes = 0
        self._most_bytes = REQUEST_BYTES
        self.refused: dict[str, str] = {}  # why, by the document's id

    def put(self, alias: str, entry_id: str, source: Json) -> None:
        self._add("index", alias, entry_id, _line(source))

    def delete(self, alias: str, entry_id: str) -> None:
        self._add("delete", alias, entry_id)

    def flush(self) -> None:
        items, self._items, self._bytes = self._items, [], 0
        busy = self._send_patiently(items) if items else []
        if busy and busy[0][0].size > REQUEST_BYTES and _OUT_OF_MEMORY.search(busy[0][1].error):
            # It may be more than the server ever takes at once.
            busy = self._send_patiently([_condensed(item) for item, _ in busy])
        if busy:
            raise self._client.explanation(busy[0][1])

    def _add(self, verb: str, alias: str, entry_id: str, source: bytes = b"") -> None:
        action = _line({verb: {"_index": alias, "_id": entry_id}})
        item = _Item(entry_id.partition("-")[0], action, source)
        if self._bytes + item.size > self._most_bytes:
            self.flush()
        self._items.append(item)
        self._bytes += item.size

    def _send_patiently(self, items: list[_Item]) -> _Busy:
        """What the server is still too busy for is left to a later batch."""
        if busy := self._send(items):
            for _ in pauses():
                if not (busy := self._send([item for item, _ in busy])):
                    break
        return busy

    def _send(self, items: list[_Item]) -> _Busy:
        self._before_sending()
        body = b"".join(line for item in items for line in (item.action, item.source))
        # Without the alias, a write would make an index of that name with a guessed mapping.
        params = {"require_alias": "true", "filter_path": "items.*.status,items.*.error,error"}
        whole = self._client.send(ServerRequest("POST", "/_bulk", body, params))
        if whole.is_too_busy:
            return [(item, whole) for item in items]
        if whole.is_too_large and len(items) > 1:
            self._most_bytes = min(self._most_bytes, len(body) // 2)
            return self._send(items[: len(items) // 2]) + self._send(items[len(items) // 2 :])
        if whole.is_too_large and len(body) > SMALL_ITEM_BYTES:
            return self._send_smaller(items[0])
        busy = []
        for item, outcome in zip(items, self._client.accepted(whole)["items"], strict=True):
            (result,) = outcome.values()
            answer = ServerResponse(result["status"], result)
            if answer.is_too_busy:
                busy.append((item, answer))
            elif cause := _UNFIT.search(answer.error):
                reason = f"The search server refuses its text ({cause[0]}). Please report this."
                self.refused[item.document_id] = reason
            elif answer.error:
                raise self._client.explanation(answer)
        return busy

    def _send_smaller(self, item: _Item) -> _Busy:
        if (smaller := _condensed(item)).size < item.size:
            return self._send([smaller])
        self.refused[item.document_id] = (
            f"Even at {item.size / MEGABYTE:.1f} MB, its words are more than the search server "
            f"takes in one request. {RAISE_LIMIT} Then run `pagehound retry`."
        )
        return []


def _condensed(item: _Item) -> _Item:
    """The entry for a whole document has all of its text, and cannot be sent in parts.

    With each word only once, that entry is still found by its words, though not by its phrases.
    Those are found in its passages.
    """
    source = orjson.loads(item.source)
    for field in (*stored_as(Storage.WORDS), *stored_as(Storage.BAG)):
        if len(text := " ".join(source.get(field, ()))) > LONG_FIELD_CHARACTERS:
            words = dict.fromkeys(match[0] for match in re.finditer(r"[^ ]+", text))
            words.pop(GAP.strip(), None)
            source[field] = [GAP.join(words)]
    return min(item, item._replace(source=_line(source)), key=lambda each: each.size)


def _line(data: Json) -> bytes:
    return orjson.dumps(data, option=orjson.OPT_APPEND_NEWLINE)
