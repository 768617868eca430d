"""PowerPoint presentations. A slide is a page, named by its title."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from indexer.model.content import Block, Content, PageBreak, Paging, Text
from indexer.model.document import HEADING_ROLES, Role
from indexer.options import Options
from indexer.readers.limits import CellCount
from indexer.readers.office import drawingml
from indexer.readers.office.ooxml import Part, chosen, open_main_part, properties
from indexer.readers.tables import TableCell, table_blocks
from indexer.readers.zipped import (
    Element,
    attribute,
    children,
    descendants,
    find,
    first,
    local_name,
    number,
)

_PLACEHOLDER_ROLES = {
    "ctrTitle": Role.TITLE,
    "title": Role.HEADING,
    "subTitle": Role.BODY,
    **dict.fromkeys(("ftr", "hdr", "dt", "sldNum"), Role.FURNITURE),
}


def read_content(path: Path, options: Options) -> Content:
    main = open_main_part(path, options)
    count = CellCount(options)
    blocks: list[Block] = []
    for entry in children(find(main.xml(), "sldIdLst"), "sldId"):
        if slide := main.linked(entry):
            blocks += _slide(slide, count)
    return Content(blocks, *properties(main), Paging.SLIDES)


def _slide(slide: Part, count: CellCount) -> list[Block]:
    titles: list[Text] = []
    blocks: list[Block] = []
    for shape in _shapes(find(slide.xml(), "cSld/spTree")):
        if (table := first(shape, "tbl")) is not None:
            blocks += _table(table, count)
            continue
        blocks += drawingml.graphics(shape, slide)
        placeholder = first(shape, "ph")
        role = _PLACEHOLDER_ROLES.get(attribute(placeholder, "type"))
        if role in HEADING_ROLES:
            text = " ".join(drawingml.paragraphs(shape))
            titles += [Text(text, role, 1)] if text else []
            continue
        for each in descendants(shape, "p"):
            own = role or (Role.LIST if _has_bullet(each, placeholder is not None) else Role.BODY)
            blocks.append(Text(drawingml.paragraph_text(each), own))
    return [PageBreak(titles[0].text if titles else None), *titles, *blocks, *_notes(slide)]


def _shapes(group: Element | None) -> Iterator[Element]:
    """In the order that the file gives for reading aloud."""
    for shape in chosen(group) if group is not None else ():
        if local_name(shape) in ("grpSp", "AlternateContent"):
            yield from _shapes(shape)
        elif local_name(shape) in ("sp", "pic", "graphicFrame"):
            yield shape


def _has_bullet(paragraph: Element, by_default: bool) -> bool:
    if find(paragraph, "pPr/buNone") is not None:
        return False
    return by_default or bool(descendants(paragraph, "buChar", "buAutoNum"))


def _table(table: Element, count: CellCount) -> list[Block]:
    rows = [
        [
            TableCell(
                [Text(text) for text in drawingml.paragraphs(cell)],
                number(cell, "rowSpan", 1),
                number(cell, "gridSpan", 1),
                col,
            )
            for col, cell in enumerate(children(row, "tc"))
        ]
        for row in children(table, "tr")
    ]
    return table_blocks(rows, count)


def _notes(slide: Part) -> list[Block]:
    texts = []
    for part in slide.related("notesSlide"):
        for shape in _shapes(find(part.xml(), "cSld/spTree")):
            if attribute(first(shape, "ph"), "type") not in _PLACEHOLDER_ROLES:
                texts += drawingml.paragraphs(shape)
    for part in slide.related("comments"):
        root = part.xml()
        texts += [each.text or "" for each in descendants(root, "text")]
        texts += drawingml.paragraphs(root)
    return [Text(text, Role.FOOTNOTE) for text in texts]
