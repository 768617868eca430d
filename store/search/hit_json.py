"""Hits and searches in the JSON of the API, which the command prints too."""

from __future__ import annotations

import time
from collections.abc import Iterable

from indexer.model.geometry import Box
from indexer.model.serialization import Json
from store.library import Library
from store.query.model import Kind
from store.record_json import details_json
from store.search.duplicates import first_alike
from store.search.hit import Hit
from store.search.request import Request
from store.search.search import Search

API = "/api/v1"
SCORE_DIGITS = 6


def search_json(library: Library, request: Request) -> Json:
    started = time.perf_counter()
    search = Search(library, request)
    hits, cursor = search.page()
    overview = search.overview()
    found = [hit_json(hit) for hit in hits]
    alike = first_alike(hit.record for hit in hits)
    return {
        "total": overview.total,
        "took_ms": round((time.perf_counter() - started) * 1000, 1),
        "hits": found,
        "facets": {str(field): counts for field, counts in overview.facets.items()},
        "document_names": overview.document_names,
        "duplicates": {document_id: first.id for document_id, first in alike.items()},
        "next": cursor,
        "suggestion": overview.suggestion,
        "hint": overview.hint,
    }


def hit_json(hit: Hit) -> Json:
    unit = hit.unit
    return {
        "id": unit.id,
        "kind": unit.kind.value,
        "text": hit.text,
        "highlights": [list(span) for span in hit.spans(hit.text)],
        "score": round(hit.score, SCORE_DIGITS),
        "matched": hit.matched.value,
        "missing": [word.text for word in hit.missing],
        "page": hit.shown.page,
        "boxes": places_json(hit.shown.passage.boxes),
        "marks": places_json(hit.marks()),
        "section": unit.details.section,
        "document": {
            "id": hit.record.id,
            "name": hit.record.name,
            "parent": hit.record.parent and hit.record.parent._asdict(),
        },
        "url": hit.url,
        **_by_kind(hit),
    }


def _by_kind(hit: Hit) -> Json:
    details, document = hit.unit.details, f"{API}/documents/{hit.record.id}"
    table = {"caption": details.caption, "table": f"{document}/tables/{details.index}"}
    match hit.unit.kind:
        case Kind.SENTENCE:
            return {"role": details.role, "before": details.before, "after": details.after}
        case Kind.ROW:
            cells = [{"header": c.header, "text": hit.text[c.start : c.end]} for c in details.cells]
            return {"cells": cells, "address": hit.unit.address(hit.spans(hit.text)), **table}
        case Kind.TABLE:
            return {"columns": list(details.columns), "notes": details.notes, **table}
        case Kind.FIGURE:
            figure = f"{document}/figures/{details.index}"
            return {"image": f"{figure}/image", "thumbnail": f"{figure}/thumbnail"}
        case Kind.DOCUMENT:
            return {"passages": [hit_json(passage) for passage in hit.passages]} | details_json(
                hit.record
            )


def places_json(places: Iterable[tuple[int, Box]]) -> list[Json]:
    return [{"page": page, "box": list(box)} for page, box in places]
