"""Workbooks of Excel 97 to 2003."""

from __future__ import annotations

import io
from pathlib import Path
from typing import Any

import xlrd

from indexer.model.content import Block, Content, Paging, Text
from indexer.model.document import Role, cell_address
from indexer.options import Options
from indexer.readers.limits import CellCount, check_part, locked
from indexer.readers.office.ole import ole_properties
from indexer.readers.sheets.number_formats import BUILT_IN, shown
from indexer.readers.sheets.sheet import Sheet

_LOCAL_DATES = (14, 22)  # built-in formats that xlrd spells the American way


def read_content(path: Path, options: Options) -> Content:
    check_part(path.stat().st_size, options)
    try:
        book = xlrd.open_workbook(
            file_contents=path.read_bytes(),
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise locked() from error
        raise
    codes = BUILT_IN | {
        key: each.format_str
        for key, each in book.format_map.items()
        if each.format_str and key not in _LOCAL_DATES
    }
    formats = {index: codes.get(style.format_key, "") for index, style in enumerate(book.xf_list)}
    count = CellCount(options)
    blocks: list[Block] = []
    for index in range(book.nsheets):
        blocks += _sheet(book.sheet_by_index(index), formats, bool(book.datemode), count).blocks()
        book.unload_sheet(index)
    return Content(blocks, *ole_properties(path), Paging.SHEETS)


def _sheet(source: Any, formats: dict[int, str], from_1904: bool, count: CellCount) -> Sheet:
    sheet = Sheet(source.name)
    for index in range(source.nrows):
        texts = (_value(cell, formats, from_1904) for cell in source.row(index))
        if row := {col: text for col, text in enumerate(texts) if text}:
            count.add(len(row))
            sheet.rows[index] = row
    for top, bottom, left, right in source.merged_cells:
        sheet.spans[top, left] = bottom - top, right - left
    for place, note in sorted(source.cell_note_map.items()):
        sheet.extras.append(Text(f"{cell_address(*place)}: {note.text}", Role.FOOTNOTE))
    return sheet


def _value(cell: Any, formats: dict[int, str], from_1904: bool) -> str:
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return shown(cell.value, formats.get(cell.xf_index, ""), from_1904)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE"
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, ""))
    return str(cell.value).strip()
