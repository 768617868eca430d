"""A Template as XML, which `data/template.xsd` describes. Defaults are left out."""

from __future__ import annotations

import base64
import re

from lxml import etree

from indexer.cv.model import (
    Mark,
    Template,
    TemplateCell,
    TemplateColumn,
    TemplateItem,
    TemplateSection,
)
from indexer.cv.paths import number, path_text

FORMAT = 1

_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_HINT = (
    " A CV template for `pagehound template apply`. Lengths are in points from the bottom left; "
    "`pagehound template schema` explains each part. "
)
_DEFAULTS: dict[str, object] = {
    **dict.fromkeys(("across", "opacity", "strokeWidth"), 1),
    **dict.fromkeys(("depth", "pitch", "spacing", "space", "tracking", "radius"), 0),
    "weight": 400,
    "align": "left",
    "role": "plain",
}


def to_xml(template: Template) -> bytes:
    root = _TemplateWriter(template.height).template(template)
    etree.indent(root)
    for element in root.iter("Font", "Rectangle"):  # each reads best as one line
        element.text = None
        for child in element:
            child.tail = None
    text = etree.tostring(root, encoding="unicode")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<!--{_HINT}-->\n{text}\n'.encode()


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "true"
    return number(value) if isinstance(value, float) else _NOT_XML.sub("", str(value))


def _add(
    parent: etree._Element, tag: str, text: object = None, /, **given: object
) -> etree._Element:
    attributes = {
        name: _text(value)
        for name, value in given.items()
        if value is not False and value not in (None, "", _DEFAULTS.get(name))
    }
    element = etree.SubElement(parent, tag, attributes)
    element.text = None if text is None else _text(text)
    return element


class _TemplateWriter:
    def __init__(self, height: float) -> None:
        self._height = height

    def template(self, template: Template) -> etree._Element:
        root = etree.Element("Template", format=str(FORMAT), language=template.language)
        _add(
            root,
            "Page",
            width=template.width,
            height=template.height,
            top=template.top,
            bottom=template.bottom,
        )
        self._cells(_add(root, "Header"), template.header)
        for column in template.columns:
            self._column(root, column)
        if template.footer:
            self._cell(root, "Footer", template.footer)
        if template.photo:
            box, radius = template.photo.box, template.photo.radius
            y = self._height - box.bottom
            _add(root, "Photo", x=box.left, y=y, width=box.width, height=box.height, radius=radius)
        if template.backdrop:
            self._marks(_add(root, "Backdrop"), template.backdrop)
        return root

    def _column(self, root: etree._Element, column: TemplateColumn) -> None:
        y = self._height - column.top
        element = _add(
            root,
            "Column",
            left=column.left,
            right=column.right,
            y=y,
            gap=column.gap,
            spanning=column.spanning,
        )
        for section in column.sections:
            self._section(element, section)

    def _section(self, parent: etree._Element, section: TemplateSection) -> None:
        element = _add(
            parent,
            "Section",
            kind=section.kind,
            lead=section.lead,
            gap=section.gap,
            across=section.across,
            pitch=section.pitch,
            depth=section.depth,
            atFoot=section.at_foot,
        )
        if section.heading:
            self._cell(element, "Heading", section.heading)
        self._cells(_add(element, "Entry"), section.entry)
        if section.panel:
            self._marks(_add(element, "Panel"), section.panel)

    def _cells(self, parent: etree._Element, cells: tuple[TemplateCell, ...]) -> None:
        for cell in cells:
            self._cell(parent, "Cell", cell)

    def _cell(self, parent: etree._Element, tag: str, cell: TemplateCell) -> None:
        element = _add(
            parent,
            tag,
            room=max(0.0, cell.room),
            leading=max(1.0, cell.leading),
            align=cell.align,
            depth=max(0.0, cell.depth),
            spacing=cell.spacing,
            chips=cell.chips,
        )
        for item in filter(None, (cell.marker, *cell.items)):
            self._item(element, item)

    def _item(self, parent: etree._Element, item: TemplateItem) -> None:
        element = _add(
            parent,
            "TemplateItem",
            space=item.space,
            separator=item.separator,
            before=item.before,
            after=item.after,
            network=item.network,
        )
        _add(element, "TagName", item.tag)
        _add(element, "TagContent", item.text)
        font = item.font
        described = _add(
            element,
            "Font",
            weight=font.weight,
            italic=font.italic,
            underline=font.underline,
            tracking=font.tracking,
            case=font.case,
            kind=font.kind,
            width=font.width or None,
        )
        _add(described, "FontSize", font.size)
        _add(described, "FontName", font.name)
        _add(described, "FontColor", font.color)
        place = _add(element, "Rectangle")
        _add(place, "X", item.x)
        _add(place, "Y", self._height - item.y)
        _add(place, "Width", max(0.0, item.width))
        self._marks(element, item.marks)

    def _marks(self, parent: etree._Element, marks: tuple[Mark, ...]) -> None:
        for mark in marks:
            element = _add(
                parent,
                "Mark",
                role=mark.role,
                fill=mark.fill,
                stroke=mark.stroke,
                strokeWidth=mark.stroke_width,
                opacity=mark.opacity,
                evenOdd=mark.even_odd,
                left=None if mark.left == "page" else mark.left,
                right=None if mark.right == "page" else mark.right,
                path=path_text(mark.mapped(lambda x, y: (x, self._height - y)).path),
            )
            if mark.picture:
                _add(element, "Picture", base64.b64encode(mark.picture).decode())
