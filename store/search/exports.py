"""Result sets as CSV or JSON Lines, one piece at a time."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator

import orjson

from indexer.model.serialization import Json
from indexer.writers.spreadsheets import spreadsheet_safe
from store.query.model import Kind
from store.search.batch import BatchResult
from store.search.hit import Hit
from store.search.hit_json import hit_json

COLUMNS = ("document", "page", "kind", "text", "section", "caption", "score", "link", "id")


def csv_lines(hits: Iterable[Hit], base_url: str) -> Iterator[str]:
    return _csv(COLUMNS, (_fields(hit, base_url) for hit in hits))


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
    return _csv(("query", "total", *COLUMNS, "error"), rows)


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


def _csv(header: Iterable[str], rows: Iterable[list[str]]) -> Iterator[str]:
    yield _csv_line(header)
    yield from (_csv_line(map(spreadsheet_safe, row)) for row in rows)


def _csv_line(fields: Iterable[str]) -> str:
    line = io.StringIO()
    csv.writer(line).writerow(fields)
    return line.getvalue()
