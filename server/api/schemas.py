"""What the API answers."""

from __future__ import annotations

from typing import Any

from apiflask import Schema
from apiflask.fields import Boolean, Dict, Float, Integer, List, Nested, String
from apiflask.validators import OneOf

from indexer.model.document import FACT_NAMES, SignatureKind
from server.api.arguments import about
from store.catalog.records import DateSource, State
from store.query.model import Kind
from store.search.hit import Matched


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


class ErrorSchema(Schema):
    error = String(required=True, metadata=about("What happened, and what to do."))
    status = Integer(required=True)


class PlaceSchema(Schema):
    page = Integer(required=True)
    box = _box()


class SourceSchema(Schema):
    id = String(required=True)
    name = String(required=True)


class DocumentSchema(SourceSchema):
    parent = Nested(
        SourceSchema, required=True, allow_none=True, metadata=about("What holds an inner file.")
    )


class RowCellSchema(Schema):
    header = String(required=True)
    text = String(required=True)


class PassageSchema(Schema):
    id = String(required=True)
    kind = String(required=True, validate=OneOf([kind.value for kind in Kind]))
    text = String(required=True)
    highlights = List(
        List(Integer()), required=True, metadata=about("Start and end in `text`, in code points.")
    )
    score = Float(required=True, metadata=about("0 unless ranked by relevance."))
    matched = String(required=True, validate=OneOf([each.value for each in Matched]))
    missing = List(String(), required=True, metadata=about("The typed words that it lacks."))
    page = Integer(required=True)
    boxes = _many(PlaceSchema, "Where the hit is printed.")
    marks = _many(PlaceSchema, "Where each matched word is printed.")
    section = _text("The heading that it stands under.")
    document = Nested(DocumentSchema, required=True)
    url = String(required=True, metadata=about("Opens the hit in the viewer."))
    role = _text("A sentence's role.", required=False)
    before = _text("The sentence before.", required=False)
    after = _text("The sentence after.", required=False)
    cells = _many(RowCellSchema, "A row's cells.", required=False)
    address = _text("Of a row on a sheet: its best cell, such as B7.", required=False)
    caption = _text("The caption of a row's or a table's table.", required=False)
    table = String(metadata=about("The address of the whole table."))
    columns = List(String())
    notes = _text("The notes under a table.", required=False)
    image = String(metadata=about("The address of a figure's sharp crop."))
    thumbnail = String()


FactsSchema = Schema.from_dict({name: _text() for name in FACT_NAMES}, name="Facts")


class DetailsSchema(Schema):
    search_date = String(metadata=about("What `after:`, `before:` and the timeline go by."))
    search_date_source = String(validate=OneOf([each.value for each in DateSource]))
    facts = Nested(FactsSchema, metadata=about("The user's, or else those that were read."))
    tags = List(String())


class HitSchema(PassageSchema, DetailsSchema):
    passages = _many(PassageSchema, "A document's best passages.", required=False)


class ResultsSchema(Schema):
    total = Integer(required=True)
    took_ms = Float(required=True)
    hits = _many(HitSchema)
    facets = Dict(String(), Dict(String(), Integer()), required=True)
    document_names = Dict(String(), String(), metadata=about("For the ids in `facets.document`."))
    duplicates = Dict(
        String(),
        String(),
        metadata=about(
            "Among these hits' documents: for each near duplicate, the first of its kind."
        ),
    )
    next = _text("The cursor of the following page.")
    suggestion = _text("With no hit, a spelling that has some.")
    hint = _text("What else might find more.")


Counts = Schema.from_dict({state.value: Integer(required=True) for state in State}, name="Counts")


class VectorsSchema(Schema):
    models = List(String(), required=True, metadata=about("Installed; none for words alone."))
    waiting = Integer(required=True, metadata=about("Documents that still lack their vectors."))


class ErasureSchema(Schema):
    waited_seconds = Float(required=True, metadata=about("Since the first of those removals."))


class StatusSchema(Schema):
    documents = Nested(Counts, required=True)
    pages = Integer(required=True)
    units = Integer(required=True, metadata=about("Sentences, rows, tables and figures."))
    vectors = Nested(VectorsSchema, required=True)
    outbox = Integer(required=True, metadata=about("Changes that the index does not show yet."))
    erasure = Nested(
        ErasureSchema, allow_none=True, metadata=about("Set while removed text awaits erasure.")
    )


class CategorisedSchema(Schema):
    category = _text("The label, or else the model's guess.")
    category_confidence = Float(allow_none=True, metadata=about("Of a guess; null for a label."))


class RecordSchema(DocumentSchema, CategorisedSchema, DetailsSchema):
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
    date = _text("The user's, or as the file records it, or else when it was last changed.")
    fact_boxes = Dict(String(), Nested(PlaceSchema), metadata=about("Where each fact is printed."))
    note = _text()
    edited = List(String(), required=True, metadata=about("What the user has corrected."))
    warnings = List(String(), required=True)
    signed = Boolean(required=True, allow_none=True, metadata=about("Null until it is read."))
    url = String(required=True)


class RecordsSchema(Schema):
    documents = _many(RecordSchema)
    next = _text("The cursor of the following page.")


class ExtractionSchema(RecordSchema):
    format = Integer()
    extractor = Integer()
    source = String()
    pages = _objects("Pages", required=False)
    paragraphs = _objects("Paragraphs", required=False)
    figures = _objects("Figures", required=False)
    tables = _objects("Tables", required=False)
    signatures = _objects("Signatures", required=False)
    mail = Dict(metadata=about("A mail's `sender` and `recipients`."), allow_none=True)


class PageSchema(CategorisedSchema):
    number = Integer(required=True)
    width = Float(required=True)
    height = Float(required=True)
    ocr = Boolean(required=True)
    image = String(required=True)
    paragraphs = _objects("The paragraphs that are on it, wholly or partly")
    figures = _objects("Its figures")
    tables = _objects("Its tables")
    signatures = _objects("Its signatures")


class ListedSchema(Schema):
    index = Integer(required=True)
    page = Integer(required=True)
    caption = _text()
    url = String(required=True)


class TablesSchema(Schema):
    tables = _many(ListedSchema)


class FiguresSchema(Schema):
    figures = _many(ListedSchema)


class TableSchema(ListedSchema):
    notes = _text()
    boxes = _many(PlaceSchema, "One for each page that it covers.")
    columns = List(String(), required=True)
    rows = List(List(String()), required=True)
    csv = String(required=True)
    xlsx = String(required=True)


class FigureSchema(ListedSchema):
    box = _box()
    text = String(required=True, metadata=about("The words inside it."))
    image = String(required=True)
    thumbnail = String(required=True)


class SignatureSchema(PlaceSchema):
    index = Integer(required=True)
    score = Float(required=True, metadata=about("From 0 to 1."))
    kind = String(required=True, validate=OneOf([kind.value for kind in SignatureKind]))
    turns = Integer(required=True, metadata=about("Clockwise quarter turns from upright."))
    verified = Boolean(metadata=about("Of a digital one, and always false."))
    image = _text("The address of its crop; null if it is invisible.")


class SignaturesSchema(Schema):
    signatures = _many(SignatureSchema)


class RuleSchema(Schema):
    id = String(required=True)
    text = String(required=True)
    category = _text("Null for every document.")
    times = Integer(required=True, metadata=about("The fewest signatures."))
    page = _text("first, last, every, or a number; null for any page.")
    part = _text("Such as lower half.")


class AddedRuleSchema(RuleSchema):
    pass


class RulesSchema(Schema):
    rules = _many(RuleSchema)


class BreachSchema(Schema):
    document = Nested(RecordSchema, required=True)
    page = Integer(required=True)
    reason = String(required=True)
    url = String(required=True, metadata=about("Opens that page in the viewer."))


class BreachesSchema(Schema):
    breaches = _many(BreachSchema)
    next = _text("The cursor of the following page.")


class ScoredSchema(Schema):
    examples = Integer(required=True)
    accuracy = Float(required=True, metadata=about("Of each example, when it is left out."))


class LearntSchema(ScoredSchema):
    name = String(required=True)
    taken_for = Dict(String(), Integer(), required=True, metadata=about("Its examples' errors."))


class ReportSchema(ScoredSchema):
    id = String(required=True)
    trained = String(required=True)
    categories = _many(LearntSchema)
    left_out = Dict(String(), Integer(), required=True, metadata=about("With too few examples."))


class NewReportSchema(ReportSchema):
    pass


class CategoriesSchema(Schema):
    labels = Dict(String(), Integer(), required=True, metadata=about("Documents with each label."))
    model = Nested(ReportSchema, required=True, allow_none=True)


class ReviewQueueSchema(Schema):
    documents = _many(RecordSchema)
    total = Integer(required=True)


class DuplicatesSchema(Schema):
    documents = _many(RecordSchema)


class TagsSchema(Schema):
    tags = Dict(String(), Integer(), required=True, metadata=about("Documents with each."))


class TaggingSchema(Schema):
    tag = String(required=True)
    removed = Boolean(required=True)
    documents = List(String(), required=True, metadata=about("The ids of those that changed."))
    undo = _text("The id that undoes it; null if nothing changed.")


class SavedSearchSchema(Schema):
    id = String(required=True)
    name = String(required=True)
    query = String(required=True)
    tag = _text("Given to the documents that come to match.")
    url = String(required=True, metadata=about("Its page. The same arguments suit `/search`."))
    feed = String(required=True, metadata=about("Its Atom feed, which needs no login."))
    new = Integer(
        required=True,
        allow_none=True,
        metadata=about("Documents found since it was last opened; null if it cannot be run."),
    )


class AddedSavedSearchSchema(SavedSearchSchema):
    pass


class SavedSearchesSchema(Schema):
    searches = _many(SavedSearchSchema)


class OpenedSearchSchema(Schema):
    documents = List(String(), required=True, metadata=about("The ids of those that were new."))
