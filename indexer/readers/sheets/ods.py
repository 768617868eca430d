"""OpenDocument spreadsheets, read a row at a time. The file has each value as it is shown."""

from __future__ import annotations

from pathlib import Path

from indexer.model.content import Block, Content, Paging, Row, Text
from indexer.model.document import Role, cell_address
from indexer.options import Options
from indexer.readers.limits import CellCount, check_part
from indexer.readers.office.opendocument import BodyReader, open_package, properties
from indexer.readers.sheets.sheet import Sheet
from indexer.readers.zipped import Element, attribute, local_name

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_PARAGRAPH = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}p"


def read_content(path: Path, options: Options) -> Content:
    package = open_package(path, options)
    body, count = BodyReader(package, options), CellCount(options)
    blocks: list[Block] = []
    sheet, index, characters = Sheet(None), 0, 0
    for element in package.stream("content.xml", "table-row", "shapes", "table"):
        tag = local_name(element)
        if tag == "table":
            sheet.name = attribute(element, "name")
            blocks += sheet.blocks()
            sheet, index = Sheet(None), 0
        elif tag == "shapes":
            sheet.extras += body.blocks(element)
        else:
            repeats = _times(element, "rows-repeated")
            if row := _row(element, index, sheet, body, count):
                count.add(len(row) * (repeats - 1))
                check_part(
                    characters := characters + repeats * sum(map(len, row.values())), options
                )
                sheet.rows.update(dict.fromkeys(range(index, index + repeats), row))
            index += repeats
    return Content(blocks, *properties(package), Paging.SHEETS)


def _row(element: Element, index: int, sheet: Sheet, body: BodyReader, count: CellCount) -> Row:
    row: Row = {}
    col = 0
    for cell in element:
        repeats = _times(cell, "columns-repeated")
        if len(cell) == 1 and cell[0].tag == _PARAGRAPH and not len(cell[0]):
            text = cell[0].text or ""
        elif len(cell):
            text = _rich_text(cell, cell_address(index, col), sheet, body)
        else:
            text = cell.get(f"{_OFFICE}value") or cell.get(f"{_OFFICE}date-value") or ""
        if text := text.strip():
            count.add(repeats)
            row.update(dict.fromkeys(range(col, col + repeats), text))
            if (span := (_times(cell, "rows-spanned"), _times(cell, "columns-spanned"))) != (1, 1):
                sheet.spans[index, col] = span
        col += repeats
    return row


def _rich_text(cell: Element, address: str, sheet: Sheet, body: BodyReader) -> str:
    parts = []
    for block in body.blocks(cell):
        if not isinstance(block, Text):
            sheet.extras.append(block)
        elif block.role is Role.FOOTNOTE:
            sheet.extras.append(Text(f"{address}: {block.text}", Role.FOOTNOTE))
        else:
            parts.append(block.text)
    return " ".join(parts)


def _times(element: Element, name: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{name}", 1)))
