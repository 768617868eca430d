"""Accounts in a browser, with a real OpenID provider."""

import json
import os
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.files import SAMPLES, pagehound, serving
from tests.frontend.conftest import PHONE, faults_of

PACKAGES = Path(sys.prefix, "node", "node_modules")


@pytest.fixture(scope="module")
def provider_port():
    with socket.create_server(("127.0.0.1", 0)) as free:
        return free.getsockname()[1]


@pytest.fixture(scope="module")
def site(sample_data, provider_port):
    pagehound("user", "add", "boss", "--admin", "--password-stdin", data=sample_data, stdin="oak\n")
    pagehound("grant", "@harbour", SAMPLES, data=sample_data)
    with serving(
        data=sample_data,
        oidc_issuer=f"http://localhost:{provider_port}",  # another site than 127.0.0.1
        oidc_client_secret="shared secret",
        oidc_admin_group="wardens",
    ) as server:
        yield server.url


@pytest.fixture
def provider(site, provider_port):
    if not PACKAGES.is_dir():
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up("The OpenID provider is not installed. scripts/test installs it where npm is.")
    script = Path(__file__).with_name("provider.mjs")
    command = ["node", script, PACKAGES, str(provider_port), f"{site}/login/oidc/callback"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        assert "ready\n" in iter(process.stdout.readline, "")
        yield
        process.terminate()


def log_in(page, name, password):
    page.goto("/")
    page.get_by_label("Name").fill(name)
    page.get_by_label("Password").fill(password)
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="Log in")).to_have_count(0)
    return page


def sign_on(page, **claims):
    page.goto("/?q=glasswort")
    page.get_by_role("link", name="Use single sign-on").click()
    page.locator("[name=claims]").fill(json.dumps(claims))
    page.get_by_role("button", name="Go on").click()
    page.wait_for_url("/?q=glasswort")
    return page


def total(page):
    return page.request.get("/api/v1/search?q=glasswort").json()["total"]


def test_an_administrator_adds_a_user_and_grants_a_folder(new_page):
    boss = log_in(new_page(viewport=PHONE), "Boss", "oak")
    boss.goto("/accounts")
    boss.get_by_label("Name", exact=True).fill("clerk")
    boss.get_by_label("Password", exact=True).fill("elm")
    boss.keyboard.press("Enter")
    expect(boss.get_by_role("heading", name="clerk")).to_be_visible()
    clerk = log_in(new_page(viewport=PHONE), "clerk", "elm")
    assert total(clerk) == 0
    boss.get_by_label("Account or @group").fill("clerk")
    boss.get_by_label("Folder", exact=True).fill(str(SAMPLES))
    boss.keyboard.press("Enter")
    revoke = boss.get_by_role("button", name=f"Revoke {SAMPLES} from clerk")
    expect(revoke).to_be_visible()
    assert total(clerk) == total(boss) > 0
    clerk.goto("/account")
    assert (faults_of(boss), faults_of(clerk)) == ([], [])
    revoke.click()
    expect(revoke).to_have_count(0)
    assert total(clerk) == 0
    boss.goto("/audit")
    expect(boss.get_by_text("Revoked the grant of clerk")).to_be_visible()
    assert faults_of(boss) == []


def test_a_provider_that_is_down_is_named(new_page):
    page = new_page()
    page.goto("/login/oidc")
    expect(page.get_by_role("alert")).to_contain_text("does not answer")


def test_the_providers_groups_give_rights_and_a_name_gives_none(new_page, provider):
    assert total(sign_on(new_page(), sub="1", preferred_username="pilot", groups=["Harbour"])) > 0
    assert total(sign_on(new_page(), sub="1", preferred_username="pilot", groups=[])) == 0
    namesake = sign_on(new_page(), sub="2", preferred_username="boss")
    assert (total(namesake), namesake.request.get("/accounts").status) == (0, 403)
    warden = sign_on(new_page(), sub="3", email="warden@example.test", groups=["wardens"])
    warden.goto("/accounts")
    names = ["boss", "boss-2", "pilot", "warden@example.test"]
    assert set(names) <= set(warden.get_by_role("heading", level=3).all_inner_texts())


def test_a_refusal_or_an_answer_meant_for_another_browser_logs_nobody_in(new_page, provider):
    page, other, answers = new_page(), new_page(), []
    page.goto("/login/oidc")
    page.get_by_role("button", name="Refuse").click()
    expect(page.get_by_role("alert")).to_contain_text("did not confirm")
    page.on("request", lambda sent: "callback?code" in sent.url and answers.append(sent.url))
    sign_on(page, sub="4")
    assert other.goto(answers[0]).status == 401
    assert other.request.get("/api/v1/status").status == 401
