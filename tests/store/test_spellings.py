"""Under both ways of matching: compounds, grouped numbers, dates, and rows by their values."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from store.index.tantivy.ranges import range_pattern
from store.library import Library
from store.query.conditions import _sortable
from store.search.request import MatchMode
from tests.documents import lit, put, search, table

CROPS = table(
    ["Crop", "Tonnes", "Price (EUR)", "Share", "Paid out", "Paid in", "Net weight"],
    ["Barley", "9,500", "€19.99", "5%", "(120.50)", "300", "950 kg"],
    ["Sorghum", "12,400", "€20.00", "45.5%", "101", "2", "1,000 kg"],
    ["Millet", "10,000", "€20.01", "n/a", "100", "500", "899 kg"],
)
ERNTE = table(["Frucht", "Menge"], ["Gerste", "1.200"], ["Hafer", "980"])


@pytest.fixture(scope="module")
def library(backend, servers, tmp_path_factory):
    library = Library.open(backend(tmp_path_factory.mktemp("spellings")))
    german = (
        "Die Haftpflichtversicherung kostet 2.318,40 Euro.",
        "Das Unternehmen zahlt am 3.4.2016.",
    )
    put(library, "de.pdf", *german, ERNTE, language="de", flush=False)
    put(library, "nl.pdf", "De ziektekostenverzekering stijgt.", language="nl", flush=False)
    english = (
        "Pay to NL91 ABNA 0417 1643 00 today.",
        "Or to XK125508339422176640 instead.",
        "Ring +1 (555) 010-4477 after lunch.",
        "Fax 5551234567 about the 1,200 crates.",
        "It opened on 7 March 1998 in the rain.",
        "It closed on 2004-11-30 for good.",
        "The weight was 1234.56 grams, and x>5 held.",
    )
    put(library, "en.pdf", *english, CROPS)
    yield library
    library.close()
    servers.drop(library.settings)


def exact_hits(library, query, match):
    hits = search(library, query, match=match)["hits"]
    return [hit for hit in hits if hit["matched"] == "all"]


@pytest.mark.parametrize("match", MatchMode)
@pytest.mark.parametrize(
    ("query", "marked"),
    [
        ("Versicherung", "Haftpflichtversicherung"),
        ("haftpflicht", "Haftpflichtversicherung"),
        ("verzekering", "ziektekostenverzekering"),
        ("nl91abna0417164300", "NL91 ABNA 0417 1643 00"),
        ("XK12 5508 3394 2217 6640", "XK125508339422176640"),
        ("5550104477", "555) 010-4477"),
        ("555 123 4567", "5551234567"),
        ("555.010.4477", "555) 010-4477"),
        ("2318.40", "2.318,40"),
        ("2 318,40", "2.318,40"),
        ("1998-03-07", "7 March 1998"),
        ("March 7th, 1998", "7 March 1998"),
        ("07.03.1998", "7 March 1998"),
        ("30. November 2004", "2004-11-30"),
        ("11/30/2004", "2004-11-30"),
        ("3 April 2016", "3.4.2016"),
    ],
)
def test_another_spelling_is_found_and_marked(library, match, query, marked):
    assert [lit(hit) for hit in exact_hits(library, query, match)] == [[marked]]


@pytest.mark.parametrize(
    "query",
    ["nehmen", '"Versicherung"', "123456", "5550104478", "1998-07-03", "4 March 2016", "2318.41"],
)
def test_what_is_only_similar_is_not(library, query):
    assert search(library, query)["total"] == 0


@pytest.mark.parametrize("match", MatchMode)
@pytest.mark.parametrize(
    ("query", "rows"),
    [
        ("tonnes>10000", "Sorghum"),
        ("Tonnes >= 10,000", "Millet Sorghum"),
        ("price<=20", "Barley Sorghum"),
        ("price<20", "Barley"),
        ("weight:900..1000", "Barley Sorghum"),
        ("weight:..899", "Millet"),
        ('"paid out">100', "Sorghum"),
        ('"paid out"<-100', "Barley"),
        ("share>10%", "Sorghum"),
        ("menge>1000", "Gerste"),
        ("tonnes>9000 -price>20 barley", "Barley"),
        ("tonnes>12000 OR menge<1000", "Hafer Sorghum"),
        ("tonnes>99999", ""),
    ],
)
def test_rows_are_asked_by_value(library, match, query, rows):
    hits = exact_hits(library, query, match)
    assert sorted(hit["cells"][0]["text"] for hit in hits) == rows.split()


def test_digits_in_a_filter_are_no_part_of_the_next_number(open_library):
    put(library := open_library(), "a.pdf", "They paid 1200 euros.")
    assert [search(library, query)["total"] for query in ("1 200", "page:1 200")] == [1, 0]


def test_all_words_of_a_condition_are_in_one_column(open_library):
    header = ["Net sales 2018", "Gross sales 2019", "Net sales 2019"]
    put(library := open_library(), "a.pdf", table(header, ["500", "600", "5"]))
    assert [search(library, f'"net sales 2019">{x}')["total"] for x in (100, 4)] == [0, 1]


def test_an_unknown_column_is_text(library):
    assert [lit(hit) for hit in search(library, "x>5")["hits"]] == [["x", "5"]]


@given(st.floats(allow_nan=False), st.floats(allow_nan=False))
def test_numbers_sort_as_their_tokens_do(one, other):
    first, second = _sortable(one), _sortable(other)
    assert (one < other, one == other) == (first < second, first == second)


HEX = st.text("019af", max_size=4)


@given(HEX, HEX, HEX)
def test_a_range_as_a_pattern_matches_what_lies_in_it(one, other, token):
    low, high = sorted((one, other))
    is_matched = re.fullmatch(range_pattern("ü.=", low, high), f"ü.={token}")
    assert bool(is_matched) == (low <= token <= high)
