"""Web pages, Markdown and e-books."""

import numpy as np
import pytest

from indexer.categories.features import describe
from indexer.readers.registry import detect_type
from tests.indexer.readers.structured import outline, picture, read, rows, written, zipped

PAGE = """<!DOCTYPE html><html><head><title>Tolls</title><style>p {}</style>
<meta charset="iso-8859-1"></head><body><nav><ul><li>Home</li></ul></nav>
<h2>Fees</h2><p>Caf&eacute; <b>own</b>ers pay “less”.<script>run()</script></p><ul><li>Barges</ul>
<table><caption>By boat</caption><tr><th rowspan=2>Boat<th colspan=2>Toll<tr><th>Day<th>Night
<tr><td>Barge<td>12<td>15</table>
<figure><img src="photos/quay.png" alt="Cranes"><figcaption>The quay</figcaption></figure>
<footer>Imprint</footer></body></html>"""


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16"])
def test_a_web_page_whatever_it_declares(tmp_path, encoding):
    document = read(written(tmp_path / "a", PAGE.encode(encoding)))
    assert (document.file_type, document.title) == ("html", "Tolls")
    assert outline(document) == [
        ("furniture", "Home"),
        ("heading", "Fees"),
        ("body", "Café owners pay “less”."),
        ("list", "Barges"),
        ("furniture", "Imprint"),
    ]
    assert rows(document.tables[0]) == [{"Boat": "Barge", "Toll / Day": "12", "Toll / Night": "15"}]
    assert [(f.caption.text, f.inside.text) for f in document.figures] == [("The quay", "Cranes")]


def test_a_table_that_lays_out_the_page_gives_paragraphs(tmp_path):
    page = "<table><tr><td><h1>News</h1>One<br><br>Two<td>Three</table>" + "<font>" * 600 + "Deep"
    document = read(written(tmp_path / "a.html", page))
    assert [text for _, text in outline(document)] == ["News", "One", "Two", "Three", "Deep"]


def test_categories_see_the_words_of_a_structured_file(tmp_path):
    def features(text):
        (page,) = describe(read(written(tmp_path / "a.md", text)), [1])
        return page.measures["topics"]

    assert not np.array_equal(features("Invoice total due"), features("Herring swims far"))


def test_markdown(tmp_path):
    text = (
        "---\ndate: 2024-03-09\n---\n# Tolls\n\nPay *now*.\n\n- Barges\n\n"
        "| Boat | Toll |\n|--|--|\n| Barge | 12 |\n\n[^1]: Cash\n"
    )
    document = read(written(tmp_path / "a.md", text))
    assert (document.title, document.date) == ("Tolls", "2024-03-09")
    assert outline(document)[1:] == [
        ("heading", "Tolls"),
        ("body", "Pay now."),
        ("list", "Barges"),
        ("footnote", "Cash"),
    ]
    assert rows(document.tables[0]) == [{"Boat": "Barge", "Toll": "12"}]


@pytest.mark.parametrize(
    "text",
    ["# Notes\n", "a,b\n1,2\n", "From: office@example.org\nTo: All\nSubject: Keys\n\nA memo.\n"],
)
def test_a_text_file_stays_one(tmp_path, text):
    assert detect_type(written(tmp_path / "upload", text), "notes.txt") == "text"


def test_an_e_book_in_the_order_of_its_spine(tmp_path):
    members = {
        "mimetype": "application/epub+zip",
        "META-INF/container.xml": '<container><rootfile full-path="b/book.opf"/></container>',
        "b/book.opf": '<package><title>Tides</title><item id="a" href="a%201.html"/>'
        '<item id="z" href="z.html"/><itemref idref="z"/><itemref idref="a"/></package>',
        "b/a 1.html": '<html><title/><p>Ebb</p><img src="../p.png"/></html>',
        "b/z.html": "<html><p>Flood</p></html>",
        "p.png": picture(),
    }
    document = read(zipped(tmp_path / "a", members))
    assert document.title == "Tides" and [each.page for each in document.figures] == [2]
    assert [(each.page, each.text) for each in document.paragraphs] == [(1, "Flood"), (2, "Ebb")]
