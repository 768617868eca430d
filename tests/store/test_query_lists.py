import io

import openpyxl
import pytest

from indexer.errors import UnreadableFileError
from store.search.query_lists import read_queries

QUERIES = ["Müller, Jürgen", '"late payment" -draft', "1,763,637"]
SHEET = '"Müller, Jürgen"\r\n"""late payment"" -draft"\r\n"1,763,637"\r\n'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", " \n\n"])
def test_as_notepad_saves_it(encoding, end):
    assert read_queries(end.join(QUERIES).encode(encoding), "list.txt").queries == QUERIES


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("list.csv", SHEET),
        ("LIST.CSV", "Query\r\n" + SHEET),
        ("list.csv", "sep=;\r\n" + SHEET),
        ("list.csv", SHEET.replace("\r\n", ",note\r\n") + ",\r\n"),
        ("list.csv", 'Müller, Jürgen\n"""late payment"" -draft"\n1,763,637\n'),
        (
            "list.csv",
            'My list;\n;\nid;query\n1;Müller, Jürgen\n2;"""late payment"" -draft"\n3;1,763,637',
        ),
        ("list.txt", 'Müller, Jürgen\n"""late payment"" -draft"\n1,763,637\n'),
        ("list.txt", SHEET.replace("\r\n", "\tnote\r\n")),
    ],
)
def test_as_excel_saves_it(name, text):
    assert read_queries(text.encode("utf-8-sig"), name).queries == QUERIES


def test_quotes_in_a_text_file_make_a_phrase_even_if_one_is_left_open():
    assert read_queries(b'"a phrase"\n"open\nnext', "q.txt").queries == [
        '"a phrase"',
        '"open',
        "next",
    ]


def test_a_workbook():
    book, out = openpyxl.Workbook(), io.BytesIO()
    for row in (["id", "Query"], [1, "Müller"], [], [2, 1763637]):
        book.active.append(row)
    book.save(out)
    assert read_queries(out.getvalue()).queries == ["Müller", "1763637"]


@pytest.mark.parametrize("data", [b"PK\x03\x04broken", b"%PDF-1.7", bytes(range(256))])
def test_another_kind_of_file_is_refused(data):
    with pytest.raises(UnreadableFileError, match="Save"):
        read_queries(data)
