from playwright.sync_api import expect

from tests.frontend.conftest import DESKTOP, PHONE, faults_of
from tests.indexer.cv import cvs


def downloaded(page, name):
    with page.expect_download() as waited:
        page.get_by_role("link", name=name).click()
    return waited.value.path().read_bytes()


def test_from_a_cv_to_a_new_one(page, tmp_path):
    page.goto("/")
    page.get_by_role("link", name="CV templates").click()
    page.get_by_label("Choose a CV", exact=True).set_input_files(cvs.sidebar(tmp_path / "cv.pdf"))
    expect(page.locator("[data-count=columns]")).to_have_text("2")
    expect(page.locator("#overlay .layer-lines")).to_be_hidden()
    page.get_by_role("checkbox", name="Lines").check()
    expect(page.locator("#overlay .layer-lines")).to_be_visible()

    page.locator("#runs li", has=page.get_by_text("Skills", exact=True)).locator(
        "select"
    ).select_option("heading:interests")
    expect(page.get_by_role("button", name="Undo my corrections")).to_be_visible()
    assert b'kind="interests"' in downloaded(page, "Download the template")

    page.locator("#content").fill("basics: {label: Rower}")
    page.get_by_role("button", name="Make my CV").click()
    expect(page.locator("#apply-messages")).to_contain_text("basics.name must be given")
    page.get_by_label("Load the content from a file").set_input_files(cvs.EXAMPLE)
    page.get_by_role("button", name="Make my CV").click()
    expect(page.get_by_alt_text("Page 1 of your CV")).to_be_visible()
    assert "Example Harbour Labs" in cvs.text_of(downloaded(page, "Download the PDF"))

    for viewport, theme in ((DESKTOP, "light"), (DESKTOP, "dark"), (PHONE, "light")):
        page.set_viewport_size(viewport)
        page.emulate_media(color_scheme=theme)
        assert faults_of(page) == []


def test_a_pdf_of_the_library_is_chosen(page):
    page.goto("/templates")
    page.get_by_label("Find a PDF in the library").fill("vodostaj")
    page.get_by_role("button", name="vodostaj.pdf").click()
    expect(page.get_by_role("heading", name="Check what was found")).to_be_visible()
    expect(page.locator("#runs li").first).to_be_visible()
