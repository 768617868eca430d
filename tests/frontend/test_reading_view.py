"""Sheets and mail in a browser."""

import pytest
from playwright.sync_api import expect

from tests.files import get_json, pagehound, serving
from tests.frontend.conftest import PHONE, faults_of


@pytest.fixture(scope="module")
def site(sample_data, tmp_path_factory):
    rows = (f"Berth {n},{'Curlew' if n in (200, 700) else 'Teal'},{n}\n" for n in range(2, 800))
    sheet = tmp_path_factory.mktemp("sheet") / "berths.csv"
    sheet.write_text("Place,Boat,Fee\n" + "".join(rows))
    assert pagehound("index", sheet, data=sample_data).returncode == 0
    with serving("--no-worker", data=sample_data) as server:
        yield server.url


def first_url(site, query):
    return get_json(f"{site}/api/v1/search?q={query}&sort=place")["hits"][0]["url"]


def test_a_sheet_opens_at_the_row_and_steps_to_one_on_another_page(page, site):
    page.goto(first_url(site, "curlew"))
    address = page.locator("tr.current .address")
    for wanted, button in (("B200", "#next"), ("B700", "#previous"), ("B200", None)):
        expect(address).to_have_text(wanted)
        expect(address).to_be_in_viewport()
        if button:
            page.click(button)
    expect(page.locator("tr.current mark")).to_have_text("Curlew")


def test_without_scripts_the_row_is_scrolled_to_as_well(new_page, site):
    page = new_page(java_script_enabled=False)
    page.goto(first_url(site, "curlew"))
    expect(page.locator("tr.current")).to_be_in_viewport()
    page.click("#next")
    expect(page.locator("tr.current .address")).to_have_text("B700")
    expect(page.locator("tr.current")).to_be_in_viewport()


def test_a_mail_and_its_attachment_link_to_each_other(new_page):
    page = new_page(viewport=PHONE)
    page.goto("/?q=spring+tides+from:chandlery&match=all")
    expect(page.locator(".hit .place")).to_contain_text("Quoted mail")
    page.click("a[data-hit]")
    expect(page.locator(".mail")).to_contain_text("office@harbour.example")
    expect(page.locator("blockquote .current")).to_contain_text("spring tides")
    assert faults_of(page) == []
    page.get_by_role("link", name="delivery-note.png").click()
    expect(page.locator("h1")).to_have_text("delivery-note.png")
    page.get_by_role("link", name="in pontoon-hinges.eml").click()
    expect(page.locator("h1")).to_have_text("pontoon-hinges.eml")
