"""What the API answers."""

from __future__ import annotations

from typing import Any

from apiflask import Schema
from apiflask.fields import Boolean, Dict, Float, Integer, List, Nested, String
from apiflask.validators import OneOf

from indexer.model.document import SignatureKind
from server.api.arguments import about
from store.catalog.records import State
from store.query.model import Kind


def _text(description: str = "", required: bool = True) -> String:
    """Text that may be null."""
    return String(required=required, allow_none=True, metadata=about(description))


def _many(schema: Any, description: str = "", required: bool = True) -> List[Any]:
    return List(Nested(schema), required=required, metadata=about(description))


def _objects(description: str, required: bool = True) -> List[Any]:
    return List(
        Dict(), required=required, metadata=about(f"{description}, in the extraction format.")
    )


def _box() -> List[Any]:
    return List(Float(), required=True, metadata=about("Left, top, right, bottom."))


class Error(Schema):
    error = String(required=True, metadata=about("What happened, and what to do."))
    status = Integer(required=True)


class Place(Schema):
    page = Integer(required=True)
    box = _box()


class Source(Schema):
    id = String(required=True)
    name = String(required=True)


class RowCell(Schema):
    header = String(required=True)
    text = String(required=True)


class Passage(Schema):
    id = String(required=True)
    kind = String(required=True, validate=OneOf([kind.value for kind in Kind]))
    text = String(required=True)
    highlights = List(
        List(Integer()), required=True, metadata=about("Start and end in `text`, in code points.")
    )
    score = Float(required=True, metadata=about("0 unless ranked by relevance."))
    page = Integer(required=True)
    boxes = _many(Place, "Where the hit is printed.")
    marks = _many(Place, "Where each matched word is printed.")
    section = _text("The heading that it stands under.")
    document = Nested(Source, required=True)
    url = String(required=True, metadata=about("Opens the hit in the viewer."))
    role = _text("A sentence's role.", required=False)
    before = _text("The sentence before.", required=False)
    after = _text("The sentence after.", required=False)
    cells = _many(RowCell, "A row's cells.", required=False)
    caption = _text("The caption of a row's or a table's table.", required=False)
    table = String(metadata=about("The address of the whole table."))
    columns = List(String())
    notes = _text("The notes under a table.", required=False)
    image = String(metadata=about("The address of a figure's sharp crop."))
    thumbnail = String()


class Hit(Passage):
    passages = _many(Passage, "A document's best passages.", required=False)


class Results(Schema):
    total = Integer(required=True)
    took_ms = Float(required=True)
    hits = _many(Hit)
    facets = Dict(String(), Dict(String(), Integer()), required=True)
    document_names = Dict(String(), String(), metadata=about("For the ids in `facets.document`."))
    next = _text("The cursor of the following page.")
    suggestion = _text("With no hit, a spelling that has some.")


Counts = Schema.from_dict({state.value: Integer(required=True) for state in State}, name="Counts")


class Status(Schema):
    documents = Nested(Counts, required=True)
    pages = Integer(required=True)
    units = Integer(required=True, metadata=about("Sentences, rows, tables and figures."))


class Categorised(Schema):
    category = _text("The label, or else the model's guess.")
    category_confidence = Float(allow_none=True, metadata=about("Of a guess; null for a label."))


class Record(Source, Categorised):
    status = String(required=True, validate=OneOf([state.value for state in State]))
    reason = _text("Why it failed or was skipped, and what to do.")
    size = Integer(required=True)
    added = String(required=True)
    folders = List(String(), required=True)
    paths = List(String(), required=True)
    page_count = Integer(required=True)
    pages_read = Integer(required=True)
    type = _text()
    title = _text()
    language = _text()
    date = _text("As the file records it, or else when it was last changed.")
    warnings = List(String(), required=True)
    signed = Boolean(required=True, allow_none=True, metadata=about("Null until it is read."))
    url = String(required=True)


class Records(Schema):
    documents = _many(Record)
    next = _text("The cursor of the following page.")


class Extraction(Record):
    format = Integer()
    extractor = Integer()
    source = String()
    pages = _objects("Pages", required=False)
    paragraphs = _objects("Paragraphs", required=False)
    figures = _objects("Figures", required=False)
    tables = _objects("Tables", required=False)
    signatures = _objects("Signatures", required=False)


class Page(Categorised):
    number = Integer(required=True)
    width = Float(required=True)
    height = Float(required=True)
    ocr = Boolean(required=True)
    image = String(required=True)
    paragraphs = _objects("The paragraphs that are on it, wholly or partly")
    figures = _objects("Its figures")
    tables = _objects("Its tables")
    signatures = _objects("Its signatures")


class Listed(Schema):
    index = Integer(required=True)
    page = Integer(required=True)
    caption = _text()
    url = String(required=True)


class Tables(Schema):
    tables = _many(Listed)


class Figures(Schema):
    figures = _many(Listed)


class Table(Listed):
    notes = _text()
    boxes = _many(Place, "One for each page that it covers.")
    columns = List(String(), required=True)
    rows = List(List(String()), required=True)
    csv = String(required=True)
    xlsx = String(required=True)


class Figure(Listed):
    box = _box()
    text = String(required=True, metadata=about("The words inside it."))
    image = String(required=True)
    thumbnail = String(required=True)


class Signature(Place):
    index = Integer(required=True)
    score = Float(required=True, metadata=about("From 0 to 1."))
    kind = String(required=True, validate=OneOf([kind.value for kind in SignatureKind]))
    turns = Integer(required=True, metadata=about("Clockwise quarter turns from upright."))
    verified = Boolean(metadata=about("Of a digital one, and always false."))
    image = _text("The address of its crop; null if it is invisible.")


class Signatures(Schema):
    signatures = _many(Signature)


class Rule(Schema):
    id = String(required=True)
    text = String(required=True)
    category = _text("Null for every document.")
    times = Integer(required=True, metadata=about("The fewest signatures."))
    page = _text("first, last, every, or a number; null for any page.")
    part = _text("Such as lower half.")


class AddedRule(Rule):
    pass


class Rules(Schema):
    rules = _many(Rule)


class Breach(Schema):
    document = Nested(Record, required=True)
    page = Integer(required=True)
    reason = String(required=True)
    url = String(required=True, metadata=about("Opens that page in the viewer."))


class Breaches(Schema):
    breaches = _many(Breach)
    next = _text("The cursor of the following page.")


class Scored(Schema):
    examples = Integer(required=True)
    accuracy = Float(required=True, metadata=about("Of each example, when it is left out."))


class Learnt(Scored):
    name = String(required=True)
    taken_for = Dict(String(), Integer(), required=True, metadata=about("Its examples' errors."))


class Report(Scored):
    id = String(required=True)
    trained = String(required=True)
    categories = _many(Learnt)
    left_out = Dict(String(), Integer(), required=True, metadata=about("With too few examples."))


class NewReport(Report):
    pass


class Categories(Schema):
    labels = Dict(String(), Integer(), required=True, metadata=about("Documents with each label."))
    model = Nested(Report, required=True, allow_none=True)


class Doubts(Schema):
    documents = _many(Record)
    total = Integer(required=True)
