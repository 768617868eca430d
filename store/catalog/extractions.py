"""An extraction as the catalog keeps it: in compressed parts, so that a page can be read alone.

The part `head` has all that is not on a page, and the table of contents. The others each hold the
paragraphs, tables and figures that start on some pages, with their places in the whole. The part
`looks` has the look of each scanned page, which only categories need.
"""

from __future__ import annotations

import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import orjson

from indexer.model import serialization
from indexer.model.document import HEADING_ROLES, Document, PageInfo, Place, Role, Signature
from indexer.model.serialization import Json, Words, from_json, packed, signature_from, to_json
from indexer.text import minhash
from store.catalog.records import Summary
from store.errors import DamagedError

HEAD, LOOKS = "head", "looks"
# About 100 kB compressed: quick to open, and far below any database's limit on a record.
PAGES_IN_A_PART = 8
# A millisecond for a page. Level 3 takes half that, and a tenth more room.
COMPRESSION_LEVEL = 6

_ON_PAGES: dict[str, tuple[Callable[[Any, Words], Json], Callable[[Json], Any]]] = {
    "paragraphs": (serialization.paragraph_json, serialization.paragraph_from),
    "tables": (serialization.table_json, serialization.table_from),
    "figures": (serialization.figure_json, serialization.figure_from),
}


class PackedExtraction(NamedTuple):
    summary: Summary
    parts: dict[str, bytes]


class OutlineItem(NamedTuple):
    """A heading, a table or a figure in the table of contents."""

    page: int
    top: float
    text: str
    number: int  # a heading's level; a table's or a figure's index in the Document


@dataclass(frozen=True, slots=True)
class Contents:
    pages: tuple[PageInfo, ...]
    headings: tuple[OutlineItem, ...]
    tables: tuple[OutlineItem, ...]  # each once, however many pages it covers
    figures: tuple[OutlineItem, ...]
    signatures: tuple[Signature, ...]


class Excerpt(NamedTuple):
    """A Document with only some pages' contents, and their indexes in the whole one."""

    document: Document
    table_indexes: tuple[int, ...]
    figure_indexes: tuple[int, ...]


def pack(document: Document) -> PackedExtraction:
    """A part at a time, as the JSON of a whole long document would take much memory."""
    members: dict[str, list[tuple[str, int, object]]] = defaultdict(list)
    for key in _ON_PAGES:
        for index, item in enumerate(getattr(document, key)):
            members[part_name(item.page)].append((key, index, item))
    parts = {name: _compress(_part_json(its)) for name, its in members.items()}
    data = to_json(replace(document, paragraphs=(), tables=(), figures=()), words=True)
    if any(looks := [page.pop("look", "") for page in data["pages"]]):
        parts[LOOKS] = _compress({"pages": looks})
    parts[HEAD] = _compress({"extraction": data, "contents": _contents_json(document)})
    return PackedExtraction(summarised(document), parts)


def summarised(document: Document) -> Summary:
    return Summary(
        file_type=document.file_type,
        title=document.title,
        language=document.language,
        date=document.date,
        pages=len(document.pages),
        scanned_pages=sum(page.ocr for page in document.pages),
        warnings=document.warnings,
        extractor=document.extractor,
        signatures=len(document.signatures),
        sender=document.mail.sender if document.mail else None,
        recipients=document.mail.recipients if document.mail else (),
        facts=document.facts,
        sketch=minhash.sketch(_texts(document)),
    )


def _texts(document: Document) -> Iterator[str]:
    """Without furniture, such as the line that a fax machine adds."""
    yield from (each.text for each in document.paragraphs if each.role is not Role.FURNITURE)
    yield from (" ".join(cell.text for cell in table.cells) for table in document.tables)


def part_name(page: int) -> str:
    return f"pages-{(page - 1) // PAGES_IN_A_PART}"


def unpack(parts: Mapping[str, bytes]) -> Excerpt:
    """From the head and any of the other parts."""
    data = _expand(parts[HEAD])["extraction"]
    if LOOKS in parts:
        for page, look in zip(data["pages"], _expand(parts[LOOKS])["pages"], strict=True):
            page["look"] = look
    head = from_json(data | {key: [] for key in _ON_PAGES})
    items: dict[str, dict[int, Any]] = {key: {} for key in _ON_PAGES}
    for name in parts.keys() - {HEAD, LOOKS}:
        for key, members in _expand(parts[name]).items():
            items[key].update((index, _ON_PAGES[key][1](item)) for index, item in members)
    indexes = {key: tuple(sorted(each)) for key, each in items.items()}
    whole: Json = {key: tuple(map(items[key].get, indexes[key])) for key in _ON_PAGES}
    return Excerpt(replace(head, **whole), indexes["tables"], indexes["figures"])


def _part_json(members: Iterable[tuple[str, int, object]]) -> Json:
    part: Json = {key: [] for key in _ON_PAGES}
    for key, index, item in members:
        part[key].append([index, _ON_PAGES[key][0](item, packed)])
    return part


def unpack_contents(head: bytes) -> Contents:
    data = _expand(head)
    pages = tuple(PageInfo(**page) for page in data["extraction"]["pages"])
    signatures = tuple(map(signature_from, data["extraction"]["signatures"]))
    entries = {key: _entries(rows) for key, rows in data["contents"].items()}
    return Contents(pages, signatures=signatures, **entries)


def _entries(rows: Iterable[list[Any]]) -> tuple[OutlineItem, ...]:
    return tuple(OutlineItem(*row) for row in rows)


def _contents_json(document: Document) -> Json:
    headings = [
        [each.page, _top(each.sentences[0].boxes), each.text, each.level or 1]
        for each in document.paragraphs
        if each.role in HEADING_ROLES and each.sentences
    ]
    tables = [
        [
            each.page,
            each.box.top,
            each.caption.text if each.caption else "",
            index,
        ]
        for index, each in enumerate(document.tables)
        if not (each.continues and index)
    ]
    figures = [
        [each.page, each.box.top, each.caption.text if each.caption else "", index]
        for index, each in enumerate(document.figures)
    ]
    return {"headings": headings, "tables": tables, "figures": figures}


def _top(places: tuple[Place, ...]) -> float:
    return places[0].box.top if places else 0.0


def _compress(data: Json) -> bytes:
    # The indexer measures with NumPy, whose numbers orjson does not take for Python's.
    return zlib.compress(orjson.dumps(data, default=lambda value: value.item()), COMPRESSION_LEVEL)


def _expand(data: bytes) -> Json:
    try:
        expanded: Json = orjson.loads(zlib.decompress(data))
    except (zlib.error, ValueError) as error:
        raise DamagedError(
            "What was read from this document is damaged. Run `pagehound retry` on it."
        ) from error
    return expanded
