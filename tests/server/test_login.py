"""With a password."""

import io
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace

import pytest

from server.auth.admission import COOKIE
from store.access import login_rate_limit, passwords
from store.access.tokens import Tokens
from tests.documents import put
from tests.server.conftest import client_of
from tests.server.test_guards import every_route

PASSWORD = "çorba and pepper"
OPEN = {("GET", "/login"), ("POST", "/login"), ("GET", "/healthz"), ("GET", "/static/1")}
OPEN |= {("GET", "/login/oidc"), ("GET", "/login/oidc/callback"), ("GET", "/saved/1/feed")}
STATUS = "/api/v1/status"


@pytest.fixture
def library(library):
    library.settings = replace(library.settings, password=PASSWORD)
    return library


def log_in(client, password=PASSWORD, address="192.0.2.1", query=None, **more):
    return client.post(
        "/login",
        data={"password": password},
        query_string=query,
        environ_base={"REMOTE_ADDR": address},
        **more,
    )


def bearer(secret):
    return {"Authorization": f"Bearer {secret}"}


def is_turned_away(answer):
    return answer.status_code == 401 or (answer.location or "").startswith("/login")


def test_every_route_is_closed_until_one_logs_in(client):
    closed = set(every_route(client)) - OPEN - {("POST", "/logout")}
    assert any("image" in path for _, path in closed)
    for headers in ({}, bearer("wrong"), bearer(""), {"Authorization": "Basic YTpi"}):
        for method, path in closed:
            for each in (method, "HEAD", "OPTIONS"):
                assert is_turned_away(client.open(path, method=each, headers=headers)), path
    log_in(client)
    for method, path in closed:
        assert not is_turned_away(client.open(path, method=method)), path


def test_what_is_open_shows_nothing_of_the_library(client):
    assert client.get("/healthz").json == {"status": "ok"}
    assert client.get("/static/css/login.css").status_code == 200
    assert 'type="password"' in client.get("/login").text
    assert client.get(STATUS).headers["WWW-Authenticate"].startswith("Bearer")


def test_the_cookie_is_safe_and_ends_with_the_logout(client):
    assert log_in(client, "wrong").status_code == 401
    assert client.get_cookie(COOKIE) is None
    log_in(client, "c\u0327orba and pepper")
    cookie = client.get_cookie(COOKIE)
    assert (cookie.http_only, cookie.same_site, cookie.secure) == (True, "Lax", False)
    assert client.get(STATUS).cache_control.private
    client.post("/logout")
    client.set_cookie(COOKIE, cookie.value)
    assert client.get(STATUS).status_code == 401


def test_behind_a_proxy_with_tls(client, library):
    put(library, "a.pdf", "Wheat.")
    proxy = {"X-Forwarded-Proto": "https", "X-Forwarded-Host": "docs.example.test"}
    proxy |= {"X-Forwarded-For": "192.0.2.9", "Origin": "https://docs.example.test"}
    assert log_in(client, headers=proxy).status_code == 303
    assert client.get_cookie(COOKIE).secure
    exported = client.get("/api/v1/search/export?q=wheat", headers=proxy)
    assert "https://docs.example.test/documents/" in exported.text


def test_a_session_outlives_a_restart_but_not_a_new_password_or_its_time(
    client, library, monkeypatch
):
    log_in(client)

    def status_with(password):
        library.settings = replace(library.settings, password=password)
        with client_of(library) as restarted:
            restarted.set_cookie(COOKIE, client.get_cookie(COOKIE).value)
            return restarted.get(STATUS).status_code

    assert [status_with("another"), status_with(PASSWORD)] == [401, 200]
    monkeypatch.setattr(passwords, "SESSION_SECONDS", -1)
    monkeypatch.setattr(passwords, "MOST_SESSIONS", 1)
    log_in(client)
    assert status_with(PASSWORD) == 401


def test_the_login_leads_back_to_our_own_pages_only(client):
    asked = client.get("/?q=a%20b%26c").location
    assert client.post(asked, data={"password": PASSWORD}).location == "/?q=a%20b%26c"
    for page in ("//example.test", "/\\example.test", "https://example.test", "/\t/example.test"):
        assert log_in(client, query={"next": page}).location == "/"


def test_guessing_is_limited_across_processes_whatever_a_header_claims(client, library):
    def guess(number):
        forged = {"X-Forwarded-For": f"192.0.2.{number + 2}"}
        return log_in(others[number], "wrong", headers=forged).status_code

    with ExitStack() as apps, ThreadPoolExecutor(4) as threads:
        # Not in the threads: Python 3.11 cannot compile two apps' routes at once.
        others = [apps.enter_context(client_of(library)) for _ in range(8)]
        assert sorted(threads.map(guess, range(8))) == [401] * 5 + [429] * 3
    refused = log_in(client)
    assert (refused.status_code, "5 minutes" in refused.text) == (429, True)
    assert 0 < int(refused.headers["Retry-After"]) <= 301
    assert log_in(client, address="192.0.2.200").status_code == 303


def test_many_addresses_share_a_limit_that_passes(client, monkeypatch):
    monkeypatch.setattr(login_rate_limit, "ATTEMPTS_FROM_ALL", 3)
    answers = [log_in(client, "wrong", f"192.0.2.{number}").status_code for number in range(4)]
    assert answers == [401, 401, 401, 429]
    later = time.time() + login_rate_limit.ATTEMPT_SECONDS + 1
    monkeypatch.setattr(time, "time", lambda: later)
    assert log_in(client).status_code == 303


def test_a_stranger_cannot_send_a_large_form(client):
    form = {"password": "x", "file": (io.BytesIO(b"x" * 100_000), "a.pdf")}
    assert client.post("/login", data=form).status_code == 413


def test_a_token_has_its_rights_until_it_is_revoked(client, library):
    tokens = Tokens(library.catalog)
    reader, writer = tokens.create("reader", False), tokens.create("writer", True)
    for method, path in set(every_route(client)) - OPEN:
        if path.startswith(("/account", "/audit")):
            assert client.open(path, method=method, headers=bearer(writer)).status_code == 403
            continue
        writes = method != "GET" and not path.endswith("/search/batch")
        statuses = [
            client.open(path, method=method, headers=bearer(each)).status_code
            for each in (reader, writer)
        ]
        assert (statuses[0] == 403) == writes, path
        assert statuses[0] != 401 and statuses[1] not in (401, 403), path
    assert reader[10:] not in library.catalog.note("tokens")
    tokens.revoke("reader")
    assert client.get(STATUS, headers=bearer(reader)).status_code == 401
    assert client.get(STATUS, headers=bearer(writer)).status_code == 200


def test_another_site_cannot_use_a_session(client):
    log_in(client)
    for method, path in every_route(client):
        answer = client.open(path, method=method, headers={"Origin": "http://example.test"})
        assert (answer.status_code == 403) == (method != "GET"), path
