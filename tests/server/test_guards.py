import io
import re
from urllib.parse import quote

import pytest

from tests.documents import put
from tests.server.conftest import client_of


def every_route(client):
    for rule in client.application.url_map.iter_rules():
        path = re.sub("<[^>]+>", "1", rule.rule.replace("<id:document_id>", "0" * 64))
        yield from ((method, path) for method in rule.methods - {"HEAD", "OPTIONS"})


@pytest.mark.parametrize(
    "stranger",
    [
        {"headers": {"Host": "example.test"}},
        {"headers": {"Host": "127.0.0.1.example.test:8000"}},
        {"headers": {"X-Forwarded-For": "192.0.2.1"}},
        {"headers": {"Forwarded": "for=192.0.2.1"}},
        {"environ_base": {"REMOTE_ADDR": "192.0.2.1"}},
    ],
)
def test_no_route_answers_a_stranger(client, stranger):
    for method, path in every_route(client):
        answer = client.open(path, method=method, **stranger)
        assert (answer.status_code, "set PAGEHOUND_PASSWORD" in answer.text) == (403, True), path


@pytest.mark.parametrize("host", ["localhost", "localhost:8000", "127.0.0.1:8000", "[::1]:8000"])
def test_this_machine_is_answered(client, host):
    assert client.get("/", headers={"Host": host}).status_code == 200


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://example.test"},
        {"Origin": "http://localhost:9999"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_no_other_site_can_write(client, headers):
    for method, path in every_route(client):
        refused = client.open(path, method=method, headers=headers).status_code == 403
        assert refused == (method != "GET"), path


def test_our_own_page_can_write(client, library):
    own = {"Origin": "http://localhost", "Sec-Fetch-Site": "same-origin"}
    assert (
        client.post(f"/library/{put(library, 'a.pdf', 'x')}/remove", headers=own).status_code == 303
    )
    assert list(library.all_records()) == []


def test_every_answer_has_a_strict_policy(client):
    for method, path in every_route(client):
        policy = client.open(path, method=method).headers["Content-Security-Policy"]
        assert policy.startswith("default-src 'none'")
        assert "unsafe" not in policy


def test_no_route_reads_or_writes_a_path_that_the_client_chooses(client, library, tmp_path):
    secret = tmp_path / "private.txt"
    secret.write_text("Not for the library.")
    climbing = "../" * 20 + str(secret).lstrip("/")
    for rule in client.application.url_map.iter_rules():
        for chosen in (climbing, quote(climbing, safe=""), str(secret)):
            for method in rule.methods - {"HEAD", "OPTIONS"}:
                named = dict.fromkeys(("path", "file", "folder", "name", "lang"), chosen)
                path = re.sub("<[^>]+>", chosen, rule.rule)
                answer = client.open(path, method=method, query_string=named, data=named)
                assert b"Not for the library" not in answer.data, path
    assert list(library.all_records()) == []
    form = {"file": (io.BytesIO(b"Other words."), climbing), "folder": str(tmp_path)}
    assert client.post("/api/v1/documents", data=form).json["paths"] == []
    assert secret.read_text() == "Not for the library."


def test_health_fails_with_the_catalog_and_keeps_the_reason_to_itself(open_library):
    library = open_library()
    with client_of(library) as client:
        assert client.get("/healthz").status_code == 200
        library.close()
        (library.settings.data / "catalog.sqlite").write_bytes(b"damaged" * 1000)
        answer = client.get("/healthz")
    assert (answer.status_code, answer.json) == (503, {"status": "unavailable"})
