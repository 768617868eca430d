import io
import re
from pathlib import Path

import pypdfium2
import pytesseract
import pytest
from PIL import Image, ImageOps, ImageStat
from playwright.sync_api import expect

from tests.files import CROSSING, SAMPLES, numbered_pages, pagehound, write_pdf


@pytest.fixture(scope="module", autouse=True)
def _more_documents(sample_data):
    folder = sample_data.with_name("files")
    write_pdf(folder / "long.pdf", *numbered_pages(1000))
    with pypdfium2.PdfDocument(
        write_pdf(folder.with_name("flat.pdf"), "The quince harvest came late.")
    ) as pdf:
        pdf[0].set_rotation(90)
        pdf.save(folder / "turned.pdf")
    (folder / "notes.txt").write_text(
        "Pantry\n\nThe medlar jelly <b>is</b> on the\ntop shelf. The medlar is ripe.\n"
    )
    assert pagehound("index", folder, data=sample_data).returncode == 0


def open_hit(page, query):
    page.goto(f"/?q={query}")
    page.locator("a[data-hit]").first.click()
    expect(page.locator("#main.page-views")).to_be_focused()


def word_under(page, mark, turn):
    """What Tesseract reads on the screen, just where the mark is drawn."""
    image = mark.locator("xpath=ancestor::section/img")
    expect(image).to_have_js_property("complete", True)
    expect(mark).to_be_in_viewport()
    picture = Image.open(io.BytesIO(page.screenshot(clip=mark.bounding_box())))
    red, _, blue = picture.convert("RGB").split()
    assert ImageStat.Stat(red).mean[0] - ImageStat.Stat(blue).mean[0] > 50, "it is not lit"
    upright = ImageOps.autocontrast(red.rotate(turn, expand=True))
    return pytesseract.image_to_string(ImageOps.expand(upright, 20, 255), config="--psm 7").strip(
        " \n.,|"
    )


@pytest.mark.parametrize(
    ("word", "turn"),
    [("quince", 90), ("moorings", 0), ("Glasswort", 0)],
    ids=["rotated", "scan", "digital"],
)
def test_the_highlight_lies_on_the_right_word(new_page, word, turn):
    page = new_page(device_scale_factor=2)
    open_hit(page, f'"{word}"')
    assert word_under(page, page.locator(".current .mark"), turn) == word


def test_a_sentence_over_a_page_break_is_lit_on_both_pages(page):
    open_hit(page, CROSSING)
    for number in (1, 2):
        expect(page.locator(f"#page-{number} .current .mark").last).to_be_in_viewport()


def test_next_and_previous_hit_and_search_within(page):
    open_hit(page, "glasswort")
    page.fill("#q", "jammed OR wettest")
    page.keyboard.press("Enter")
    expect(page.locator("#position")).to_have_text("1 of 2")
    expect(page.locator("#main")).to_be_focused()
    page.keyboard.press("ArrowRight")
    expect(page.locator("#page-2 .current .mark")).to_be_in_viewport()
    page.reload()
    expect(page.locator("#position")).to_have_text("2 of 2")
    page.get_by_role("link", name="Previous hit").click()
    expect(page.locator("#page-1 .current .mark")).to_be_in_viewport()
    page.get_by_role("link", name="Back").click()
    expect(page).to_have_url("/?q=glasswort")


def test_a_thousand_pages_load_only_where_one_looks(page):
    drawn = set()
    page.on("request", lambda sent: drawn.update(re.findall(r"pages/(\d+)/image", sent.url)))
    open_hit(page, "marker1000x")
    expect(page.locator("#page-1000 .current .mark")).to_be_in_viewport()
    page.fill("#page", "500")
    page.keyboard.press("Enter")
    expect(page.get_by_alt_text("Page 500")).to_be_in_viewport()
    page.mouse.move(400, 400)
    page.mouse.wheel(0, 2600)
    expect(page.locator("#page")).to_have_value("502")
    assert (page.locator(".page-view").count(), len(drawn) < 15) == (1000, True)
    assert page.locator(".page-view img").count() < 6


def test_zoom_and_the_switch_for_what_was_recognised(page):
    open_hit(page, "moorings")
    width = page.locator(".page-view").bounding_box()["width"]
    page.get_by_role("button", name="Zoom in").click()
    assert page.locator(".page-view").bounding_box()["width"] == pytest.approx(1.25 * width, abs=20)
    word = page.locator(".layer .word", has_text="Thursday")
    page.get_by_role("switch", name="Recognised").click()
    expect(word).not_to_have_css("fill", "rgba(0, 0, 0, 0)")
    page.get_by_role("switch", name="Recognised").click()
    expect(word).to_have_css("fill", "rgba(0, 0, 0, 0)")


def test_the_side_panel_and_the_downloads(page):
    open_hit(page, "glasswort")
    page.get_by_role("link", name="5 Next year").click()
    expect(page.locator("#page")).to_have_value("2")
    page.get_by_role("link", name="Text", exact=True).click()
    expect(page.locator("#clean-text")).to_contain_text("A second field of thirty hectares")
    page.get_by_role("link", name="Figures 2").click()
    expect(page.locator("#panel-figures img").first).not_to_have_js_property("naturalWidth", 0)
    page.get_by_role("link", name="Tables 2").click()
    with page.expect_download() as table:
        page.get_by_role("link", name="CSV").first.click()
    assert "North Quay" in Path(table.value.path()).read_text()
    with page.expect_download() as original:
        page.get_by_role("link", name="Download the original").click()
    assert Path(original.value.path()).read_bytes() == (SAMPLES / "estuary-report.pdf").read_bytes()


def test_a_text_file_is_shown_as_its_own_lines(page):
    open_hit(page, "medlar jelly shelf")
    expect(page.locator("pre .current mark")).to_have_text(["medlar", "jelly", "shelf"])
    assert "<b>is</b> on the\ntop shelf" in page.locator("pre").inner_text()


def test_a_page_that_cannot_be_drawn_says_why(page, sample_data):
    path = write_pdf(sample_data.with_name("gone.pdf"), "The damson tree was felled.")
    pagehound("index", path, data=sample_data)
    path.unlink()
    open_hit(page, "damson")
    expect(page.locator(".page-view .failure")).to_contain_text("moved, changed or deleted")
