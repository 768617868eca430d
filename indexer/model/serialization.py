"""Documents to and from the extraction format (docs/extraction.md)."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

from indexer.errors import UnknownFormatError
from indexer.model.document import (
    FACT_NAMES,
    Cell,
    Document,
    Fact,
    Facts,
    Figure,
    Mail,
    PageInfo,
    Paragraph,
    Passage,
    Place,
    Role,
    SentenceRef,
    Signature,
    SignatureKind,
    Table,
    WordPlace,
)
from indexer.model.geometry import Box
from indexer.model.word_places import WordPlaces

FORMAT_VERSION = 1

Json = dict[str, Any]
# How the places of a passage's words are written, if they are.
Words = Callable[[Sequence[WordPlace]], object] | None


def listed(words: Sequence[WordPlace]) -> object:
    return [[start, end, page, *box] for start, end, page, box in words]


def packed(words: Sequence[WordPlace]) -> object:
    """For the catalog only: ten times as quick to write and to read."""
    return WordPlaces.of(words).as_text()


def to_json(document: Document, *, words: bool = False) -> Json:
    """With `words`, each word's box is included and `from_json` gives the same Document back."""
    spell = listed if words else None
    return {
        "format": FORMAT_VERSION,
        "extractor": document.extractor,
        "source": document.source,
        "type": document.file_type,
        "title": document.title,
        "language": document.language,
        "date": document.date,
        **_category_json(document),
        **_mail_json(document.mail),
        **(facts_json(document.facts) if document.facts else {}),
        "warnings": list(document.warnings),
        "pages": [_page_json(page, words) for page in document.pages],
        "paragraphs": [paragraph_json(paragraph, spell) for paragraph in document.paragraphs],
        "figures": [figure_json(figure, spell) for figure in document.figures],
        "tables": [table_json(table, spell) for table in document.tables],
        "signatures": list(map(signature_json, document.signatures)),
    }


def from_json(data: Json) -> Document:
    if data.get("format") != FORMAT_VERSION:
        raise UnknownFormatError(
            f"This extraction has format {data.get('format')!r}, and this pagehound reads "
            f"format {FORMAT_VERSION}. Upgrade pagehound."
        )
    return Document(
        source=data["source"],
        file_type=data["type"],
        title=data["title"],
        language=data["language"],
        date=data["date"],
        category=data["category"],
        pages=tuple(PageInfo(**page) for page in data["pages"]),
        paragraphs=tuple(map(paragraph_from, data["paragraphs"])),
        figures=tuple(map(figure_from, data["figures"])),
        tables=tuple(map(table_from, data["tables"])),
        signatures=tuple(map(signature_from, data["signatures"])),
        warnings=tuple(data["warnings"]),
        extractor=data["extractor"],
        category_confidence=data.get("category_confidence"),
        mail=Mail(mail["from"], tuple(mail["to"])) if (mail := data.get("mail")) else None,
        facts=facts_from(data) if "facts" in data else None,
    )


def facts_json(facts: Facts) -> Json:
    places = {name: fact.place for name, fact in facts.items() if fact and fact.place}
    return {
        "facts": {name: fact and fact.value for name, fact in facts.items()},
        "fact_boxes": {
            name: {"page": page, "box": list(box)} for name, (page, box) in places.items()
        },
    }


def facts_from(data: Json) -> Facts:
    boxes = data.get("fact_boxes", {})
    places = {name: Place(each["page"], Box(*each["box"])) for name, each in boxes.items()}
    values = {name: data["facts"].get(name) for name in FACT_NAMES}
    return Facts(**{name: Fact(x, places.get(name)) for name, x in values.items() if x})


def _mail_json(mail: Mail | None) -> Json:
    return {"mail": {"from": mail.sender, "to": list(mail.recipients)}} if mail else {}


def signature_json(signature: Signature) -> Json:
    return {
        "page": signature.page,
        "box": list(signature.box),
        "score": signature.score,
        "kind": signature.kind.value,
        "turns": signature.turns,
        **({"verified": False} if signature.kind is SignatureKind.DIGITAL else {}),
    }


def signature_from(data: Json) -> Signature:
    kind = SignatureKind(data.get("kind", SignatureKind.HANDWRITTEN))
    return Signature(data["page"], Box(*data["box"]), data["score"], kind, data.get("turns", 0))


def _category_json(whole: Document | PageInfo) -> Json:
    confidence = whole.category_confidence
    guessed = {} if confidence is None else {"category_confidence": confidence}
    return {"category": whole.category, **guessed}


def _page_json(page: PageInfo, words: bool) -> Json:
    return {
        "number": page.number,
        "width": page.width,
        "height": page.height,
        "ocr": page.ocr,
        **({"name": page.name} if page.name else {}),
        **_category_json(page),
        **({"look": page.look} if words and page.look else {}),
    }


def _keys(name: str) -> tuple[str, str]:
    """A passage's boxes and words stand beside its text: `caption_boxes` beside `caption`."""
    prefix = "" if name == "text" else f"{name}_"
    return f"{prefix}boxes", f"{prefix}words"


def _passage_json(passage: Passage | None, words: Words, name: str = "text") -> Json:
    if passage is None:
        return {name: None}
    boxes_key, words_key = _keys(name)
    data: Json = {
        name: passage.text,
        boxes_key: [{"page": page, "box": list(box)} for page, box in passage.boxes],
    }
    if words:
        data[words_key] = words(passage.words)
    return data


def _passage(data: Json, name: str = "text") -> Passage:
    boxes_key, words_key = _keys(name)
    boxes = tuple([Place(place["page"], Box(*place["box"])) for place in data[boxes_key]])
    if isinstance(words := data.get(words_key, ()), str):
        return Passage(data[name], boxes, WordPlaces.from_text(words))
    return Passage(
        data[name], boxes, tuple(WordPlace(w[0], w[1], w[2], Box(*w[3:])) for w in words)
    )


def _optional_passage(data: Json, name: str) -> Passage | None:
    return None if data[name] is None else _passage(data, name)


def paragraph_json(paragraph: Paragraph, words: Words) -> Json:
    return {
        "role": paragraph.role.value,
        "page": paragraph.page,
        "section": paragraph.section,
        "level": paragraph.level,
        "text": paragraph.text,
        "sentences": [_passage_json(sentence, words) for sentence in paragraph.sentences],
    }


def paragraph_from(data: Json) -> Paragraph:
    sentences = tuple(map(_passage, data["sentences"]))
    return Paragraph(
        Role(data["role"]), data["page"], data["text"], sentences, data["section"], data["level"]
    )


def figure_json(figure: Figure, words: Words) -> Json:
    return {
        "page": figure.page,
        "box": list(figure.box),
        "section": figure.section,
        **_passage_json(figure.caption, words, "caption"),
        **_passage_json(figure.inside, words),
        "cited_by": [ref._asdict() for ref in figure.cited_by],
    }


def figure_from(data: Json) -> Figure:
    return Figure(
        page=data["page"],
        box=Box(*data["box"]),
        caption=_optional_passage(data, "caption"),
        inside=_passage(data),
        cited_by=tuple(SentenceRef(**ref) for ref in data["cited_by"]),
        section=data["section"],
    )


def table_json(table: Table, words: Words) -> Json:
    return {
        "page": table.page,
        "box": list(table.box),
        "section": table.section,
        **_passage_json(table.caption, words, "caption"),
        **_passage_json(table.notes, words, "notes"),
        "continues": table.continues,
        "columns": list(table.columns),
        **_sheet_json(table),
        "cells": [
            {
                "row": cell.row,
                "col": cell.col,
                "rowspan": cell.rowspan,
                "colspan": cell.colspan,
                "header": cell.header,
                "box": list(cell.box),
                **_passage_json(cell.content, words),
            }
            for cell in table.cells
        ],
    }


def _sheet_json(table: Table) -> Json:
    if not table.sheet_rows:
        return {}
    return {"sheet_rows": list(table.sheet_rows), "sheet_columns": list(table.sheet_columns)}


def table_from(data: Json) -> Table:
    on_sheet = "sheet_rows" in data
    return Table(
        page=data["page"],
        box=Box(*data["box"]),
        cells=tuple(map(_sheet_cell if on_sheet else _cell, data["cells"])),
        columns=tuple(data["columns"]),
        caption=_optional_passage(data, "caption"),
        notes=_optional_passage(data, "notes"),
        continues=data["continues"],
        section=data["section"],
        sheet_rows=tuple(data.get("sheet_rows", ())),
        sheet_columns=tuple(data.get("sheet_columns", ())),
    )


def _cell(data: Json) -> Cell:
    return Cell(
        row=data["row"],
        col=data["col"],
        content=_passage(data),
        box=Box(*data["box"]),
        rowspan=data["rowspan"],
        colspan=data["colspan"],
        header=data["header"],
    )


def _sheet_cell(data: Json) -> Cell:
    """Shares its boxes and repeated text with other cells, in a third of the memory."""
    (place,) = data["boxes"]
    content = Passage(_shared_text(data["text"]), _shared_places(place["page"], *place["box"]))
    spans = data["rowspan"], data["colspan"]
    return Cell(
        data["row"], data["col"], content, _shared_box(*data["box"]), *spans, data["header"]
    )


@lru_cache(maxsize=2**14)
def _shared_box(*edges: float) -> Box:
    return Box(*edges)


@lru_cache(maxsize=2**14)
def _shared_text(text: str) -> str:
    return text


@lru_cache(maxsize=1)
def _shared_places(page: int, *edges: float) -> tuple[Place, ...]:
    return (Place(page, _shared_box(*edges)),)
