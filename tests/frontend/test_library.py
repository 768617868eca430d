import pytest
from playwright.sync_api import expect

from tests.files import SAMPLES, serving, write_pdf


@pytest.fixture
def site(tmp_path):
    with serving(data=tmp_path / "data") as server:
        yield server.url


def record(page, name):
    return page.locator(".record", has=page.get_by_role("link", name=name, exact=True))


def test_from_an_empty_library_to_a_hit_and_back_to_empty(page, tmp_path):
    (tmp_path / "cut.pdf").write_bytes(b"%PDF-1.7\n")
    page.goto("/")
    page.get_by_role("link", name="Add documents").click()
    page.wait_for_url("**/library")  # and so for its scripts
    page.get_by_label("Choose files").set_input_files(
        [SAMPLES / "harbour-letter.png", tmp_path / "cut.pdf"]
    )
    expect(page.locator("#uploads")).to_contain_text("2 files uploaded")
    letter, cut = record(page, "harbour-letter.png"), record(page, "cut.pdf")
    expect(letter.locator(".badge")).to_have_text("Searchable")
    expect(letter.locator("img")).to_have_js_property("naturalWidth", 160)
    expect(cut.locator(".reason")).to_contain_text("damaged")
    expect(page.locator("#activity")).to_be_hidden()

    with page.expect_response(
        lambda answer: answer.url.endswith("/retry") and answer.status == 303
    ):
        cut.get_by_role("button", name="Retry").click()
    letter.locator("summary").click()
    letter.get_by_label("Read again, with scans in").select_option(label="Dutch")
    letter.get_by_role("button", name="Read again").click()
    expect(letter.locator("option[selected]")).to_have_text("Dutch")
    expect(page.locator(".badge")).to_have_text(["Failed", "Searchable"])

    page.fill("#q", "harbour drained")
    page.keyboard.press("Enter")
    expect(page.locator(".hit:not(:has(.lacking)) .found mark")).to_have_text(
        ["harbour", "drained"]
    )
    page.go_back()
    page.on("dialog", lambda dialog: dialog.accept())
    letter.locator("summary").click()
    letter.get_by_role("button", name="Remove").click()
    expect(letter).to_have_count(0)
    assert page.request.get("/api/v1/search?q=harbour").json()["total"] == 0


def test_a_dropped_folder_is_uploaded_with_its_subfolders(page, tmp_path):
    write_pdf(tmp_path / "tax" / "2024" / "return.pdf", "The refund is due.")
    (tmp_path / "tax" / ".DS_Store").write_text("x")
    page.goto("/library")
    browser = page.context.new_cdp_session(page)
    data = {"items": [], "files": [str(tmp_path / "tax")], "dragOperationsMask": 1}
    for step in ("dragEnter", "dragOver", "drop"):
        browser.send("Input.dispatchDragEvent", {"type": step, "x": 600, "y": 500, "data": data})
    expect(page.locator("#uploads")).to_contain_text("1 file uploaded")
    expect(record(page, "return.pdf")).to_contain_text("tax/2024")


def test_uploading_works_without_scripts(new_page, tmp_path):
    page = new_page(java_script_enabled=False)
    page.goto("/library")
    page.get_by_label("Choose files").set_input_files(write_pdf(tmp_path / "a.pdf", "Words."))
    page.get_by_role("button", name="Upload").click()
    expect(record(page, "a.pdf")).to_be_visible()
