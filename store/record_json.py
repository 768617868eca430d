"""Documents and the library's state in the JSON of the API, which the command prints too."""

from __future__ import annotations

from indexer.model.serialization import Json, facts_json
from store.catalog.records import Record
from store.categories.assignment import CategoryAssignment
from store.display import printable
from store.library import Library
from store.vectors import Encoders


def status_json(library: Library) -> Json:
    totals = library.catalog.totals()
    counts = {state.value: count for state, count in totals.documents.items()}
    encoders = Encoders(library.settings.models)
    vectors = {
        "models": [each.manifest.source for each in encoders.installed.values()],
        "waiting": library.catalog.count_unembedded(encoders.id) if encoders.id else 0,
    }
    erasure = library.pending_erasure()
    return {
        "documents": counts,
        "pages": totals.pages,
        "units": totals.units,
        "vectors": vectors,
        "outbox": library.catalog.count_outbox(),
        "erasure": erasure and {"waited_seconds": round(erasure.waited, 1)},
    }


def details_json(record: Record) -> Json:
    day, source = record.search_date
    return {
        "search_date": day.isoformat(),
        "search_date_source": source.value,
        "facts": facts_json(record.facts)["facts"],
        "tags": list(record.edits.tags),
    }


def record_json(record: Record) -> Json:
    summary, category = record.summary, CategoryAssignment(record).of_document()
    return {
        "id": record.id,
        "name": record.name,
        "parent": record.parent and record.parent._asdict(),
        "status": record.state.value,
        "reason": record.failure and record.failure.reason,
        "size": record.locations[0].stamp.size,
        "added": record.added,
        "folders": list(record.folders),
        "paths": [printable(each.path) for each in record.locations if each.path],
        "page_count": record.page_count,
        "pages_read": record.pages_read,
        "type": summary and summary.file_type,
        "title": record.title,
        "language": record.language,
        "date": record.edits.date or record.file_date.day.isoformat(),
        **details_json(record),
        "fact_boxes": facts_json(record.facts)["fact_boxes"],
        "note": record.edits.note,
        "edited": [name for name in record.edits.to_json() if name not in ("note", "tags")],
        "warnings": list(summary.warnings) if summary else [],
        "category": category.name,
        "category_confidence": category.confidence,
        "signed": summary and summary.signatures > 0,
        "url": f"/documents/{record.id}",
    }
