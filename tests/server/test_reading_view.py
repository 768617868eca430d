"""Structured files in the viewer, and inner files in the API."""

import io
import re

import pytest
from PIL import Image

from tests.jobs.test_indexing import run
from tests.server.conftest import client_of

API = "/api/v1"
PAGE = """<html><head><style>p {color: red}</style><script>steal()</script></head><body>
<h1>Harbour dues</h1><p onclick="steal()">Write &lt;script&gt;alert(1)&lt;/script&gt; on the levy.
The levy is due in May. Pay at the office.</p><ul><li>Ketch</li><li>Sloop</li></ul>
<img src="http://pictures.example/a.png" alt="A &quot;quoted&quot; map">
<table><tr><th>Quay</th><th>Boat</th><th>Fee</th></tr>
<tr><td rowspan="2">North</td><td></td><td>12</td></tr><tr><td>Dunlin</td><td>30</td></tr></table>
</body></html>"""


def first_hit(client, query):
    return client.get(f"{API}/search", query_string={"q": query}).json["hits"][0]


@pytest.fixture
def web_page(open_library, tmp_path):
    (tmp_path / "dues.html").write_text(PAGE)
    run(library := open_library(workers=1), tmp_path / "dues.html")
    with client_of(library) as client:
        yield client


def test_a_web_page_is_shown_with_its_structure_and_none_of_its_markup(web_page):
    hit = first_hit(web_page, "dunlin")
    shown = web_page.get(hit["url"]).text
    assert re.search(r'<h2 class="heading"[^>]*>Harbour dues</h2>', shown)
    assert re.search(r'<ul class="list"><li[^>]*>\W*Ketch</li>', shown)
    rows = re.findall(r"<tr.*?</tr>", shown, re.DOTALL)
    assert [len(re.findall("<t[dh]", row)) for row in rows] == [3, 3, 2]
    assert 'rowspan="2">North' in rows[1]
    assert ["hit current" in row for row in rows] == [False, False, True]
    assert "<mark>Dunlin</mark>" in rows[2]
    assert "&lt;script&gt;alert(1)" in shown
    assert not re.search("steal|color: red|pictures.example|<script>alert", shown)

    document = hit["document"]["id"]
    with web_page.get(f"{API}/documents/{document}/original") as original:
        assert original.headers["Content-Disposition"].startswith("attachment")
        assert original.headers["X-Content-Type-Options"] == "nosniff"
        assert "default-src 'none'" in original.headers["Content-Security-Policy"]

    opened = web_page.get(f"/documents/{document}?q=levy+pay+tomorrow&hit=3&passage=3-4").text
    lit = re.findall(r'<span class="hit current".*?</noscript>(.*?)</span>', opened)
    assert lit == ["The <mark>levy</mark> is due in May.", "<mark>Pay</mark> at the office."]


def test_an_attachment_names_its_parent_and_has_its_own_original_and_picture(samples):
    inner = first_hit(samples, "galvanised chain")["document"]
    assert (inner["name"], inner["parent"]["name"]) == ("delivery-note.png", "pontoon-hinges.eml")
    address, parent = f"{API}/documents/{inner['id']}", inner["parent"]["id"]
    assert samples.get(address).json["parent"] == inner["parent"]
    assert samples.get(f"{API}/documents/{parent}").json["parent"] is None
    (listed,) = samples.get(f"{API}/documents?parent={parent}").json["documents"]
    assert (listed["id"], listed["parent"]) == (inner["id"], inner["parent"])
    with samples.get(f"{address}/original") as original:
        assert Image.open(io.BytesIO(original.data)).format == "PNG"
    assert samples.get(f"{address}/pages/1/image?width=160").mimetype == "image/jpeg"
    assert first_hit(samples, "dredger")["address"] == "C8"
