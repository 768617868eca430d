"""Searching, sorting and exporting by facts, and the date that a search goes by."""

import csv
from dataclasses import replace
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from indexer.model.document import PageInfo
from indexer.text.dates import date_in_name
from store.editing.changes import edit_document
from store.errors import RefusedError
from store.query.model import Sort
from store.search import exports, sorted_by_fact
from store.search.request import MatchMode, Request
from store.search.search import Search
from tests.documents import facts, paragraph, put, search, table

BILLS = {
    "rope.pdf": facts(
        date="2023-03-04",
        issuer="Nordwind B.V.",
        number="INV/2023-08",
        total="500.00",
        currency="EUR",
    ),
    "chain.pdf": facts(
        date="2023-11-20",
        issuer="NORDWIND BV",
        number="INV/2023-31",
        total="1250.10",
        currency="EUR",
    ),
    "paint.pdf": facts(date="2024-01-09", issuer="Hull & Keel Ltd", number="77", total="80.00"),
    "refund.pdf": facts(date="2024-02-01", issuer="Nordwind B.V.", total="-20.00"),
}


@pytest.fixture
def bills(library):
    for name, its in BILLS.items():
        items = table(["Item", "Total"], ["Shackle", "12.00"])
        put(library, name, "Goods for the harbour.", items, facts=its, flush=False)
    landings = table(["Port", "Total"], ["Leith", "9000"], ["Wick", "40"])
    put(library, "report.pdf", "Landings in the harbour.", landings)
    return library


def names(library, query, kind="document", **more):
    return [hit["document"]["name"] for hit in search(library, query, kind, **more)["hits"]]


def test_filters_and_conditions(bills):
    expected = {
        "issuer:nordwind": "rope chain refund",
        'issuer:"Nordwind B.V."': "rope chain refund",
        "issuer:keel": "paint",
        "number:inv/2023-08": "rope",
        "number:INV202308": "rope",
        "number:inv*": "rope chain",
        "total>500": "chain",
        "total>=500": "rope chain",
        "Total < 0": "refund",
        "total:80..500": "rope paint",
        "total:1,250.10": "chain",
        "total>1e30": "",
        "after:2023 before:2024 total>0": "rope chain",
        "-total>0": "refund report",
    }
    found = {query: " ".join(names(bills, query)).replace(".pdf", "") for query in expected}
    assert found == expected


@pytest.mark.parametrize("match", MatchMode)
def test_a_bill_goes_by_its_own_total_and_another_table_by_its_rows(bills, match):
    assert sorted(names(bills, "total<100", "row", match=match)) == [
        "paint.pdf",
        "refund.pdf",
        "report.pdf",
    ]
    assert names(bills, "goods total>1000", "sentence", match=match) == ["chain.pdf"]


@pytest.mark.parametrize("match", MatchMode)
def test_one_issuer_s_spellings_are_one_value_of_the_facet(bills, match):
    facets = search(bills, "goods", match=match)["facets"]
    assert facets["issuer"] == {"Nordwind B.V.": 3, "Hull & Keel Ltd": 1}
    assert facets["month"] == dict.fromkeys(["2023-03", "2023-11", "2024-01", "2024-02"], 1)
    assert len(names(bills, "goods", chosen={"issuer": ("nordwind",)}, match=match)) == 3


def test_documents_are_sorted_by_total_and_by_issuer(bills, monkeypatch):
    first = search(bills, "harbour", sort=Sort.TOTAL, limit=3)
    assert [hit["facts"]["total"] for hit in first["hits"]] == ["1250.10", "500.00", "80.00"]
    assert names(bills, "harbour", "", sort=Sort.TOTAL, cursor=first["next"]) == [
        "refund.pdf",
        "report.pdf",
    ]
    assert names(bills, "harbour", sort=Sort.ISSUER)[::4] == ["paint.pdf", "report.pdf"]
    monkeypatch.setattr(sorted_by_fact, "MOST_SORTED", 4)
    with pytest.raises(RefusedError, match=r"more than 4 documents.*Narrow it"):
        search(bills, "harbour", sort=Sort.TOTAL)


def test_a_year_s_bills_are_one_search_and_one_csv(bills):
    edit_document(bills, next(bills.all_records()), {"title": "=1+1"})
    found = Search(bills, Request("(after:2023 before:2024 total>0) OR landings"))
    rows = csv.DictReader(exports.document_csv_lines(exports.found_documents(bills, found), ""))
    assert sorted((row["title"], row["date"], row["total"], row["currency"]) for row in rows) == [
        ("", "2023-03-04", "500.00", "EUR"),
        ("", "2023-11-20", "1250.10", "EUR"),
        ("'=1+1", "2020-06-15", "", ""),
    ]


def test_the_search_date_is_the_first_of_five(library):
    printed = facts(date="2001-01-01")
    named = "scan 2002-02-02.pdf"
    typed = library.record(put(library, "a " + named, "Wheat.", facts=printed))
    edit_document(library, typed, {"date": "1999-09-09"})
    put(library, "b " + named, "Wheat.", facts=printed)
    put(library, "c " + named, "Wheat.")
    put(library, "d.pdf", "Wheat.")
    put(library, "e.pdf", "Wheat.", date=None)
    hits = search(library, "wheat", "document", sort=Sort.PLACE)["hits"]
    assert [(hit["search_date"], hit["search_date_source"]) for hit in hits] == [
        ("1999-09-09", "user"),
        ("2001-01-01", "printed"),
        ("2002-02-02", "name"),
        ("2020-06-15", "recorded"),
        ("1970-01-01", "modified"),
    ]
    assert {*names(library, "wheat after:1999 before:2002")} == {"a " + named, "b " + named}


@pytest.mark.parametrize(
    "name",
    [
        "2019-02-19.txt",
        "scan_20190219_1432.pdf",
        "IMG20190219143205.jpg",
        "bill-19.02.2019.pdf",
        "a_19_02_2019.pdf",
        "Lease 19 Feb 2019.pdf",
    ],
)
def test_a_date_in_a_file_s_name(name):
    assert date_in_name(name) == date(2019, 2, 19)


@pytest.mark.parametrize(
    "name", ["03-04-2019.pdf", "order 120190219.pdf", "20991231.pdf", "2019.pdf"]
)
def test_a_name_with_no_clear_date(name):
    assert date_in_name(name) is None


@given(
    st.dates(date(1900, 1, 1), date(2025, 1, 1)),
    st.sampled_from(["", "-", "_", "."]),
    st.text("ab_ -", max_size=4),
)
def test_any_day_is_found_in_a_name(day, mark, word):
    assert date_in_name(f"{word}{day:%Y{mark}%m{mark}%d}{word}.pdf") == day


def test_an_extraction_from_before_facts_gains_them_and_stays_as_it_was(library):
    lines = ["Invoice No. 4711", "Date: 3 May 2021", "Total £48.00"]
    parts = [paragraph(text, top=0.1 + at / 20) for at, text in enumerate(lines)]
    wide = (PageInfo(1, 6000, 842),)  # so that its words are wider than tall
    old = put(library, "old.pdf", *parts, facts=None, title="Microsoft Word - x.doc", pages=wide)
    record = library.record(old)
    assert (record.title, record.fact("total").value) == ("Invoice 4711", "48.00")
    assert record.fact("date").place.page == 1
    assert names(library, "number:4711 total>40 after:2021-05 before:2021-06") == ["old.pdf"]
    assert (library.document(old).title, library.document(old).facts) == (
        "Microsoft Word - x.doc",
        None,
    )
    library.catalog.complete_summary(old, replace(record.summary, title="From a slower writer"))
    assert library.record(old).title == "Invoice 4711"
