"""Excel workbooks, read a row at a time. A formula gives its cached result."""

from __future__ import annotations

import re
from functools import cache
from pathlib import Path

from indexer.model.content import Block, Content, Paging, Row, Text
from indexer.model.document import Role
from indexer.options import Options
from indexer.readers.limits import CellCount, check_part
from indexer.readers.office import drawingml
from indexer.readers.office.ooxml import Part, open_main_part, properties
from indexer.readers.sheets.number_formats import BUILT_IN, shown
from indexer.readers.sheets.sheet import Sheet
from indexer.readers.zipped import Element, children, descendants, find, first, local_name, number

_ADDRESS = re.compile(r"\$?([A-Z]{1,3})\$?(\d+)")
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
# A running head's codes for fonts, colours, sizes, fields and its three sections.
_HEADER_CODE = re.compile(r'&(?:"[^"]*"|K[0-9A-Fa-f+-]{6}|\d+|[A-Z])')
_RUNNING_HEADS = (
    "oddHeader",
    "oddFooter",
    "evenHeader",
    "evenFooter",
    "firstHeader",
    "firstFooter",
)


def read_content(path: Path, options: Options) -> Content:
    main = open_main_part(path, options)
    workbook = _Workbook(main, options)
    blocks: list[Block] = []
    for entry in children(find(workbook.root, "sheets"), "sheet"):
        if part := main.linked(entry):
            blocks += workbook.sheet(entry.get("name"), part).blocks()
    return Content(blocks, *properties(main), Paging.SHEETS)


class _Workbook:
    def __init__(self, main: Part, options: Options) -> None:
        self.root = main.xml()
        self._options = options
        self._count = CellCount(options)
        self._characters = 0
        settings = find(self.root, "workbookPr")
        self._from_1904 = settings is not None and settings.get("date1904") in ("1", "true")
        self._strings: list[str] = []
        strings, length = CellCount(options), 0
        for part in main.related("sharedStrings"):
            for item in main.package.stream(part.name, "si"):
                strings.add(1)
                self._strings.append(_string(item))
                check_part(length := length + len(self._strings[-1]), options)
        self._formats: dict[str | None, str] = {}
        for part in main.related("styles"):
            styles = part.xml()
            codes = BUILT_IN | {
                number(each, "numFmtId"): each.get("formatCode", "")
                for each in children(find(styles, "numFmts"), "numFmt")
            }
            for index, style in enumerate(children(find(styles, "cellXfs"), "xf")):
                self._formats[str(index)] = codes.get(number(style, "numFmtId"), "")

    def sheet(self, name: str | None, part: Part) -> Sheet:
        sheet, index = Sheet(name), -1
        for element in part.package.stream(part.name, "row", "mergeCell", *_RUNNING_HEADS):
            tag = local_name(element)
            if tag == "row":
                index = int(element.get("r") or index + 2) - 1
                if row := self._row(element):
                    sheet.rows[index] = row
                self._count.add(len(row) or 1)
            elif tag != "mergeCell":
                text = _HEADER_CODE.sub(" ", element.text or "").replace("&&", "&")
                sheet.extras.append(Text(text, Role.FURNITURE))
            elif len(corners := _ADDRESS.findall(element.get("ref", ""))) == 2:
                (top, left), (bottom, right) = ((int(r) - 1, _column(c)) for c, r in corners)
                sheet.spans[top, left] = bottom - top + 1, right - left + 1
                self._count.add(1)
        sheet.extras += _comments(part)
        for drawing in part.related("drawing"):
            for anchor in drawing.xml():
                sheet.extras += drawingml.graphics(anchor, drawing)
                sheet.extras += map(Text, drawingml.paragraphs(anchor))
        return sheet

    def _row(self, element: Element) -> Row:
        row: Row = {}
        col = -1
        for cell in element:
            address = cell.get("r")
            col = _column(address.rstrip("0123456789")) if address else col + 1
            if len(cell) and (text := self._value(cell).strip()):
                row[col] = text
        self._characters += sum(map(len, row.values()))
        check_part(self._characters, self._options)
        return row

    def _value(self, cell: Element) -> str:
        kind = cell.get("t")
        if kind == "inlineStr":
            return _string(cell)
        value = next((each.text for each in cell if each.tag[-2:] in ("}v", "v")), None)
        if not value:
            return ""
        if kind == "s":
            return self._strings[int(value)]
        if kind == "b":
            return "TRUE" if value == "1" else "FALSE"
        if kind in (None, "n"):
            try:
                return shown(float(value), self._formats.get(cell.get("s"), ""), self._from_1904)
            except ValueError:
                pass  # some programs write text without saying so
        return value.removesuffix("T00:00:00") if kind == "d" else value


@cache
def _column(letters: str) -> int:
    index = 0
    for letter in letters.upper()[:3]:
        index = index * 26 + ord(letter) - ord("A") + 1
    return max(index - 1, 0)


def _string(item: Element) -> str:
    """Without the phonetic readings that Japanese Excel adds."""
    for reading in item.iter("{*}rPh"):
        reading.clear()
    text = "".join([each.text or "" for each in item.iter("{*}t")])
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


def _comments(sheet: Part) -> list[Block]:
    notes: dict[str, list[str]] = {}
    for part in sheet.related("threadedComment"):
        for comment in descendants(part.xml(), "threadedComment"):
            text = first(comment, "text")
            if text is not None:
                notes.setdefault(comment.get("ref", ""), []).append(text.text or "")
    # A threaded comment has an old-style copy, which only says that it is one.
    for part in sheet.related("comments"):
        for comment in descendants(part.xml(), "comment"):
            notes.setdefault(comment.get("ref", ""), [_string(comment)])
    return [Text(f"{ref}: {text}", Role.FOOTNOTE) for ref, its in notes.items() for text in its]
