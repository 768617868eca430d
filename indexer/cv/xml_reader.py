"""XML to a Template. Nothing is fetched or expanded, and the XSD is checked first."""

from __future__ import annotations

import base64
import re
import unicodedata

from lxml import etree

from indexer.cv.errors import TemplateError
from indexer.cv.limits import check_size
from indexer.cv.model import (
    Align,
    Anchor,
    Font,
    Mark,
    MarkRole,
    Photo,
    Tag,
    Template,
    TemplateCell,
    TemplateColumn,
    TemplateItem,
    TemplateSection,
)
from indexer.cv.paths import parse_path
from indexer.cv.rules import DATA
from indexer.cv.xml_writer import FORMAT
from indexer.model.geometry import Box
from indexer.text.encodings import decode

_LEAST_TEXT_HEIGHT = 60  # points between the margins


def from_xml(data: bytes) -> Template:
    root = _parsed(data)
    if (
        (version := root.get("format", "")).isdecimal()
        and len(version) < 9
        and int(version) > FORMAT
    ):
        raise TemplateError(
            f"The template has format {version}, and this pagehound reads {FORMAT}. Upgrade it."
        )
    schema = etree.XMLSchema(etree.fromstring((DATA / "template.xsd").read_bytes()))
    if not schema.validate(root):
        fault = schema.error_log[0]  # type: ignore[index]
        message = re.sub(r"\[facet '\w+'\] ", "", fault.message)[:400]
        raise TemplateError(f"In the template, line {fault.line}: {message}")
    return _TemplateReader(_child(root, "Page")).template(root)


def _parsed(data: bytes) -> etree._Element:
    check_size(len(data), "template")
    # An editor may save in another encoding and leave the declaration as it was.
    text = decode(data)[0].lstrip("\ufeff").rstrip("\x1a\x00")
    if text.count("\ufffd") > data.count("\ufffd".encode()) and not data.count(0):
        raise TemplateError("Some bytes of the template are not valid UTF-8. Save it as UTF-8.")
    declared = re.match(r"\s*<\?xml[^>]*?encoding=[\"']([\w-]+)", text)
    if declared and not declared[1].lower().startswith("utf") and not data.isascii():
        text = _as_declared(data, declared[1]) or text
    if re.search("<!(?:DOCTYPE|ENTITY)", text, re.IGNORECASE):
        raise TemplateError("The template has a DOCTYPE, which is not allowed. Take it out.")
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
    )
    try:
        return etree.fromstring(re.sub(r"^(\s*)<\?xml[^>]*>", r"\1", text), parser)
    except (etree.XMLSyntaxError, ValueError) as error:
        raise TemplateError(
            f"The template is not well-formed XML: {str(error).partition(' (<')[0]}. "
            "Fix it, or make one with `pagehound template learn`."
        ) from None


def _as_declared(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except (LookupError, ValueError):
        return None


def _child(element: etree._Element, tag: str) -> etree._Element:
    return next(element.iterchildren(tag))


def _text(element: etree._Element, path: str) -> str:
    return unicodedata.normalize("NFC", " ".join((element.findtext(path) or "").split()))


def _word(element: etree._Element, name: str, default: str = "") -> str:
    return " ".join(element.get(name, default).split())


def _number(element: etree._Element, name: str, default: float = 0.0) -> float:
    return float(element.get(name, default))


def _flag(element: etree._Element, name: str) -> bool:
    return _word(element, name) in ("true", "1")


def _fault(element: etree._Element, message: str) -> TemplateError:
    return TemplateError(f"In the template, line {element.sourceline}: {element.tag} {message}.")


class _TemplateReader:
    def __init__(self, page: etree._Element) -> None:
        self._page, self._height = page, _number(page, "height")

    def template(self, root: etree._Element) -> Template:
        top, bottom = _number(self._page, "top"), _number(self._page, "bottom")
        if self._height - top - bottom < _LEAST_TEXT_HEIGHT:
            raise _fault(self._page, "has a top and a bottom that leave no room for text")
        return Template(
            _number(self._page, "width"),
            self._height,
            top,
            bottom,
            tuple(map(self._cell, root.iterfind("Header/Cell"))),
            tuple(map(self._column, root.iterfind("Column"))),
            tuple(map(self._mark, root.iterfind("Backdrop/Mark"))),
            next(map(self._photo, root.iterfind("Photo")), None),
            next(map(self._cell, root.iterfind("Footer")), None),
            _word(root, "language", "en").lower(),
        )

    def _photo(self, element: etree._Element) -> Photo:
        left, bottom = _number(element, "x"), self._height - _number(element, "y")
        box = Box(
            left, bottom - _number(element, "height"), left + _number(element, "width"), bottom
        )
        return Photo(box, _number(element, "radius"))

    def _column(self, element: etree._Element) -> TemplateColumn:
        left, right = _number(element, "left"), _number(element, "right")
        if right <= left:
            raise _fault(element, "must have its right beyond its left")
        sections = tuple(map(self._section, element.iterfind("Section")))
        top = self._height - _number(element, "y")
        return TemplateColumn(
            left, right, top, _number(element, "gap"), sections, _flag(element, "spanning")
        )

    def _section(self, element: etree._Element) -> TemplateSection:
        across, pitch = int(_number(element, "across", 1)), _number(element, "pitch")
        if across > 1 and not pitch:
            raise _fault(element, "needs a pitch, as it has entries side by side")
        return TemplateSection(
            _word(element, "kind").lower(),
            next(map(self._cell, element.iterfind("Heading")), None),
            tuple(map(self._cell, element.iterfind("Entry/Cell"))),
            _number(element, "lead"),
            _number(element, "gap"),
            across,
            pitch,
            tuple(map(self._mark, element.iterfind("Panel/Mark"))),
            _number(element, "depth"),
            _flag(element, "atFoot"),
        )

    def _cell(self, element: etree._Element) -> TemplateCell:
        items = list(map(self._item, element.iterfind("TemplateItem")))
        if all(item.tag is Tag.MARKER for item in items):
            raise _fault(element, "needs a TemplateItem besides its marker")
        return TemplateCell(
            tuple(item for item in items if item.tag is not Tag.MARKER),
            _number(element, "room"),
            _number(element, "leading"),
            Align(_word(element, "align", "left")),
            _number(element, "depth"),
            _number(element, "spacing"),
            next((item for item in items if item.tag is Tag.MARKER), None),
            _word(element, "chips"),
        )

    def _item(self, element: etree._Element) -> TemplateItem:
        return TemplateItem(
            Tag(_text(element, "TagName")),
            _text(element, "TagContent"),
            _font(_child(element, "Font")),
            float(_text(element, "Rectangle/X")),
            self._height - float(_text(element, "Rectangle/Y")),
            float(_text(element, "Rectangle/Width") or 0),
            _number(element, "space"),
            _word(element, "separator"),
            _word(element, "before"),
            _word(element, "after"),
            _word(element, "network").lower(),
            tuple(map(self._mark, element.iterfind("Mark"))),
        )

    def _mark(self, element: etree._Element) -> Mark:
        try:
            path = parse_path(_word(element, "path"))
        except ValueError:
            raise _fault(element, "must have a path such as 'M 0 0 L 9 0 L 9 9 Z'") from None
        return Mark(
            path,
            _word(element, "fill").lower() or None,
            _word(element, "stroke").lower() or None,
            _number(element, "strokeWidth", 1),
            _number(element, "opacity", 1),
            _flag(element, "evenOdd"),
            base64.b64decode(_text(element, "Picture")) or None,
            Anchor(_word(element, "left", "page")),
            Anchor(_word(element, "right", "page")),
            MarkRole(_word(element, "role", "plain")),
        ).mapped(lambda x, y: (x, self._height - y))


def _font(element: etree._Element) -> Font:
    return Font(
        _text(element, "FontName"),
        float(_text(element, "FontSize")),
        _text(element, "FontColor").lower(),
        int(_number(element, "weight", 400)),
        _flag(element, "italic"),
        _word(element, "kind", "sans"),
        _number(element, "width"),
        _number(element, "tracking"),
        _word(element, "case"),
        _flag(element, "underline"),
    )
