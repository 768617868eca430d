"""Searches one moment of the search server's index, through a point in time."""

from __future__ import annotations

import hashlib
import math
import re
import struct
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from store.errors import RefusedError, UnavailableError
from store.index.base import CURSOR, FOREIGN_CURSOR, Match, Matches
from store.index.elastic import knn
from store.index.elastic.clauses import within_limit
from store.index.elastic.client import (
    ALL_SHARDS,
    QUICK_SECONDS,
    ElasticClient,
    Json,
    ServerRequest,
    ServerResponse,
    pauses,
)
from store.index.elastic.schema import DEEPEST_LIST, MOMENT, UNIT, to_order, to_search
from store.index.unit import decode
from store.query.model import Field, Kind, Query, Sort, Term, narrowed
from store.vectors import Vector

# A point in time keeps old files on the server's disk until it has gone unused for this long.
KEPT_SECONDS = 120
SCANNED_AT_ONCE = 1000
# Counts are exact while no shard has more values than this among the matches.
FACET_VALUES_IN_A_SHARD = 5000
MOST_LANGUAGES = 1000
# Below the 1,024 clauses that a server may allow.
TERMS_AT_ONCE = 1000
MOMENT_BYTES = 6
# A moment, and the last hit's score, day key and place key. Its ordinal follows after a dash.
_CURSOR = struct.Struct(f">{MOMENT_BYTES}sfqq")
_TOO_LARGE = re.compile("too_many_(nested_)?clauses|maxClauseCount|max_clause_count|nested depth")
_CHANGED_MEANWHILE = (
    "The search server let go of these results, and the index has changed since, so the rest "
    "could miss or repeat hits. Run it again."
)


def read_cursor(after: str) -> tuple[bytes, dict[Sort, list[float]]]:
    """The moment, and where to go on in each order."""
    packed, _, ordinal = after.partition("-")
    if not re.fullmatch(CURSOR, after) or len(packed) != 2 * _CURSOR.size:
        raise RefusedError(FOREIGN_CURSOR)
    moment, score, day, place = _CURSOR.unpack(bytes.fromhex(packed))
    if not math.isfinite(score):
        raise RefusedError(FOREIGN_CURSOR)
    last = [place, int(ordinal)]
    return moment, {Sort.RELEVANCE: [score, *last], Sort.DATE: [day, *last], Sort.PLACE: last}


def current_moment(client: ElasticClient, alias: str) -> bytes:
    answer = client.send(ServerRequest("GET", f"/{alias}/_doc/{MOMENT}", seconds=QUICK_SECONDS))
    # Before the first commit the entry is missing, which is no error.
    entry = answer.body if "found" in answer.body else client.accepted(answer)
    version = f"{entry['_index']} {entry.get('_seq_no')}"
    return hashlib.blake2b(version.encode(), digest_size=MOMENT_BYTES).digest()


class ElasticView:
    """Once its point in time is gone, as after a restart, it searches the index as it is now."""

    def __init__(self, client: ElasticClient, alias: str, moment: bytes) -> None:
        self._client = client
        self._alias = alias
        self._has_one_shard = False  # until an answer says so
        self._models: set[str] = set()  # known to have a field
        self.moment = moment
        self.point = self._open_point()

    def search(self, query: Query, sort: Sort, limit: int, after: str | None = None) -> Matches:
        position = read_cursor(after)[1][sort] if after else None
        found = self._page(query, sort, limit + 1, position, exact_total=True)
        hits = found["hits"][:limit]
        cursor = self._cursor(sort, hits[-1]["sort"]) if len(found["hits"]) > limit else None
        return Matches(found["total"]["value"], [_match(hit, sort) for hit in hits], cursor)

    def scan(self, query: Query, sort: Sort) -> Iterator[Match]:
        position, moment = None, self.moment
        while True:
            hits = self._page(query, sort, SCANNED_AT_ONCE, position)["hits"]
            if not self.point and (position or len(hits) == SCANNED_AT_ONCE):
                before, moment = moment, current_moment(self._client, self._alias)
                if position and moment != before:
                    raise UnavailableError(_CHANGED_MEANWHILE)
            yield from (_match(hit, sort) for hit in hits)
            if len(hits) < SCANNED_AT_ONCE:
                return
            position = hits[-1]["sort"][: len(to_order(sort))]

    def best_of_each(self, query: Query, ids: Sequence[str], limit: int) -> dict[str, list[Match]]:
        within = {each: narrowed(query, Term(Field.DOCUMENT, each)) for each in ids}
        return {x: self.search(its, Sort.RELEVANCE, limit).matches for x, its in within.items()}

    def count(self, query: Query) -> int:
        found = self._ask({"query": _to_search(query), "size": 0, "track_total_hits": True})
        return int(found["hits"]["total"]["value"])

    def facets(self, query: Query, fields: Sequence[str], size: int) -> dict[str, dict[str, int]]:
        # A lone shard's commonest are the index's, and naming more of them takes time.
        terms = {
            "size": size,
            "shard_size": size if self._has_one_shard else FACET_VALUES_IN_A_SHARD,
        }
        wanted = {field: {"terms": terms | {"field": field}} for field in fields}
        found = self._ask({"query": _to_search(query), "size": 0, "aggs": wanted})["aggregations"]
        return {
            field: {bucket["key"]: bucket["doc_count"] for bucket in found[field]["buckets"]}
            for field in fields
        }

    def top_documents(self, query: Query, sort: Sort, limit: int) -> list[str]:
        body = _ordered(query, sort, min(limit, DEEPEST_LIST))
        found = self._ask(body | {"collapse": {"field": Field.DOCUMENT}, "_source": False})
        return [hit["fields"][Field.DOCUMENT][0] for hit in found["hits"]["hits"]]

    def frequencies(self, terms: Sequence[Term], within: Query | None = None) -> list[int]:
        among = {"query": to_search(within)} if within else {}
        counts: list[int] = []
        for start in range(0, len(terms), TERMS_AT_ONCE):
            batch = terms[start : start + TERMS_AT_ONCE]
            each = {"filters": {"filters": [{"term": {x.field: x.token}} for x in batch]}}
            found = self._ask({"size": 0, "aggs": {"each": each}} | among)["aggregations"]["each"]
            counts += [bucket["doc_count"] for bucket in found["buckets"]]
        return counts

    def nearest(self, vector: Vector, within: Query | None, limit: int) -> list[Match]:
        if vector.model not in self._models:
            if not knn.has_field(self._client, self._alias, vector):
                return []
            self._models.add(vector.model)
        body = knn.search(self._client, vector, _to_search(within) if within else None, limit)
        hits = self._ask(body)["hits"]["hits"]
        return [Match(decode(x["_source"][UNIT].encode()), knn.cosine(x["_score"])) for x in hits]

    def languages(self) -> list[str]:
        return self._languages

    @cached_property
    def _languages(self) -> list[str]:
        documents = Term(Field.KIND, Kind.DOCUMENT)
        return list(self.facets(documents, [Field.LANGUAGE], MOST_LANGUAGES)[Field.LANGUAGE])

    def _page(
        self,
        query: Query,
        sort: Sort,
        size: int,
        after: list[Any] | None,
        exact_total: bool = False,
    ) -> Json:
        body = _ordered(query, sort, min(size, DEEPEST_LIST)) | {"track_total_hits": exact_total}
        hits: Json = self._ask(body | ({"search_after": after} if after else {}))["hits"]
        return hits

    def _cursor(self, sort: Sort, values: list[Any]) -> str:
        *first, place, ordinal = values[: len(to_order(sort))]  # Elasticsearch adds one of its own
        score, day = (first[0] if sort is each else 0 for each in (Sort.RELEVANCE, Sort.DATE))
        return f"{_CURSOR.pack(self.moment, score, day, place).hex()}-{ordinal}"

    def _ask(self, body: Json) -> Json:
        answer = self._search(body, point := self.point)
        if point and not (answer.ok or answer.is_too_busy or _is_too_long(answer)):
            # Servers have many ways to say that a point is gone. It is, if all is well without it.
            if (answer := self._search(body, None)).ok:
                self.point = None
        elif self.point:
            self.point = answer.body.get("pit_id", self.point)  # any answer may name it anew
        if _is_too_long(answer):
            raise RefusedError(
                "The query has more parts than the search server allows. Shorten it, or raise "
                "the server's limit on boolean queries."
            )
        found = self._client.accepted(answer)
        self._has_one_shard = found["_shards"]["total"] == 1
        return found

    def _search(self, body: Json, point: str | None) -> ServerResponse:
        path = "/_search" if point else f"/{self._alias}/_search"
        within = {"pit": {"id": point, "keep_alive": f"{KEPT_SECONDS}s"}} if point else {}
        call = ServerRequest("POST", path, body | within, ALL_SHARDS)
        if (answer := self._client.send(call)).is_too_busy:
            for _ in pauses():
                if not (answer := self._client.send(call)).is_too_busy:
                    break
        return answer

    def _open_point(self) -> str | None:
        """None where the server has too many open, or the user may not open one."""
        route, key = (
            ("_search/point_in_time", "pit_id") if self._client.is_opensearch else ("_pit", "id")
        )
        params = {"keep_alive": f"{KEPT_SECONDS}s"}
        call = ServerRequest(
            "POST", f"/{self._alias}/{route}", params=params, seconds=QUICK_SECONDS
        )
        return self._client.send(call).body.get(key)


def _to_search(query: Query, scored: bool = False) -> Json:
    return to_search(within_limit(query, scored), scored)


def _is_too_long(answer: ServerResponse) -> bool:
    return answer.is_too_large or bool(_TOO_LARGE.search(answer.error))


def _ordered(query: Query, sort: Sort, size: int) -> Json:
    scored = sort is Sort.RELEVANCE
    return {"query": _to_search(query, scored), "sort": to_order(sort), "size": size}


def _match(hit: Json, sort: Sort) -> Match:
    score = hit["sort"][0] if sort is Sort.RELEVANCE else 0.0
    return Match(decode(hit["_source"][UNIT].encode()), score)
