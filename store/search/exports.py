"""Result sets as CSV or JSON Lines, one piece at a time."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator

import orjson

from indexer.model.serialization import Json
from indexer.writers.spreadsheets import spreadsheet_safe
from store.catalog.records import Record
from store.categories.assignment import CategoryAssignment
from store.library import Library
from store.query.model import Kind
from store.search.batch import BatchResult
from store.search.hit import Hit
from store.search.hit_json import hit_json
from store.search.results import records_in_order
from store.search.search import Search

COLUMNS = ("document", "page", "kind", "text", "section", "caption", "score", "link", "id")
DOCUMENT_COLUMNS = (
    *("document", "title", "date", "date from", "issuer", "number", "total", "currency"),
    *("category", "tags", "note", "link", "id"),
)
# Their ids are held in memory, and a search server gives them in one answer.
MOST_DOCUMENTS = 100_000


def csv_lines(hits: Iterable[Hit], base_url: str) -> Iterator[str]:
    return csv_table(COLUMNS, (_fields(hit, base_url) for hit in hits))


def document_csv_lines(records: Iterable[Record], base_url: str) -> Iterator[str]:
    return csv_table(DOCUMENT_COLUMNS, (_document_fields(record, base_url) for record in records))


def _document_fields(record: Record, base_url: str) -> list[str]:
    day, source = record.search_date
    facts = [fact.value if fact else "" for name, fact in record.facts.items() if name != "date"]
    category = CategoryAssignment(record).of_document().name
    return [
        *(record.name, record.title or "", day.isoformat(), source.value, *facts),
        *(category or "", ", ".join(record.edits.tags), record.edits.note or ""),
        *(f"{base_url}/documents/{record.id}", record.id),
    ]


def found_documents(library: Library, search: Search) -> Iterator[Record]:
    return records_in_order(library, search.document_ids(MOST_DOCUMENTS, "exported"))


def json_lines(hits: Iterable[Hit], base_url: str) -> Iterator[str]:
    return (json_line(_linked(hit, base_url)) for hit in hits)


def batch_csv_lines(answers: Iterable[BatchResult], base_url: str) -> Iterator[str]:
    """A query with no hit keeps a line, so that the sheet shows what was not found."""
    nothing = [[""] * len(COLUMNS)]
    rows = (
        [answer.query, str(answer.total), *fields, answer.error or ""]
        for answer in answers
        for fields in [_fields(hit, base_url) for hit in answer.hits] or nothing
    )
    return csv_table(("query", "total", *COLUMNS, "error"), rows)


def batch_json_lines(answers: Iterable[BatchResult], base_url: str) -> Iterator[str]:
    return (json_line(answer_json(answer, base_url)) for answer in answers)


def batch_json(answers: Iterable[BatchResult], base_url: str) -> Iterator[str]:
    yield '{"results": ['
    for index, line in enumerate(batch_json_lines(answers, base_url)):
        yield "," * bool(index) + line
    yield "]}\n"


BATCH_FORMATS = {"json": batch_json, "jsonl": batch_json_lines, "csv": batch_csv_lines}


def answer_json(answer: BatchResult, base_url: str) -> Json:
    hits = [_linked(hit, base_url) for hit in answer.hits]
    return {"query": answer.query, "total": answer.total, "hits": hits, "error": answer.error}


def labelled_text(hit: Hit) -> str:
    """A row with its column names, and a document by its best passages."""
    if hit.unit.kind is Kind.ROW:
        cells = ((cell.header, hit.text[cell.start : cell.end]) for cell in hit.unit.details.cells)
        return "; ".join(f"{header}: {text}" if header else text for header, text in cells)
    return " … ".join(map(labelled_text, hit.passages)) or hit.text


def _linked(hit: Hit, base_url: str) -> Json:
    return hit_json(hit) | {"link": base_url + hit.url}


def json_line(data: Json) -> str:
    # Some readers end a line at these too.
    text = orjson.dumps(data).decode()
    for separator in "\x85\u2028\u2029":
        text = text.replace(separator, f"\\u{ord(separator):04x}")
    return text + "\n"


def _fields(hit: Hit, base_url: str) -> list[str]:
    details = hit.unit.details
    return [
        *(hit.record.name, str(hit.shown.page), hit.unit.kind.value, labelled_text(hit)),
        *(details.section or "", details.caption or "", f"{hit.score:.3f}"),
        *(base_url + hit.url, hit.unit.id),
    ]


def csv_table(header: Iterable[str], rows: Iterable[list[str]]) -> Iterator[str]:
    yield _csv_line(header)
    yield from (_csv_line(map(spreadsheet_safe, row)) for row in rows)


def _csv_line(fields: Iterable[str]) -> str:
    line = io.StringIO()
    csv.writer(line).writerow(fields)
    return line.getvalue()
