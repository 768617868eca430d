from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.files import pagehound, serving, until

PASSWORD = "heron-on-the-weir"


def test_log_in_search_lose_the_session_and_log_out(browser, sample_data):
    token = pagehound("token", "create", "scanner", data=sample_data).stdout.strip()
    with (
        serving("--no-worker", data=sample_data, password=PASSWORD) as server,
        browser.new_context(base_url=server.url) as context,
    ):
        page = context.new_page()

        def log_in(password):
            page.get_by_label("Password").fill(password)
            page.get_by_role("button", name="Log in").click()

        page.goto("/?q=sluice")
        log_in("a-near-miss")
        expect(page.get_by_role("alert")).to_contain_text("not the password")
        assert Axe().run(page).violations_count == 0
        log_in(PASSWORD)
        expect(page.locator("mark").first).to_contain_text("luice")
        page.goto("/?q=marsh&kind=figure")
        until(lambda: page.locator(".picture img").first.evaluate("image => image.naturalWidth"))
        session = context.cookies()[0]["value"]
        context.clear_cookies()
        page.get_by_role("searchbox").fill("quay")
        log_in(PASSWORD)
        page.get_by_role("button", name="Log out").click()
        expect(page.get_by_label("Password")).to_be_visible()
        headers = {"Authorization": f"Bearer {token}"}
        assert [context.request.get("/api/v1/status", headers=h).status for h in ({}, headers)] == [
            401,
            200,
        ]
    log = sample_data.with_name("data.log").read_text()
    assert "wrong password from 127.0.0.1" in log
    kept = log.encode() + b"".join(each.read_bytes() for each in sample_data.glob("catalog.*"))
    assert not any(each.encode() in kept for each in (PASSWORD, "a-near-miss", token, session))
