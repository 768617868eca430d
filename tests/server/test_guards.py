import re

import pytest

from tests.documents import put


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
        assert client.open(path, method=method, **stranger).status_code == 403, path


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
