"""Spreadsheets and CSV: values as shown, and the tables on a sheet."""

import csv
import datetime
import io

import openpyxl
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.comments import Comment

from indexer import errors
from indexer.readers.sheets.number_formats import shown
from indexer.text.delimited import iter_rows
from indexer.writers.page_images import render_page
from tests.indexer.readers.structured import opendocument, outline, read, rows, written


@pytest.mark.parametrize(
    ("value", "code", "text"),
    [
        (0.1 + 0.2, "General", "0.3"),
        (4006381333931.0, "General", "4006381333931"),
        (0.125, "0%", "13%"),
        (-1234.5, "#,##0.00;(#,##0.00)", "(1,234.50)"),
        (-5, "0;[Red]0", "-5"),
        (1234.5, "#,##0.00\\ [$€-407]", "1,234.50 €"),
        (12345678, '0.0,,"M"', "12.3M"),
        (501, "00000", "00501"),
        (5551234, "[<=9999999]###-####;(###) ###-####", "555-1234"),
        (1.5, "# ?/?", "1 1/2"),
        (12345, "0.00E+00", "1.23E+04"),
        (45360.75, "dd.mm.yyyy h:mm AM/PM", "09.03.2024 6:00 PM"),
        (45360, "[$-409]dddd, mmmm d", "Saturday, March 9"),
        (1.5, "[h]:mm", "36:00"),
        (7, "@", "7"),
    ],
)
def test_numbers_as_shown(value, code, text):
    assert shown(value, code) == text


@given(st.floats(), st.text('0#?,.;%/"\\[]$<=E+ymdhs_*@ -', max_size=12))
def test_any_format_shows_any_number(value, code):
    assert isinstance(shown(value, code), str)


def workbook(path, lines, prepare=lambda sheet: None):
    book = openpyxl.Workbook()
    book.active.title = "Cargo"
    for line in lines:
        book.active.append(line)
    prepare(book.active)
    book.save(path)
    return path


def test_a_sheet_with_a_title_two_header_rows_and_a_second_table(tmp_path):
    def prepare(sheet):
        sheet.merge_cells("C3:D3")
        sheet["C5"].number_format, sheet["D5"].number_format = "0.0%", "d mmm yyyy"
        sheet["B5"].comment = Comment("Estimated", "Survey")

    lines = [
        *([None, "Landings"], [], [None, "Port", "Herring"], [None, None, "Share", "First"]),
        *([None, "North", 0.256, datetime.date(2024, 3, 9)], [], [None, "South", 1, 2]),
        *([], ["Boat", "Toll"], ["Barge", 12], [], ["Source: the harbour's books"]),
    ]
    document = read(workbook(tmp_path / "a.xlsx", lines, prepare))
    first, second = document.tables
    assert [page.name for page in document.pages] == ["Cargo"]
    assert (first.caption.text, first.section) == ("Landings", "Cargo")
    assert rows(first) == [
        {"Port": "North", "Herring / Share": "25.6%", "Herring / First": "9 Mar 2024"},
        {"Port": "South", "Herring / Share": "1", "Herring / First": "2"},
    ]
    assert [first.address(c.row, c.col) for c in first.cells if c.text == "South"] == ["B7"]
    assert rows(second) == [{"Boat": "Barge", "Toll": "12"}]
    assert outline(document) == [
        ("body", "Source: the harbour's books"),
        ("footnote", "B5: Estimated"),
    ]


@pytest.mark.parametrize(
    ("lines", "columns"),
    [
        ([["North", 1], ["South", 2]], [("", "")]),
        ([["Port", "Q1 2024", "15-24"], ["North", 1, 2]], [("Port", "Q1 2024", "15-24")]),
        (
            [["Id", None, "Sum", None], ["A", "B", "C", "D"], ["a", "b", 1, 2]],
            [("Id / A", "Id / B", "Sum / C", "Sum / D")],
        ),
        ([["Port", 2023, 2024], ["North", 1, 2]], [("Port", "2023", "2024")]),
        ([["A", "B", None, "C", "D"], [1, 2, None, 3, 4]], [("A", "B", "C", "D")]),
        ([["A", "B", None, "C", "D"], [1, 2, None, 3, 4], [5, 6]], [("A", "B"), ("C", "D")]),
    ],
)
def test_headers_and_tables_side_by_side(tmp_path, lines, columns):
    assert [t.columns for t in read(workbook(tmp_path / "a.xlsx", lines)).tables] == columns


def test_a_long_sheet_comes_in_parts(tmp_path):
    text = "Item,Count\n" + "".join(f"Crate,{index}\n" for index in range(600))
    document = read(path := written(tmp_path / "upload", text), name="a.csv")
    assert [(t.page, t.continues) for t in document.tables] == [(1, False), (2, True), (3, True)]
    last = document.tables[-1]
    assert rows(last)[-1] == {"Item": "Crate", "Count": "599"}
    assert last.address(last.cells[-1].row, 1) == "B601"
    assert render_page(path, 3, 300, name="a.csv").width == 300
    with pytest.raises(errors.LimitError, match="1,000 cells"):
        read(path, name="a.csv", max_cells=1000)


def test_xls(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Cargo")
    for col, (name, value, code) in enumerate((("Share", 0.25, "0%"), ("Day", 45360, "d.m.yyyy"))):
        sheet.write(0, col, name)
        sheet.write(1, col, value, xlwt.easyxf(num_format_str=code))
    book.save(tmp_path / "a")
    assert rows(read(tmp_path / "a").tables[0]) == [{"Share": "25%", "Day": "9.3.2024"}]


def test_ods_and_its_repeated_cells(tmp_path):
    def row(*texts, times=1):
        cells = "".join(f"<table:table-cell><text:p>{t}</text:p></table:table-cell>" for t in texts)
        rest = '<table:table-cell table:number-columns-repeated="16000"/>'
        return (
            f'<table:table-row table:number-rows-repeated="{times}">{cells}{rest}</table:table-row>'
        )

    def sheet(times):
        lines = row("Boat", "Toll") + row("Barge", "12 €", times=times) + row(times=10**6)
        body = f'<table:table table:name="Tolls">{lines}</table:table>'
        return opendocument(tmp_path / "a", "spreadsheet", body)

    document = read(sheet(2))
    assert document.pages[0].name == "Tolls"
    assert rows(document.tables[0]) == [{"Boat": "Barge", "Toll": "12 €"}] * 2
    with pytest.raises(errors.LimitError):
        read(sheet(10**9))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("lead", ["", "Preise\r\n\r\n"])
def test_csv_as_people_save_it(tmp_path, encoding, separator, lead):
    lines = [["Größe", "Preis"], ["groß, grün", "1,5"], [], ['für "Zwölf"', "2,5"]]
    csv.writer(text := io.StringIO(), delimiter=separator).writerows(lines)
    (table,) = read(written(tmp_path / "a.CSV", (lead + text.getvalue()).encode(encoding))).tables
    assert rows(table) == [
        {"Größe": "groß, grün", "Preis": "1,5"},
        {"Größe": 'für "Zwölf"', "Preis": "2,5"},
    ]


def test_a_quote_that_is_never_closed_costs_no_rows():
    assert list(iter_rows('a,"b\nc,d\n', ",")) == [["a", '"b'], ["c", "d"]]


@settings(max_examples=50)
@given(st.lists(st.lists(st.text('ab,;"\n', max_size=4), min_size=2, max_size=3), max_size=4))
def test_rows_come_back_as_written(lines):
    csv.writer(text := io.StringIO(), lineterminator="\n").writerows(lines)
    assert list(iter_rows(text.getvalue(), ",")) == lines
