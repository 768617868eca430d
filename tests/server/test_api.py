import csv
import io
import json
from dataclasses import replace

import openpyxl
import pytest
from PIL import Image

from tests.documents import paragraph, put
from tests.files import CROSSING, SAMPLES

API = "/api/v1"


def first_hit(client, query, **more):
    return client.get(f"{API}/search", query_string={"q": query, **more}).json["hits"][0]


@pytest.fixture(scope="module")
def report(samples):
    return f"{API}/documents/{first_hit(samples, CROSSING)['document']['id']}"


def test_the_answer_has_the_promised_shape(samples):
    answer = samples.get(f"{API}/search?q=marsh&limit=2").json
    assert answer.keys() >= {"total", "took_ms", "hits", "facets", "next", "suggestion"}
    assert answer["hits"][0].keys() >= {
        *["id", "kind", "text", "highlights", "score", "page", "boxes", "document", "url"]
    }
    following = samples.get(f"{API}/search?q=marsh&limit=100&cursor={answer['next']}").json
    assert (len(following["hits"]), following["next"]) == (answer["total"] - 2, None)
    assert samples.get(f"{API}/status").json["documents"] == {
        "queued": 0,
        "working": 0,
        "indexed": 7,
        "failed": 0,
        "skipped": 0,
    }


def test_finds_a_sentence_over_a_page_break_a_scans_line_and_a_row(samples):
    assert {box["page"] for box in first_hit(samples, CROSSING)["boxes"]} == {1, 2}
    assert first_hit(samples, "sluice gate inspection")["document"]["name"] == "harbour-letter.png"
    assert {"header": "Peak 2024", "text": "5.41"} in first_hit(samples, "north quay peak 2024")[
        "cells"
    ]


def test_a_figure_has_a_thumbnail_and_a_sharp_crop(samples, report):
    hit = first_hit(samples, "monthly high water", kind="figure")
    sizes = [
        Image.open(io.BytesIO(samples.get(hit[key]).data)).width for key in ("thumbnail", "image")
    ]
    assert sizes == pytest.approx([560, 2000], abs=2)
    listed = samples.get(f"{report}/figures").json["figures"]
    assert samples.get(listed[0]["url"]).json["image"] == hit["image"]


def test_a_table_comes_as_json_csv_and_xlsx(samples, report):
    table = samples.get(first_hit(samples, "north quay peak 2024")["table"]).json
    assert table["url"] == samples.get(f"{report}/tables").json["tables"][0]["url"]
    assert table["rows"][2] == ["North Quay", "4.90", "5.41", "9"]
    download = samples.get(table["csv"])
    assert "North Quay,4.90,5.41,9" in download.text
    assert "estuary-report.table-1.csv" in download.headers["Content-Disposition"]
    assert (
        openpyxl.load_workbook(io.BytesIO(samples.get(table["xlsx"]).data)).active["C4"].value
        == 5.41
    )


def test_a_document_its_pages_text_and_original(samples, report):
    document = samples.get(report).json
    assert (document["status"], document["format"], len(document["pages"])) == ("indexed", 1, 2)
    page = samples.get(f"{report}/pages/2?words=true").json
    assert (
        "fifteen years" in page["paragraphs"][0]["text"]
        or "fifteen years" in page["paragraphs"][1]["text"]
    )
    assert page["paragraphs"][0]["sentences"][0]["words"]
    image = samples.get(page["image"] + "?width=300")
    assert Image.open(io.BytesIO(image.data)).width == 320
    again = samples.get(
        page["image"] + "?width=300", headers={"If-None-Match": image.headers["ETag"]}
    )
    assert again.status_code == 304
    assert "\n1 Summary\n" in samples.get(f"{report}/text").text
    with samples.get(f"{report}/original") as original:
        assert original.data == (SAMPLES / "estuary-report.pdf").read_bytes()


@pytest.mark.parametrize(
    ("path", "status", "said"),
    [
        ("/search?kind=banana", 400, "kind: Must be one of sentence"),
        ("/search?limit=0", 400, "limit:"),
        ("/search?q=a&cursor=x", 400, "cursor"),
        ("/search/export?q=" + "x" * 2001, 400, "limit is 2,000"),
        ("/documents/" + "0" * 64, 404, "no such document"),
        ("/nothing", 404, "nothing at this address"),
        ("/search/batch", 405, "not allowed"),
        ("{report}/pages/3/image", 404, "no page 3"),
        ("{report}/tables/9/csv", 404, "no table"),
    ],
)
def test_errors_have_one_shape(samples, report, path, status, said):
    answer = samples.get(path.format(report=report) if "{" in path else API + path)
    assert (answer.status_code, answer.json) == (
        status,
        {"status": status, "error": answer.json["error"]},
    )
    assert said in answer.json["error"]


def test_upload_list_label_retry_and_remove(client):
    form = {"file": (io.BytesIO(b"Some words."), "../../tax/Übersicht.txt")}
    answer = client.post(f"{API}/documents", data=form)
    assert (answer.status_code, answer.json["status"]) == (202, "queued")
    url = f"{API}/documents/{answer.json['id']}"
    assert client.patch(url, json={"category": "tax"}).json["category"] == "tax"
    assert client.patch(url, json={"category": None}).json["category"] is None
    assert client.post(f"{url}/retry?lang=tur").status_code == 202
    assert "not installed" in client.post(f"{url}/retry?lang=xyz").json["error"]
    (listed,) = client.get(f"{API}/documents?status=queued").json["documents"]
    assert (listed["name"], listed["folders"]) == ("Übersicht.txt", ["tax"])
    assert (client.delete(url).status_code, client.get(url).status_code) == (204, 404)


def test_the_list_of_documents_is_paged(client, library):
    for name in "abc":
        put(library, name, "x")
    first = client.get(f"{API}/documents?limit=2").json
    rest = client.get(f"{API}/documents?limit=2&cursor={first['next']}").json
    assert [each["name"] for each in first["documents"] + rest["documents"]] == list("cba")
    assert rest["next"] is None


def test_an_upload_without_a_file_or_too_large_is_refused(client):
    assert "file" in client.post(f"{API}/documents", data={}).json["error"]
    client.application.config["MAX_CONTENT_LENGTH"] = 100
    answer = client.post(f"{API}/documents", data={"file": (io.BytesIO(bytes(200)), "a.pdf")})
    assert (answer.status_code, "PAGEHOUND_MAX_FILE_MB" in answer.json["error"]) == (413, True)


def test_exports_hold_every_hit_as_text_with_its_link(client, library):
    put(library, "=a.pdf", *[paragraph(f'=SUM({n}) wheat, "ripe"', page=2) for n in range(450)])
    text = client.get(f"{API}/search/export?q=wheat&sort=place").data.decode()
    rows = list(csv.DictReader(io.StringIO(text.removeprefix("\ufeff"))))
    assert (text[0], len(rows)) == ("\ufeff", 450)
    assert [rows[0][key] for key in ("document", "page", "text")] == [
        "'=a.pdf",
        "2",
        '\'=SUM(0) wheat, "ripe"',
    ]
    lines = client.get(f"{API}/search/export?q=wheat&sort=place&format=jsonl").text.splitlines()
    assert [json.loads(line)["link"] for line in lines] == [row["link"] for row in rows]
    assert rows[0]["link"].startswith("http://localhost/documents/")


LIST = "köprü\r\nzebra\r\n"


@pytest.mark.parametrize(
    "body",
    [
        lambda: {"json": {"queries": LIST.split()}},
        lambda: {"data": LIST.encode("utf-16")},
        lambda: {"data": {"file": (io.BytesIO(f"query\r\n{LIST}".encode("cp1252")), "list.csv")}},
    ],
)
def test_a_batch_gives_the_hits_of_each_query(samples, body):
    results = samples.post(f"{API}/search/batch?limit=1", **body()).json["results"]
    assert [(each["query"], len(each["hits"])) for each in results] == [("köprü", 1), ("zebra", 0)]


def test_a_batch_keeps_a_line_for_no_hit_and_for_a_refusal(client, library):
    answer = client.post(f"{API}/search/batch?format=csv", json={"queries": ["zebra", "x" * 2001]})
    rows = list(csv.reader(io.StringIO(answer.text)))[1:]
    assert [(row[1], "limit" in row[-1]) for row in rows] == [("0", False), ("0", True)]
    library.settings = replace(library.settings, max_batch_queries=1)
    assert client.post(f"{API}/search/batch", json={"queries": ["a", "b"]}).status_code == 400
