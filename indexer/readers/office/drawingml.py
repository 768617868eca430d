"""The pictures, charts, diagrams and text of shapes that DOCX, XLSX and PPTX share."""

from __future__ import annotations

from indexer.model.content import Block, Picture, Text
from indexer.model.document import Role
from indexer.readers.office.ooxml import Part
from indexer.readers.zipped import Element, attribute, descendants, find, first, local_name

# A chart over a long series would repeat the whole sheet.
_MOST_LABELS = 200


def graphics(element: Element, part: Part) -> list[Block]:
    names = descendants(element, "docPr", "cNvPr")[:1]
    alt = " ".join(filter(None, (each.get(key) for each in names for key in ("title", "descr"))))
    blocks: list[Block] = []
    for each in descendants(element, "blip", "imagedata", "chart", "relIds"):
        tag = local_name(each)
        if tag == "chart" and (chart := part.linked(each)):
            blocks.append(_chart(chart.xml(), alt))
        elif tag == "relIds" and (diagram := part.linked(each, "dm")):
            blocks += [Text(text, Role.LIST) for text in paragraphs(diagram.xml())]
        elif tag in ("blip", "imagedata"):
            image = part.linked(each, "embed" if tag == "blip" else "id")
            read = part.package.reader(image.name) if image else None
            blocks.append(Picture(read, alt or attribute(each.getparent(), "alt")))
    return blocks or ([Picture(alt=alt)] if alt and first(element, "t") is None else [])


def paragraphs(element: Element) -> list[str]:
    return [text for each in descendants(element, "p") if (text := paragraph_text(each)).strip()]


def paragraph_text(paragraph: Element) -> str:
    pieces = descendants(paragraph, "t", "br")
    return "".join(" " if local_name(each) == "br" else each.text or "" for each in pieces)


def _chart(root: Element, alt: str) -> Picture:
    title = find(root, "chart/title")
    caption = " ".join(paragraphs(title)) if title is not None else ""
    caches = descendants(root, "strCache", "strLit", "multiLvlStrCache")
    labels = [*paragraphs(root), *(v.text or "" for each in caches for v in descendants(each, "v"))]
    distinct = [label for label in dict.fromkeys(labels) if label != caption]
    return Picture(None, alt, caption, " ".join(distinct[:_MOST_LABELS]))
