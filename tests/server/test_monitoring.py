"""What an operator sees: `/metrics`, `/status`, and the log as JSON."""

import io
import json
import signal
from urllib.request import urlopen

import psutil
from prometheus_client.parser import text_string_to_metric_families

from server import uploads
from store.access.tokens import Tokens
from store.index import erasure
from tests.documents import id_of, put
from tests.files import ROOT, get_json, pagehound, serving, until, write_pdf
from tests.server.conftest import client_of
from tests.server.test_outages import down  # noqa: F401 (a fixture)


def samples_in(text):
    return {
        " ".join([sample.name.removeprefix("pagehound_"), *sample.labels.values()]): sample.value
        for family in text_string_to_metric_families(text)
        for sample in family.samples
    }


def test_a_server_counts_its_workers_pages_and_logs_only_json(tmp_path):
    write_pdf(tmp_path / "in" / "a.pdf", "Wheat.", "More wheat.", "Rye.")
    (tmp_path / "in" / "cut.pdf").write_bytes(b"%PDF-1.7\n%%EOF")
    with serving(tmp_path / "in", data=tmp_path / "data", log_format="JSON") as server:

        def scrape():
            with urlopen(f"{server.url}/metrics") as answer:
                return samples_in(answer.read().decode())

        until(lambda: (now := scrape())["pages_read_total"] and now["files_failed_total"])
        get_json(f"{server.url}/api/v1/search?q=wheat")
        assert scrape()["search_seconds_count"] == 1
        (web,) = (x for each in psutil.Process(server.pid).children() for x in each.children())
        web.send_signal(signal.SIGKILL)  # so that gunicorn has something to say, too
        found = scrape()
    expected = {"pages_read_total": 3, "files_read_total": 1, "files_failed_total": 1}
    expected |= {"documents indexed": 1, "documents failed": 1, "documents queued": 0, "pages": 3}
    expected |= {"search_seconds_bucket +Inf": 1, "up catalog": 1, "up index": 1}
    assert {name: found[name] for name in expected} == expected
    lines = list(map(json.loads, (tmp_path / "data.log").read_text().splitlines()))
    assert {"pagehound", "gunicorn.error"} < {line["logger"] for line in lines}
    assert [x["pages"] for x in lines if x["message"].startswith("read a.pdf")] == [3]


def test_the_error_that_ends_a_worker_is_json_too(tmp_path):
    (tmp_path / "file").touch()
    done = pagehound("worker", data=tmp_path / "file", log_format="json")
    line = json.loads(done.stderr)
    assert (done.returncode, line["level"]) == (1, "error") and "data folder" in line["message"]


def test_every_process_gives_the_whole_librarys_figures(library, open_library):
    put(library, "a.pdf", "Wheat.")
    put(library, "b.pdf", "Rye.", flush=False)
    with client_of(library) as one, client_of(open_library(like=library.settings)) as other:
        for client in (one, other):
            client.get("/api/v1/search?q=wheat")
            client.get("/?q=wheat")
            found = samples_in(client.get("/metrics").text)
        assert (found["search_seconds_count"], found["outbox_documents"]) == (4, 1)
        assert one.get("/api/v1/status").json["outbox"] == 1
    manual = (ROOT / "docs" / "running.md").read_text()
    names = {name.split()[0].removesuffix("_bucket") for name in found}
    assert {name for name in names if f"`pagehound_{name}" not in manual} == {
        "search_seconds_count",
        "search_seconds_sum",
    }


def test_an_outage_shows_in_the_metrics(open_library, down):  # noqa: F811
    with client_of(open_library(**down("elasticsearch_url"))) as client:
        client.get("/api/v1/search?q=wheat")
        found = samples_in(client.get("/metrics").text)
    assert (found["up catalog"], found["up index"], found["requests_failed_total 503"]) == (1, 0, 1)


def test_with_a_password_the_metrics_need_a_token(open_library):
    library = open_library(password="a long phrase")
    token = {"Authorization": f"Bearer {Tokens(library.catalog).create('prometheus', False)}"}
    with client_of(library) as client:
        assert client.get("/metrics").status_code == 401
        assert client.get("/metrics", headers=token).status_code == 200


def test_the_status_shows_an_erasure_until_it_is_done(open_library, monkeypatch):
    monkeypatch.setattr(erasure, "FEW_ENTRIES", -1)  # as in a large index
    library = open_library()
    put(library, "a.pdf", "Wheat.", flush=False)
    put(library, "b.pdf", "Rye.")
    with client_of(library) as client:
        client.delete(f"/api/v1/documents/{id_of('a.pdf')}")
        assert client.get("/api/v1/status").json["erasure"]["waited_seconds"] >= 0
        library.flush_all()
        assert client.get("/api/v1/status").json["erasure"] is None


def test_a_large_upload_waits_in_the_data_folder(open_library, monkeypatch, tmp_path):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "no such folder"))
    library, data = open_library(), b"Wheat. " * uploads.IN_MEMORY_BYTES
    with client_of(library) as client:
        form = (
            b"--x\r\nContent-Disposition: form-data; name=file; filename=a.txt\r\n\r\n%s\r\n--x--"
        )
        answer = client.post(
            "/api/v1/documents",
            input_stream=io.BytesIO(form % data),
            content_type="multipart/form-data; boundary=x",
        )
    assert (answer.status_code, answer.json["size"]) == (202, len(data))
    assert list(library.settings.data.glob("incoming/*")) == []
