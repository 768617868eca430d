"""Documents built by hand, and put into a library without reading any file."""

import hashlib
import re
from dataclasses import replace
from pathlib import Path

from indexer.model.document import (
    Cell,
    Document,
    Fact,
    Facts,
    Figure,
    PageInfo,
    Paragraph,
    Passage,
    Place,
    Role,
    Table,
    WordPlace,
)
from indexer.model.geometry import Box
from store.catalog.extractions import pack
from store.catalog.records import Location, Stamp
from store.search.hit_json import search_json
from store.search.request import Request, read_kinds

LETTER = 0.001  # the width of one, as a fraction of the page


def passage(text, page=1, top=0.1):
    def box(start, end):
        return Box(
            *(
                round(edge, 4)
                for edge in (
                    start % 900 * LETTER,
                    top,
                    (start % 900 + end - start) % 1000 * LETTER,
                    top + 0.02,
                )
            )
        )

    words = tuple(WordPlace(*m.span(), page, box(*m.span())) for m in re.finditer(r"\S+", text))
    return Passage(text, (Place(page, box(0, len(text))),), words)


def paragraph(*sentences, role=Role.BODY, page=1, section=None, top=0.1):
    passages = tuple(passage(text, page, top) for text in sentences)
    return Paragraph(role, page, " ".join(sentences), passages, section)


def table(header, *rows, caption=None, notes=None, page=1, continues=False):
    cells = tuple(
        Cell(
            r,
            c,
            passage(text, page, top),
            Box(c / 20, top, (c + 1) / 20, top + 0.02),
            header=r == 0,
        )
        for r, row in enumerate([header, *rows])
        for top in [round(0.5 + r % 20 * 0.02, 2)]
        for c, text in enumerate(row)
        if text
    )
    remarks = [text and passage(text, page, 0.45) for text in (caption, notes)]
    return Table(page, Box(0, 0.5, 1, 0.9), cells, tuple(header), *remarks, continues)


def figure(caption=None, inside="", cited_by=(), page=1):
    caption = caption and passage(caption, page, 0.42)
    return Figure(page, Box(0, 0.2, 0.9, 0.4), caption, passage(inside, page, 0.3), cited_by)


def document(*parts, **about):
    """A part is a paragraph, a table, a figure, or a string for a paragraph of one sentence."""
    parts = [paragraph(part) if isinstance(part, str) else part for part in parts]
    last_page = max((part.page for part in parts), default=1)
    made = Document(
        source="",
        file_type="pdf",
        language="en",
        date="2020-06-15",
        facts=Facts(),
        pages=tuple(PageInfo(number, 595, 842) for number in range(1, last_page + 1)),
        paragraphs=tuple(part for part in parts if isinstance(part, Paragraph)),
        tables=tuple(part for part in parts if isinstance(part, Table)),
        figures=tuple(part for part in parts if isinstance(part, Figure)),
    )
    return replace(made, **about)


def facts(**values):
    """Each is printed at the top of the first page."""
    return Facts(
        **{name: Fact(x, Place(1, Box(0.1, 0.1, 0.3, 0.12))) for name, x in values.items()}
    )


def location(name, folder=""):
    return Location(name, folder, Stamp(1, 1), Path("/nowhere", folder, name))


def id_of(name):
    return hashlib.sha256(name.encode()).hexdigest()


def put(library, name, *parts, folder="", flush=True, **about):
    document_id = id_of(name)
    library.catalog.add(document_id, location(name, folder))
    library.catalog.requeue(document_id, None)
    library.catalog.claim("test 1 1 a", 60, document_id)
    library.catalog.finish(document_id, "test 1 1 a", *pack(document(*parts, source=name, **about)))
    if flush:
        library.flush_all()
    return document_id


def search(library, query, kind="", **more):
    return search_json(library, Request(query, read_kinds(kind), **more))


def texts(library, query, kind="", **more):
    return [hit["text"] for hit in search(library, query, kind, **more)["hits"]]


def lit(hit):
    return [hit["text"][start:end] for start, end in hit["highlights"]]
