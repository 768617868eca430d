"""Cuts a Document into the things that can be found, in reading order."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import accumulate, chain, islice

from indexer.model.document import (
    HEADING_ROLES,
    Cell,
    Document,
    Figure,
    Passage,
    Place,
    Role,
    Table,
)
from indexer.model.geometry import Box
from indexer.model.table_rows import Row, table_rows
from indexer.model.word_places import WordPlaces
from store.index.unit import Details, Unit, UnitCell
from store.query.analyzer import compounds
from store.query.model import Kind

CELL_SEPARATOR = " | "
# Enough to place a sentence, and short enough to store with every one.
NEIGHBOUR_CHARACTERS = 160
PREVIEW_ROWS = 3

_RUNNING_TEXT = (Role.BODY, Role.LIST, Role.FORMULA)
# The rows of a long sheet are alike, and a cell for each would be most of their drafts' memory.
_shared_cell = lru_cache(2**14)(UnitCell)


@dataclass(frozen=True, slots=True)
class UnitDraft:
    """A unit that has no number yet, with the texts that find it."""

    kind: Kind
    page: int
    passage: Passage
    details: Details
    own: tuple[str, ...]
    context: tuple[str, ...] = ()
    aside: Passage = field(default_factory=Passage)

    def numbered(self, document_id: str, number: int, chunk: int | None) -> Unit:
        self.details.chunk = chunk
        return Unit(
            document_id, number, self.kind, self.page, self.passage, self.aside, self.details
        )


def drafts(document: Document) -> list[UnitDraft]:
    """A table or figure goes before the first sentence under it on its page."""
    sentences = list(_sentences(document))
    by_page: dict[int, list[tuple[int, UnitDraft]]] = defaultdict(list)
    for position, draft in enumerate(sentences):
        by_page[draft.page].append((position, draft))
    placed = [((draft.page, float(i), 0.0), draft) for i, draft in enumerate(sentences)]
    regions: list[tuple[Table | Figure, list[UnitDraft]]] = [
        *_tables(document),
        *_figures(document),
    ]
    for region, found in regions:
        under = (i for i, each in by_page[region.page] if _is_under(each.passage, region.box))
        key = region.page, next(under, math.inf) - 0.5, region.box.top
        placed += [(key, draft) for draft in found]
    return [draft for _, draft in sorted(placed, key=lambda pair: pair[0])]


def _is_under(passage: Passage, box: Box) -> bool:
    return any(each.top >= box.top and each.overlap_x(box) > 0 for _, each in passage.boxes[:1])


def _sentences(document: Document) -> Iterator[UnitDraft]:
    neighbours = _neighbours(document)
    seen_in_margins: dict[str, set[str]] = defaultdict(set)
    for p, paragraph in enumerate(document.paragraphs):
        for s, sentence in enumerate(paragraph.sentences):
            own = sentence.text
            if paragraph.role is Role.FURNITURE:
                own = _not_seen_before(own, seen_in_margins)
            if own:
                details = Details(
                    paragraph.role.value, paragraph.section, *neighbours[p, s], index=p
                )
                page = sentence.boxes[0].page if sentence.boxes else paragraph.page
                repeated = () if own == sentence.text else (sentence.text,)
                yield UnitDraft(Kind.SENTENCE, page, sentence, details, (own,), repeated)


def _neighbours(document: Document) -> dict[tuple[int, int], tuple[str, str]]:
    """Running text goes on through its section; a footnote or a heading ends with its paragraph."""
    runs: dict[object, list[tuple[tuple[int, int], str]]] = defaultdict(list)
    section = 0
    for p, paragraph in enumerate(document.paragraphs):
        section += paragraph.role in HEADING_ROLES
        run = ("section", section) if paragraph.role in _RUNNING_TEXT else p
        runs[run] += [((p, s), each.text) for s, each in enumerate(paragraph.sentences)]
    neighbours = {}
    for members in runs.values():
        texts = ["", *(text for _, text in members), ""]
        for index, (key, _) in enumerate(members):
            neighbours[key] = _end(texts[index]), _start(texts[index + 2])
    return neighbours


def _not_seen_before(text: str, seen: dict[str, set[str]]) -> str:
    """A running head counts once. Where it returns, only what differs does: a page or a stamp."""
    words = [
        text[each.words[0].start : each.words[-1].end] for each in compounds(text, latin=False)
    ]
    known = seen[" ".join(re.findall(r"[^\W\d]+", text.casefold()))]
    fresh = [word for word in words if word not in known]
    known.update(words)
    return text if len(fresh) == len(words) else " ".join(fresh)


def _start(text: str) -> str:
    if len(text) <= NEIGHBOUR_CHARACTERS:
        return text
    return text[:NEIGHBOUR_CHARACTERS].rsplit(" ", 1)[0] + " …"


def _end(text: str) -> str:
    if len(text) <= NEIGHBOUR_CHARACTERS:
        return text
    return "… " + text[-NEIGHBOUR_CHARACTERS:].split(" ", 1)[-1]


def _figures(document: Document) -> Iterator[tuple[Figure, list[UnitDraft]]]:
    for index, figure in enumerate(document.figures):
        caption = figure.caption or Passage()
        citing = tuple(document.paragraphs[p].sentences[s].text for p, s in figure.cited_by)
        passage = Passage(caption.text, (Place(figure.page, figure.box),), caption.words)
        inside = figure.inside.text
        details = Details(section=figure.section, notes=inside, cited_by=citing, index=index)
        texts = (caption.text,), (inside, *citing)
        aside = joined([figure.inside])
        yield figure, [UnitDraft(Kind.FIGURE, figure.page, passage, details, *texts, aside)]


def _tables(document: Document) -> Iterator[tuple[Table, list[UnitDraft]]]:
    wholes: dict[int, list[Table]] = {}
    for index, table in enumerate(document.tables):
        if not (table.continues and wholes):
            parts = wholes[index] = []
        parts.append(table)
    for index, parts in wholes.items():
        rows = []
        for part in parts:
            aside = joined([parts[0].caption, *_header_passages(part)])
            once = WordPlaces.of(aside.words).as_text()  # and not for each row
            aside = Passage(aside.text, (), WordPlaces.from_text(once))
            rows.append([_row(row, part, parts[0], index, aside) for row in table_rows(part)])
        yield parts[0], [_table(parts, sum(map(len, rows)), index)]
        yield from zip(parts, rows, strict=True)


def _table(parts: Sequence[Table], row_count: int, index: int) -> UnitDraft:
    first = parts[0]
    first_rows = islice(chain.from_iterable(map(table_rows, parts)), PREVIEW_ROWS)
    caption = first.caption or Passage()
    names = [name for name in first.columns if name]
    headers = [passage for part in parts for passage in _header_passages(part)]
    remarks = [part.notes for part in parts] + [part.caption for part in parts[1:]]
    notes = " ".join(dict.fromkeys(each.text for each in remarks if each))
    details = Details(
        section=first.section,
        caption=caption.text,
        columns=first.columns,
        preview=tuple(row_texts(row, len(first.columns)) for row in first_rows),
        row_count=row_count,
        notes=notes,
        index=index,
    )
    places = tuple(Place(part.page, part.box) for part in parts)
    passage = Passage(caption.text or CELL_SEPARATOR.join(names), places, caption.words)
    named = " ".join(names)
    unnamed = dict.fromkeys(each.text for each in headers if each.text not in named)
    texts = (caption.text, *names), (notes, *unnamed)
    return UnitDraft(Kind.TABLE, first.page, passage, details, *texts, joined([*headers, *remarks]))


def _row(row: Row, part: Table, first: Table, index: int, aside: Passage) -> UnitDraft:
    cells = [named.cell for named in row.cells]
    content = joined((cell.content for cell in cells), CELL_SEPARATOR)
    starts = accumulate((len(cell.text) + len(CELL_SEPARATOR) for cell in cells), initial=0)
    caption = first.caption.text if first.caption else ""
    details = Details(
        section=first.section,
        caption=caption,
        columns=part.columns,
        cells=tuple(
            _shared_cell(named.header, cell.col, cell.colspan, start, start + len(cell.text))
            for named, cell, start in zip(row.cells, cells, starts, strict=False)
        ),
        index=index,
        sheet_row=part.sheet_rows[row.index] if part.sheet_rows else None,
        sheet_columns=part.sheet_columns,
    )
    passage = Passage(content.text, (Place(part.page, _row_box(cells)),), content.words)
    return UnitDraft(
        Kind.ROW, part.page, passage, details, (content.text,), (caption, *part.columns), aside
    )


def _row_box(cells: Sequence[Cell]) -> Box:
    """A cell that spans rows widens the box, but does not make it taller."""
    whole = Box.around(cell.box for cell in cells)
    band = Box.around([cell.box for cell in cells if cell.rowspan == 1] or [whole])
    return Box(whole.left, band.top, whole.right, band.bottom)


def row_texts(row: Row, width: int) -> tuple[str, ...]:
    texts = {named.cell.col: named.cell.text for named in row.cells}
    return tuple(texts.get(col, "") for col in range(width))


def _header_passages(table: Table) -> list[Passage]:
    return [cell.content for cell in table.cells if cell.header]


def joined(passages: Iterable[Passage | None], separator: str = " ") -> Passage:
    present = list(filter(None, passages))
    starts = accumulate((len(each.text) + len(separator) for each in present), initial=0)
    words = WordPlaces.joined(zip(starts, (each.words for each in present), strict=False))
    return Passage(separator.join(each.text for each in present), (), words)
