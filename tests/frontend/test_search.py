import re
from pathlib import Path

from playwright.sync_api import expect

from tests.frontend.conftest import PHONE


def test_results_come_as_you_type_and_back_undoes_the_typing(page):
    page.goto("/")
    page.evaluate("window.neverReloaded = true")
    page.keyboard.type("redsh", delay=150)
    expect(page.locator("mark")).to_have_text(["Redshank"])
    page.keyboard.type("ank nest")
    expect(page.locator("mark")).to_have_text(["Redshank", "nest"])
    expect(page).to_have_url("/?q=redshank+nest")
    page.go_back()
    expect(page.get_by_text("Try on the samples")).to_be_visible()
    expect(page.locator("#q")).to_have_value("")
    assert page.evaluate("window.neverReloaded")


def test_a_slow_answer_never_replaces_a_later_one(page):
    held = []
    page.route(re.compile("q=marsh$"), lambda route: held.append(route))
    page.goto("/?q=glasswort")
    with page.expect_request(re.compile("q=marsh$")):
        page.fill("#q", "marsh")
    expect(page.locator("mark")).to_have_text(["Glasswort"])  # no blank while it waits
    with page.expect_event("requestfailed"):
        page.fill("#q", "redshank")
    expect(page.locator("mark")).to_have_text(["Redshank"])


def test_tabs_and_facets_narrow_and_a_chip_undoes(page):
    page.goto("/?q=salt+marsh+flood&match=all")
    expect(page.locator(".tabs a")).to_have_text(
        ["All 5", "Sentences 2", "Tables 2", "Figures 1", "Documents 2"]
    )
    page.get_by_role("link", name="PNG 1", exact=True).click()
    expect(page.locator(".document h2")).to_have_count(1)
    page.fill("#q", "flood")
    expect(page).to_have_url("/?q=flood&match=all&type=png")
    page.get_by_role("link", name="Remove the filter Type PNG").click()
    expect(page.locator(".document h2")).to_have_count(2)
    page.get_by_role("link", name="Figures").click()
    expect(page.locator(".gallery img")).not_to_have_js_property("naturalWidth", 0)


def test_on_a_phone_the_facets_are_in_a_dialog(new_page):
    page = new_page(viewport=PHONE)
    page.goto("/?q=flood")
    expect(page.locator("#facets")).to_be_hidden()
    page.get_by_role("button", name="Filter").click()
    page.get_by_role("link", name="PNG 1", exact=True).click()
    expect(page.locator(".chips")).to_contain_text("PNG")


def test_the_keyboard_reaches_a_hit_and_comes_back(page):
    page.goto("/?q=sluice&kind=sentence")
    page.keyboard.press("/")
    expect(page.locator("#q")).to_be_focused()
    for key in ("ArrowDown", "ArrowDown", "ArrowUp"):
        page.keyboard.press(key)
    expect(page.locator("a[data-hit]").first).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.locator("#main.page-views")).to_be_focused()
    page.keyboard.press("Escape")
    expect(page).to_have_url("/?q=sluice&kind=sentence")


def test_copy_with_citation_export_and_help(new_page, site):
    page = new_page(permissions=["clipboard-read", "clipboard-write"])
    page.goto("/?q=redshank")
    page.get_by_role("button", name="Copy with citation").click()
    expect(page.locator("#toast")).to_contain_text("Copied")
    assert page.evaluate("navigator.clipboard.readText()").startswith(
        "“Redshank now nest along the whole of the upper edge.” — Tides and Floods in the Wendle "
        f"Estuary (estuary-report.pdf), p. 1. {site}/documents/"
    )
    page.get_by_text("Export").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="1 hit as CSV").click()
    assert "Redshank now nest" in Path(download.value.path()).read_text()
    page.get_by_role("button", name="How to search").click()
    expect(page.get_by_text("column:price")).to_be_visible()
    page.keyboard.press("Escape")
    expect(page.get_by_text("column:price")).to_be_hidden()


def test_copying_works_over_plain_http_which_has_no_clipboard_object(page):
    page.add_init_script("delete Navigator.prototype.clipboard")
    page.goto("/?q=redshank")
    page.get_by_role("button", name="Copy with citation").click()
    expect(page.locator("#toast")).to_contain_text("Copied")
    page.keyboard.press("/")
    page.keyboard.press("ControlOrMeta+V")
    expect(page.locator("#q")).to_have_value(re.compile("^“Redshank now nest"))


def test_a_proxys_error_page_is_reported_and_leaves_the_hits(page):
    page.route(re.compile("q=marsh$"), lambda route: route.fulfill(status=502, body="Bad gateway"))
    page.goto("/?q=glasswort")
    page.fill("#q", "marsh")
    expect(page.locator("#toast")).to_contain_text("does not answer")
    expect(page.locator("mark")).to_have_text(["Glasswort"])


def test_searching_and_reading_work_without_scripts(new_page):
    page = new_page(java_script_enabled=False)
    page.goto("/")
    page.fill("#q", "sluice")
    page.keyboard.press("Enter")
    page.get_by_role("link", name="The old sluice at the mill").click()
    expect(page.locator("#position")).to_have_text("1 of 2")
    page.get_by_role("link", name="Next hit").click()
    expect(page.locator(".hit.row.current .mark")).to_have_count(1)
    page.get_by_role("link", name="Previous page").click()
    expect(page.get_by_alt_text("Page 1")).to_be_visible()


def test_the_theme_is_remembered(page):
    page.goto("/")
    page.get_by_role("button", name="Switch between light and dark").click()
    page.reload()
    expect(page.locator("html")).to_have_css("color-scheme", "dark")


def test_the_api_reference_needs_nothing_from_elsewhere(page, site):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.goto("/api/v1/docs")
    expect(page.get_by_text("Every hit, as CSV or JSON Lines")).to_be_visible()
    assert all(url.startswith((site, "data:")) for url in asked)


def test_a_question_shows_what_a_hit_lacks_and_a_click_requires_it(page):
    page.goto("/?q=when+is+the+sluice+gate+inspection+for+sensors")
    first = page.locator(".hit", has_text="sluice").first
    expect(first.locator(".lacking a")).to_have_text(["sensors"])
    first.locator(".passage").click()
    expect(page.locator(".hit.current .mark").first).to_be_visible()
    page.go_back()
    first.get_by_role("link", name="Require sensors").click()
    expect(page.locator("#q")).to_have_value("when is the sluice gate inspection for +sensors")
    expect(page.locator(".hit .found", has_text="sluice")).to_have_count(0)
    expect(page.locator(".hit mark", has_text="sensor").first).to_be_visible()
    page.get_by_role("switch", name="All words").click()
    expect(page.locator(".nothing")).to_contain_text("show the best matches")


def test_more_like_this_is_a_search_of_its_own(page):
    page.goto("/?q=salt+marsh+flood")
    page.locator(".hit.sentence").first.get_by_role("link", name="More like this").click()
    expect(page.locator(".chips")).to_contain_text("a passage of estuary-report.pdf")
    expect(page.locator(".hit").first).to_be_visible()
