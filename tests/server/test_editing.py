"""Correcting, tagging, saving and downloading, through the API and the pages' forms."""

import re
from dataclasses import replace

import pypdfium2 as pdfium
import pytest
from lxml import etree, html

from store.library import Library
from tests.documents import facts, paragraph, put, table
from tests.server.conftest import client_of

API = "/api/v1"
HOSTILE = '<script>alert("x")</script> & ]]>'


@pytest.fixture
def bill(library):
    read = facts(date="2023-03-04", issuer="Alder Ltd", total="5.00")
    return put(library, "a.pdf", "Wheat was delivered.", title="Invoice 7", facts=read)


def test_patch_changes_what_it_names_and_null_gives_back_what_was_read(client, bill):
    path = f"{API}/documents/{bill}"
    typed = {"title": "Seed", "date": "2001-02-03", "tags": ["farm"], "note": "Two\nlines"}
    assert client.patch(path, json=typed | {"facts": {"total": "7,5"}}).status_code == 200
    found = client.patch(path, json={"category": "bill"}).json
    assert {name: found[name] for name in typed} == typed
    assert client.get(path).json["facts"] == found["facts"]
    assert [found["facts"][name] for name in ("date", "issuer", "total")] == [
        "2001-02-03",
        "Alder Ltd",
        "7.50",
    ]
    assert (set(found["edited"]), set(found["fact_boxes"])) == (
        {"title", "date", "total"},
        {"issuer"},
    )
    client.patch(path, json=dict.fromkeys([*typed, "facts"]))
    found = client.get(path).json
    assert [found[name] for name in (*typed, "category")] == [
        "Invoice 7",
        "2020-06-15",
        [],
        None,
        "bill",
    ]
    assert (found["search_date"], found["facts"]["total"]) == ("2023-03-04", "5.00")


@pytest.mark.parametrize(
    "wrong",
    [{"date": "2023-02-31"}, {"note": "x" * 10_001}, {"tags": "a"}, {"facts": {"colour": "red"}}],
)
def test_a_patch_with_one_wrong_field_changes_nothing(client, library, bill, wrong):
    answer = client.patch(f"{API}/documents/{bill}", json={"title": "New", "category": "x"} | wrong)
    assert answer.status_code == 400
    assert not library.record(bill).edits and not library.record(bill).labels


def test_tagging_and_undoing(client, bill):
    done = client.post(f"{API}/search/tags?q=wheat", json={"tag": "farm"}).json
    assert (done["documents"], client.get(f"{API}/tags").json) == ([bill], {"tags": {"farm": 1}})
    again = client.post(f"{API}/tags", json={"tag": "Farm", "documents": [bill]}).json
    assert (again["documents"], again["undo"]) == ([], None)
    assert client.post(f"{API}/tags/undo/{done['undo']}").json["removed"]
    assert client.get(f"{API}/search?tag=farm").json["total"] == 0


def test_the_form_keeps_only_what_differs_from_what_was_read(client, library, bill):
    form = {
        "title": "Invoice 7",
        "date": "2023-03-04",
        "issuer": "",
        "total": "6",
        "more_tags": "a, b",
    }
    client.post(f"/documents/{bill}/details", data=form | {"number": "", "note": ""})
    assert library.record(bill).edits.to_json() == {
        "issuer": "",
        "total": "6.00",
        "tags": ["a", "b"],
    }
    client.post(f"/documents/{bill}/details", data={"reset": "1"})
    assert library.record(bill).edits.to_json() == {"tags": ["a", "b"]}


def test_a_saved_search_s_feed_needs_its_key_and_no_login(client, library, bill):
    saved = client.post(f"{API}/saved?q=wheat&type=pdf", json={"name": HOSTILE}).json
    later = put(library, "b.pdf", paragraph(f"Wheat \x0c {HOSTILE}"), title=HOSTILE)
    assert client.get(f"{API}/saved").json["searches"] == [saved | {"new": 1}]
    with client_of(Library.open(replace(library.settings, password="a long password"))) as stranger:
        feed = etree.fromstring(stranger.get(saved["feed"]).data)
        assert stranger.get(saved["feed"][:-1]).status_code == 404
        assert stranger.get("/saved").status_code == 303
    assert [each.text for each in feed.iter("{*}title")] == [HOSTILE, HOSTILE, "Invoice 7"]
    assert later in feed.find("{*}entry/{*}link").get("href")
    assert client.post(f"{API}/saved/{saved['id']}/open").json == {"documents": [later]}
    assert client.delete(f"{API}/saved/{saved['id']}").status_code == 204
    assert client.get(saved["feed"]).status_code == 404


def test_what_people_type_stays_text_on_every_page(client, bill):
    typed = {"title": HOSTILE, "note": HOSTILE, "tags": [HOSTILE], "facts": {"issuer": HOSTILE}}
    client.patch(f"{API}/documents/{bill}", json=typed)
    client.post("/saved?q=wheat", data={"name": HOSTILE, "tag": HOSTILE})
    undoable = client.post("/search/tags?q=wheat", data={"tag": f"{HOSTILE}2", "back": "/?q=wheat"})
    for path in ("/", "/?q=alert", "/library", "/saved", f"/documents/{bill}", undoable.location):
        page = html.fromstring(client.get(path).text)
        assert HOSTILE in page.text_content() and not page.xpath("//script[not(@src)]"), path


def test_the_timeline_shows_years_and_then_the_months_of_one(client, library, bill):
    put(library, "b.pdf", "Wheat.", facts=facts(date="2023-11-01"))
    put(library, "c.pdf", "Wheat.", facts=facts(date="2021-01-01"))

    def bars(path):
        links = html.fromstring(client.get(path).text).xpath("//nav[@class='timeline']/a")
        return {each.get("title"): each.get("href") for each in links}

    years = bars("/?q=wheat")
    assert list(years) == ["2021: 1 hit", "2023: 2 hits"]
    months = bars(years["2023: 2 hits"])
    assert list(months) == ["March 2023: 1 hit", "November 2023: 1 hit"]
    narrowed = client.get(months["November 2023: 1 hit"]).text
    assert "b.pdf" in narrowed and "a.pdf" not in narrowed and "timeline" not in narrowed


def test_the_downloads_of_a_search(client, library, bill):
    put(library, "b.pdf", table(["Crop", "Tonnes"], ["Wheat", "1,200"]))
    assert "Alder Ltd,,5.00" in client.get(f"{API}/search/documents?q=wheat").text
    assert "Wheat,1200,b.pdf,1," in client.get(f"{API}/search/table?q=wheat&format=csv").text
    assert client.get(f"{API}/search/table?q=wheat").data.startswith(b"PK")


def test_markdown_and_a_searchable_pdf_of_the_samples(samples):
    def path_of(name):
        return API + samples.get(f"{API}/documents?name={name}").json["documents"][0]["url"]

    report = path_of("estuary")
    whole, second = (samples.get(f"{report}/markdown{x}").text for x in ("", "?page=2"))
    assert whole.startswith("# Tides and Floods") and "| North Quay | 4.90 |" in whole
    assert second[-200:] in whole and "# Tides" not in second
    assert samples.get(re.findall(r"\]\((.*)\)", whole)[0]).mimetype == "image/png"
    with pdfium.PdfDocument(samples.get(f"{path_of('harbour-letter')}/pdf").data) as pdf:
        assert "sluice gate inspection" in pdf[0].get_textpage().get_text_range()
    assert samples.get(f"{report}/pdf").data == samples.get(f"{report}/original").data
    assert samples.get(f"{path_of('moorings')}/pdf").status_code == 409


def test_changes_that_are_not_sent_as_json_are_refused(client, library):
    address = f"/api/v1/documents/{put(library, 'a.pdf', 'Wheat.')}"
    answers = [client.patch(address, **x) for x in ({}, {"data": {"title": "New"}}, {"json": {}})]
    assert [each.status_code for each in answers] == [400, 400, 200]
