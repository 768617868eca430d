"""Logging in to an account, its tokens and feeds, and the audit log."""

import csv
import io
import time
from dataclasses import replace
from ipaddress import ip_network

import pytest
from argon2 import PasswordHasher

from jobs.ingest.tagging import tag_new_documents
from store.access import account_logins
from store.access.accounts import Accounts
from store.access.administration import Administration
from store.access.audit import Action, AuditLog
from store.access.login_rate_limit import ATTEMPTS_AT_AN_ACCOUNT, ATTEMPTS_FROM_ONE
from store.access.tokens import Tokens
from tests.accounts import add_user, logged_in
from tests.documents import put
from tests.server.test_login import STATUS, bearer


@pytest.fixture
def manage(library, monkeypatch):
    monkeypatch.setattr(account_logins, "_hasher", PasswordHasher(1, 8, 1))  # a quick one
    made = Administration(library.catalog, lambda _: None)
    made.add("clerk", "çorba", is_admin=False)
    made.grant("clerk", "/nowhere/open", can_write=False)
    put(library, "a.pdf", "Wheat is ripe.", folder="open", flush=False)
    put(library, "b.pdf", "Wheat is hidden.", folder="shut")
    return made


def log_in(client, name="clerk", password="çorba", address="192.0.2.1", **more):
    form = {"username": name, "password": password}
    return client.post("/login", data=form, environ_base={"REMOTE_ADDR": address}, **more)


def total(client, **more):
    answer = client.get("/api/v1/search?q=wheat", **more)
    return answer.json.get("total", answer.status_code)


def test_only_an_argon2_hash_is_kept(library, manage):
    assert manage.accounts.find("clerk").password_hash.startswith("$argon2id$")
    assert "orba" not in library.catalog.note("accounts")


def test_a_wrong_name_and_a_wrong_password_answer_alike(client, manage):
    answers = [log_in(client, *each) for each in (("clerk", "x"), ("cleek", "çorba"), ("", ""))]
    assert {each.status_code for each in answers} == {401}
    assert answers[0].text == answers[1].text.replace("cleek", "clerk")
    assert total(client) == 401
    assert log_in(client, " Clerk", "c\u0327orba").status_code == 303
    assert total(client) == 1


@pytest.mark.parametrize(
    "end",
    [
        lambda manage: manage.set_password("clerk", "another"),
        lambda manage: [manage.set_disabled("clerk", each) for each in (True, False)],
        lambda manage: (manage.remove("clerk"), manage.add("clerk", "çorba", is_admin=True)),
    ],
)
def test_these_end_a_session(client, manage, end):
    log_in(client)
    end(manage)
    assert total(client) == 401


def test_guesses_at_an_account_are_slowed_from_any_address(client, manage):
    for number in range(ATTEMPTS_AT_AN_ACCOUNT):
        assert log_in(client, password="x", address=f"192.0.2.{number}").status_code == 401
    assert log_in(client, address="192.0.2.99").status_code == 429
    manage.add("other", "pepper", is_admin=False)
    assert log_in(client, "other", "pepper", "192.0.2.99").status_code == 303


@pytest.mark.parametrize(("trusted", "status"), [("192.0.2.0/28", 303), ("198.51.100.1", 429)])
def test_only_a_trusted_proxy_names_the_client(client, library, manage, trusted, status):
    library.settings = replace(library.settings, trusted_proxies=(ip_network(trusted),))
    for number in range(ATTEMPTS_FROM_ONE):
        log_in(client, f"x{number}", headers={"X-Forwarded-For": f"10.0.0.{number}, 203.0.113.1"})
    assert log_in(client, headers={"X-Forwarded-For": "203.0.113.1"}).status_code == 429
    assert log_in(client, headers={"X-Forwarded-For": "203.0.113.2"}).status_code == status


def test_the_password_and_older_tokens_keep_full_access(client, library, manage):
    assert total(client, headers=bearer(Tokens(library.catalog).create("old", False))) == 2
    library.settings = replace(library.settings, password="shared")
    log_in(client, "", "shared")
    assert total(client) == 2


def test_a_users_token_has_at_most_their_rights(client, library, manage):
    account = manage.accounts.find("clerk")
    token = bearer(Tokens(library.catalog).create("own", True, account.id))
    [hit] = client.get("/api/v1/search?q=wheat", headers=token).json["hits"]
    address = f"/api/v1/documents/{hit['document']['id']}"
    assert client.delete(address, headers=token).status_code == 403
    assert client.post("/account/shares", headers=token).status_code == 403
    manage.set_disabled("clerk", True)
    assert total(client, headers=token) == 401
    manage.add("boss", "oak", is_admin=True)
    manage.remove("clerk")
    assert (total(client, headers=token), Tokens(library.catalog).all()) == (401, [])


def test_a_saved_search_sees_and_tags_only_what_its_owner_may(client, library, manage):
    manage.grant("clerk", "/nowhere/own", can_write=True)
    clerk = logged_in(client, library, "clerk")
    feed = clerk.post("/api/v1/saved?q=oats", json={"name": "Oats", "tag": "new"}).json["feed"]
    ids = [put(library, f"{x}.pdf", "Oats.", folder=x) for x in ("own", "open", "shut")]
    tag_new_documents(library)
    assert [library.record(each).edits.tags for each in ids] == [("new",), (), ()]
    assert [each in client.get(feed).text for each in ids] == [True, True, False]
    assert client.get(feed.partition("&account")[0]).status_code == 404
    manage.set_disabled("clerk", True)
    assert client.get(feed).status_code == 404


def test_users_share_only_their_own_uploads_and_change_their_password(client, library, manage):
    clerk, other = (logged_in(client, library, x) for x in ("clerk", add_user(library, "other")))
    sent = clerk.post("/api/v1/documents", data={"file": (io.BytesIO(b"Mine."), "mine.txt")})
    address = f"/api/v1/documents/{sent.json['id']}"
    other.post("/account/shares", data={"name": "other", "folder": "../~clerk"})
    assert other.get(address).status_code == 404
    clerk.post("/account/shares", data={"name": "other"})
    assert (other.get(address).status_code, other.delete(address).status_code) == (200, 403)
    assert clerk.post("/account/password", data={"old": "x", "password": "y"}).status_code == 400
    clerk.post("/account/password", data={"old": "çorba", "password": "pepper"})
    assert (total(clerk), log_in(client, password="pepper").status_code) == (1, 303)


def test_an_administrator_cannot_shut_themselves_out(client, library):
    boss = logged_in(client, library, add_user(library, "boss", is_admin=True))
    for action in ("disable", "demote", "remove", "nonsense"):
        assert boss.post("/accounts", data={"action": action, "name": "boss"}).status_code == 400
    assert boss.get(STATUS).status_code == 200


def test_the_audit_log_says_who_did_what(client, library, manage):
    boss = logged_in(client, library, add_user(library, "boss", is_admin=True))
    address = f"/api/v1/documents/{put(library, '=c.pdf', 'Oats.')}"
    log_in(client, "my secret phrase")
    log_in(client)
    client.get("/api/v1/search/export?q=wheat")
    client.get("/?q=unlogged")
    boss.post("/accounts", data={"action": "grant", "name": "clerk", "folder": "uploads:tips"})
    boss.get(f"{address}/markdown")
    boss.patch(address, json={"note": "Private words."})
    boss.delete(address)
    exported = boss.get("/audit/csv").text
    rows = list(csv.DictReader(io.StringIO(exported.removeprefix("\ufeff"))))[::-1]
    assert [(each["who"], each["action"]) for each in rows[:7]] == [
        *(("unknown name", "failed login"), ("clerk", "login"), ("clerk", "export")),
        *(("boss", "rights"), ("boss", "download"), ("boss", "edit"), ("boss", "removal")),
    ]
    assert (rows[1]["address"], "=c.pdf" in rows[6]["what"]) == ("192.0.2.1", True)
    assert not any(each in exported for each in ("secret phrase", "Private words", "unlogged"))


def test_old_events_are_dropped(library, manage, monkeypatch):
    log, now = AuditLog(library), time.time_ns()
    log.add("clerk", Action.LOGIN, "old")
    monkeypatch.setattr(time, "time_ns", lambda: now + 366 * 86_400 * 10**9)
    assert list(log.events()) == []
    log.add("clerk", Action.LOGIN, "new")
    assert [each.what for each in library.catalog.events(None, 10)] == ["new"]


def test_someone_alone_notices_nothing(client, library):
    client.delete(f"/api/v1/documents/{put(library, 'a.pdf', 'Oats.')}")
    assert (list(AuditLog(library).events()), Accounts(library.catalog).exist()) == ([], False)
    assert {client.get(x).status_code for x in ("/login", "/accounts", "/account")} == {404}
    assert "ccount" not in client.get("/library").text


def test_administrators_keep_their_own_searches_which_tag_only_while_they_are(client, library):
    for name in ("one", "other"):
        boss = logged_in(client, library, add_user(library, name, is_admin=True))
        boss.post("/api/v1/saved?q=oats", json={"name": "Oats", "tag": name})
    Administration(library.catalog, lambda _: None).set_admin("one", False)
    added = put(library, "a.pdf", "Oats.")
    tag_new_documents(library)
    assert len(boss.get("/api/v1/saved").json["searches"]) == 2
    assert library.record(added).edits.tags == ("other",)
