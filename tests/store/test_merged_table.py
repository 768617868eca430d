import csv
import io

import openpyxl
import pytest

from store.errors import RefusedError
from store.search import merged_table
from store.search.request import Request
from tests.documents import facts, id_of, put, table


@pytest.fixture
def merged(library):
    march = table(["AMOUNT", "Payee", "Fee"], ["1.200,50", "Bootswerft", "3,5%"], page=2)
    put(library, "statement-3.pdf", march, language="de", facts=facts(date="2024-03-31"))
    january = table(["Payee", "Amount", ""], ["=cmd|x", "-1,050.25", "007"], ["Pilot", "40", "x"])
    put(library, "statement-1.pdf", january, facts=facts(date="2024-01-31"))
    put(library, "menu.pdf", table(["Dish", "Price"], ["Crab", "9"]))
    return merged_table.merged_table(library, Request("name:statement"), "http://here")


def test_columns_line_up_by_name_and_the_oldest_comes_first(merged):
    *rows, last = csv.reader(merged_table.to_csv_lines(merged))
    assert [row[:6] for row in (*rows, last)] == [
        ["Payee", "Amount", "Column 3", "Fee", "Source", "Source page"],
        ["'=cmd|x", "-1050.25", "007", "", "statement-1.pdf", "1"],
        ["Pilot", "40", "x", "", "statement-1.pdf", "1"],
        ["Bootswerft", "1200.50", "", "3.5%", "statement-3.pdf", "2"],
    ]
    assert last[6] == f"http://here/documents/{id_of('statement-3.pdf')}?page=2"


def test_in_a_workbook_numbers_are_numbers_and_text_is_text(merged):
    sheet = openpyxl.load_workbook(io.BytesIO(merged_table.to_xlsx(merged))).active
    assert [cell.value for cell in sheet["B"]] == ["Amount", -1050.25, 40, 1200.5]
    assert [(sheet[at].value, sheet[at].data_type) for at in ("A2", "C2", "D4")] == [
        ("=cmd|x", "s"),
        ("007", "s"),
        (0.035, "n"),
    ]


def test_too_many_rows_are_refused(merged, library, monkeypatch):
    monkeypatch.setattr(merged_table, "MOST_ROWS", 2)
    with pytest.raises(RefusedError, match=r"finds 3 rows.*Narrow it"):
        merged_table.merged_table(library, Request("name:statement"), "")
