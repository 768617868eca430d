"""The pages as the server renders them, which is all there is without scripts."""

import html
import io
import re

from indexer.model.document import Role
from server.pages.examples import EXAMPLES
from tests.documents import figure, id_of, location, paragraph, put, table
from tests.files import CROSSING

MARKUP = "<img src=x>\"'{{7*7}}"


def links(page, pattern):
    return [html.unescape(each) for each in re.findall(rf'href="([^"]*)"[^>]*{pattern}', page.text)]


def test_the_first_page_suggests_searches_only_for_the_samples(samples, client, library):
    assert all(example.query in samples.get("/").text for example in EXAMPLES)
    assert "Your library is empty" in client.get("/").text
    put(library, "mine.pdf", EXAMPLES[0].query)
    assert "Try on the samples" not in client.get("/").text


def test_a_hit_over_a_page_break_opens_both_pages_with_its_words_lit(samples):
    results = samples.get("/", query_string={"q": CROSSING})
    assert "<mark>fifteen</mark>" in results.text
    viewer = samples.get(links(results, "data-hit")[0]).text
    assert re.findall(r'<img src="[^"]*/pages/(\d)/image', viewer) == ["1", "2"]
    assert viewer.count('class="mark"') == 4


def test_rows_of_one_table_stand_under_one_header(client, library):
    put(
        library, "a.pdf", table(["Crop", "Tons"], ["Red wheat", "5"], ["Oats", "6"], ["Wheat", "7"])
    )
    page = client.get("/?q=wheat").text
    assert (page.count("<table"), page.count('<tr class="found"'), "Oats" in page) == (1, 2, False)


def test_a_wide_table_keeps_its_matched_column_in_sight(client, library):
    put(
        library, "a.pdf", table([f"h{chr(97 + n)}" for n in range(15)], ["Rye", *["1"] * 13, "777"])
    )
    page = client.get("/?q=rye 777").text
    assert ("<mark>777</mark>" in page, "7 more columns" in page) == (True, True)


def test_every_hit_can_be_reached_although_no_document_crowds_the_page(client, library):
    put(library, "big.pdf", *["Wheat."] * 60)
    for number in range(11):
        put(library, f"{number}.pdf", "A longer sentence with wheat.")
    page = client.get("/?q=wheat")
    assert (page.text.count("<article"), "57 more in this document" in page.text) == (10, True)
    assert client.get(links(page, 'rel="next"')[0]).text.count("<article") == 2
    alone = client.get(html.unescape(re.search('class="more" href="([^"]*)"', page.text)[1]))
    rest = client.get(links(alone, 'rel="next"')[0])
    assert len({*links(alone, "data-hit"), *links(rest, "data-hit")}) == 60


def test_no_result_says_what_to_try(samples):
    assert "Did you mean" in samples.get("/?q=inspectoin&match=all").text
    assert "<mark>inspection</mark>" in samples.get("/?q=inspectoin").text
    assert "which has" in samples.get("/?q=inspection&kind=figure").text
    assert "<mark>inspection</mark>" in samples.get("/?q=sluice+inspe").text


def test_an_error_says_what_happened(samples):
    for path, status, said in [
        ("/documents/" + "0" * 64, 404, "may have been removed"),
        ("/?q=" + "x" * 2001, 400, "the limit is 2,000"),
        ("/?sort=sideways", 400, "sort: Must be one of"),
    ]:
        page = samples.get(path)
        assert (page.status_code, page.mimetype, said in page.text) == (status, "text/html", True)


def test_a_document_whose_file_is_gone_still_shows_its_text(client, library):
    page = client.get(f"/documents/{put(library, 'a.pdf', 'Ripe wheat.')}").text
    assert ("moved, changed or deleted" in page, "Ripe wheat." in page) == (True, True)


def test_text_names_and_queries_stay_text(client, library):
    text = f"Wheat {MARKUP}"
    heading = paragraph(text, role=Role.HEADING, section=text)
    parts = (
        heading,
        text,
        figure(text, inside=text),
        table([text], [text], caption=text, notes=text),
    )
    document = f"/documents/{put(library, text, *parts, folder=text, title=text, warnings=(text,))}"
    put(library, "other.pdf", "Wheat.")
    client.post("/library", data={"file": (io.BytesIO(b"x"), "<img src=x>.txt")})
    paths = "/", "/library", document, f"{document}/tables/0", f"{document}/pages/1/sheet"
    for path in (*paths, f"{document}/pages/1/text"):
        for arguments in (
            {},
            {"q": text},
            {"q": "wheat", "folder": text},
            {"q": text, "kind": "document"},
        ):
            page = client.get(path, query_string={"recognised": 1, "name": "", **arguments})
            assert page.status_code == 200
            assert "img" in page.text
            assert "<img src=x" not in page.text


def test_a_name_stays_text_in_a_header(client):
    form = {"file": (io.BytesIO(b"x"), "ş; x=1.txt")}
    url = "/api/v1/documents/" + client.post("/api/v1/documents", data=form).json["id"]
    with client.get(f"{url}/original") as answer:
        assert answer.headers["Content-Disposition"].endswith(
            "filename*=UTF-8''%C5%9F%3B%20x%3D1.txt"
        )


def test_the_library_shows_how_far_reading_has_come(client, library):
    for name in ("a.pdf", "b.pdf"):
        library.catalog.add(id_of(name), location(name))
    assert "2 files waiting" in client.get("/library").text
    library.catalog.claim("worker", 60)
    library.catalog.renew("worker", 60, {id_of("a.pdf"): (3, 40)})
    page = client.get("/library").text
    assert ("3 of 40 pages" in page, "with 1 waiting" in page) == (True, True)
