import csv
import io

import openpyxl
import pytest

from indexer.model.document import Cell, Document, Passage, Table
from indexer.model.geometry import Box
from indexer.model.table_rows import table_rows
from indexer.writers.spreadsheets import (
    spreadsheet_safe,
    to_csv,
    to_xlsx,
    whole_table,
    write_tables,
)

BOX = Box(0, 0, 1, 1)


def table(rows, columns=("Name", "Value"), **more):
    cells = tuple(
        Cell(row, col, Passage(text), BOX)
        for row, texts in enumerate(rows)
        for col, text in enumerate(texts)
        if text
    )
    return Table(1, BOX, cells, columns, **more)


def csv_rows(*parts):
    return list(csv.reader(io.StringIO(to_csv(parts).decode("utf-8-sig"), newline="")))


def workbook(*parts):
    return openpyxl.load_workbook(io.BytesIO(to_xlsx(parts)))


def values_in_xlsx(texts):
    sheet = workbook(table([["x", text] for text in texts])).active
    return [cell.value for cell in sheet["B"][1:]]


def test_csv_joins_the_parts_under_one_header():
    parts = table([['Şile, "old"', "1"]]), table([["", "2"]], continues=True)
    assert csv_rows(*parts) == [["Name", "Value"], ['Şile, "old"', "1"], ["", "2"]]
    assert to_csv(parts).startswith(b"\xef\xbb\xbf")


def test_table_without_a_header_gets_no_header_row():
    bare = table([["a", "b"]], ("", ""))
    assert csv_rows(bare) == [["a", "b"]]
    assert list(workbook(bare).active.values) == [("a", "b")]


@pytest.mark.parametrize(
    "text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", " =1", "-cmd|x", "＝1"]
)
def test_text_like_a_formula_stays_text(text):
    risky = table([["x", text]], ("=Name", "Value"))
    assert csv_rows(risky) == [["'=Name", "Value"], ["x", "'" + text]]
    sheet = workbook(risky).active
    assert [(sheet[at].data_type, sheet[at].value) for at in ("A1", "B2")] == [
        ("s", "=Name"),
        ("s", text),
    ]


@pytest.mark.parametrize("text", ["-5", "-1,234.50", "+3.2%", "-.5", "-1e-3", "-", "a=b", ""])
def test_numbers_and_plain_text_need_no_guard(text):
    assert spreadsheet_safe(text) == text


def test_typeset_minus_is_a_minus():
    assert csv_rows(table([["x", "−4.5"]]))[1] == ["x", "-4.5"]


@pytest.mark.parametrize(
    ("texts", "values"),
    [
        (["-5", "−4.5", "1,234", "12.5%", "10 000"], [-5, -4.5, 1234, 0.125, 10000]),
        (["1.234", "3,5", "-0,25 €"], [1234, 3.5, -0.25]),
        (["$ 1,200", "(35)", "$(4.5)"], [1200, -35, -4.5]),
        (["12", "(35)"], [12, "(35)"]),
    ],
)
def test_printed_numbers_are_numbers_in_xlsx(texts, values):
    assert values_in_xlsx(texts) == values


def test_identifiers_stay_text_in_xlsx():
    texts = ["007", "1234567890123456789", "1.2.3", "2019-20", "+49 301 234", "http://example.org"]
    assert values_in_xlsx(texts) == texts


def test_xlsx_shows_a_number_as_printed_and_keeps_caption_and_notes():
    book = workbook(
        table([["x", "1,200.50"]], caption=Passage("Table 1"), notes=Passage("=Source"))
    )
    assert book["Table"]["B2"].number_format == "#,##0.00"
    assert list(book["Notes"].values) == [("Table 1",), ("=Source",)]


def test_whole_table_from_any_part_and_files_for_each(tmp_path):
    tables = (table([["a", "1"]]), table([["b", "2"]], continues=True), table([["c", "3"]]))
    document = Document("report.pdf", "pdf", tables=tables)
    assert [len(whole_table(document, index)) for index in range(3)] == [2, 2, 1]
    with pytest.raises(IndexError, match="has 3 tables"):
        whole_table(document, -1)
    paths = write_tables(document, tmp_path, "report")
    assert [path.name for path in paths] == [
        f"report.table-{number}.{suffix}" for number in (1, 2) for suffix in ("csv", "xlsx")
    ]
    assert paths[0].read_text("utf-8-sig").split() == ["Name,Value", "a,1", "b,2"]


def test_rows_name_merged_cells():
    cells = (
        Cell(0, 0, Passage("Coast"), BOX, header=True),
        Cell(1, 0, Passage("North"), BOX, rowspan=2),
        Cell(1, 1, Passage("closed"), BOX, colspan=2),
        Cell(2, 2, Passage("7"), BOX),
    )
    rows = table_rows(Table(1, BOX, cells, ("Coast", "2024 / Q1", "2024 / Q2")))
    assert [(row.index, [(c.header, c.cell.text) for c in row.cells]) for row in rows] == [
        (1, [("Coast", "North"), ("2024", "closed")]),
        (2, [("Coast", "North"), ("2024 / Q2", "7")]),
    ]
