"""Working with what was found, in a browser: with a mouse, by keyboard alone, and on a phone."""

import re

import pytest
from playwright.sync_api import expect

from tests.files import SAMPLES, get_json, pagehound
from tests.frontend.conftest import DESKTOP, PHONE, faults_of
from tests.indexer.printing import saved, scanned

CLIPBOARD = ["clipboard-read", "clipboard-write"]


@pytest.fixture(scope="module")
def letter(site):
    return get_json(f"{site}/api/v1/documents?name=harbour-letter")["documents"][0]["url"]


def tab_to(page, target):
    for _ in range(80):
        page.keyboard.press("Tab")
        if target.evaluate("it => it === document.activeElement"):
            return
    pytest.fail(f"The keyboard does not reach {target}")


def press(page, target):
    tab_to(page, target)
    page.keyboard.press("Enter")


def type_in(page, target, text):
    tab_to(page, target)
    page.keyboard.press("ControlOrMeta+A")
    page.keyboard.type(text)


@pytest.mark.parametrize("viewport", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_words_are_selected_on_a_scan_and_cited_by_a_lasting_link(new_page, letter, site, viewport):
    page = new_page(permissions=CLIPBOARD, viewport=viewport)
    page.goto(letter)
    first, last = (
        page.locator(".word", has_text=x).first.bounding_box() for x in ("sluice", "morning")
    )
    page.mouse.move(first["x"] + 1, first["y"] + first["height"] / 2)
    page.mouse.down()
    page.mouse.move(last["x"] + last["width"] - 1, last["y"] + last["height"] / 2, steps=4)
    page.mouse.up()
    page.keyboard.press("ControlOrMeta+C")
    text = "sluice gate inspection will take place on Thursday 12 December, between the morning"
    assert page.evaluate("navigator.clipboard.readText()") == text
    page.locator("#cite").click()
    expect(page.locator("#toast")).to_have_text("Copied with its citation")
    said, _, link = page.evaluate("navigator.clipboard.readText()").rpartition(" ")
    assert said == f"“{text}” — Closure of the Inner Harbour (harbour-letter.png), p. 1."
    assert link.startswith(f"{site}{letter}?page=1&area=") and "hit=" not in link
    page.goto(link)
    lit = page.locator(".area").bounding_box()
    assert (
        lit["y"] < first["y"] + 2
        and last["y"] < lit["y"] + lit["height"] < last["y"] + 3 * last["height"]
    )


def test_a_page_is_cited_by_keyboard(new_page, letter):
    page = new_page(permissions=CLIPBOARD)
    page.goto(f"{letter}?panel=text")
    press(page, page.get_by_role("button", name="With citation"))
    expect(page.locator("#toast")).to_have_text("Copied with its citation")
    assert page.evaluate("navigator.clipboard.readText()").endswith(f"{letter}?page=1")


@pytest.mark.parametrize("viewport", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_a_fact_lights_its_place_and_is_corrected_by_keyboard(new_page, letter, viewport):
    page = new_page(viewport=viewport)
    page.goto(f"{letter}?panel=details")
    press(page, page.get_by_role("link", name="25 Nov 2024"))
    lit = page.locator(".area").bounding_box()
    month = page.locator(".word", has_text="November").bounding_box()
    assert (
        lit["x"] < month["x"] < lit["x"] + lit["width"]
        and abs(lit["y"] - month["y"]) < month["height"]
    )
    page.goto(f"{letter}?panel=details")
    press(page, page.get_by_text("Correct, tag or add a note"))
    assert faults_of(page) == []
    type_in(page, page.get_by_label("Date"), "31.02.2024")
    page.keyboard.press("Enter")
    expect(page.locator("#toast")).to_contain_text("Write it as 2024-03-31")
    page.keyboard.press("ControlOrMeta+A")
    page.keyboard.type("26.11.2024")
    type_in(page, page.get_by_role("textbox", name="Note"), "Ask the lock-keeper")
    press(page, page.get_by_role("button", name="Save"))
    expect(page.locator("#panel-details dd").first).to_have_text("26 Nov 2024 as you gave it")
    press(page, page.get_by_text("Correct, tag or add a note"))
    press(page, page.get_by_role("button", name="Use what was read"))
    expect(page.locator("#panel-details dd").first).to_have_text("25 Nov 2024 as printed")
    page.goto("/?q=lock-keeper")
    page.get_by_role("link", name="Ask the lock-keeper").click()
    expect(page.locator(".details .note")).to_be_visible()


@pytest.mark.parametrize("viewport", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_a_search_is_tagged_undone_and_saved_by_keyboard(new_page, viewport):
    page, menu = new_page(viewport=viewport), 'summary[title="Save or tag"]'
    page.goto("/?q=redshank&match=all")
    press(page, page.locator(menu))
    assert faults_of(page) == []
    type_in(page, page.get_by_label("Tag every document found"), "birds\n")
    expect(page.locator(".undo")).to_contain_text("Gave the tag birds to 1 document.")
    expect(page.locator(".document .tag")).to_have_text("birds")
    page.keyboard.press("Enter")
    expect(page.locator(".document .tag")).to_have_count(0)
    press(page, page.locator(menu))
    type_in(page, page.get_by_label("Save this search as"), "Waders\n")
    press(page, page.get_by_role("button", name="Open Waders"))
    expect(page).to_have_url(re.compile("q=redshank"))
    page.goto("/saved")
    press(page, page.get_by_role("button", name="Remove Waders"))
    expect(page.get_by_text("No search is saved")).to_be_visible()


def test_ticked_documents_are_tagged(page):
    page.goto("/library")
    for name in ("vodostaj.pdf", "moorings.xlsx"):
        page.get_by_label(f"Tick {name}").check()
    page.get_by_label("Tag for the ticked documents").press_sequentially("rivers\n")
    expect(page.locator(".record .tag.own")).to_have_count(2)
    page.get_by_role("button", name="Undo").click()
    expect(page.locator(".record .tag.own")).to_have_count(0)


def test_a_second_scan_folds_under_the_first_and_the_timeline_narrows(page, sample_data):
    scan = saved(
        scanned(SAMPLES / "kopru-duyurusu.pdf", skew=1),
        sample_data.with_name("again 2019-05-06.png"),
    )
    assert pagehound("index", scan, "--lang", "tur", data=sample_data).returncode == 0
    page.goto("/?q=korkuluklar&sort=date")
    expect(page.locator(".document:visible")).to_have_count(1)
    press(page, page.get_by_text("Also in 1 near duplicate"))
    expect(page.locator(".duplicates .document")).to_contain_text(scan.name)
    page.get_by_role("link", name=re.compile("^2019: ")).click()
    expect(page.locator(".document")).to_have_count(1)
    page.locator(".document h2 a").click()
    page.get_by_role("link", name="Details").click()
    expect(page.locator("#panel-details")).to_contain_text("kopru-duyurusu.pdf")
