"""Teaching, reviewing and checking, in a real browser."""

import re

import pytest
from playwright.sync_api import expect

from tests.files import pagehound, serving
from tests.frontend.conftest import DESKTOP, PHONE, faults_of
from tests.indexer.signing import contract
from tests.office import text, write_post


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("office")
    for path, kind in write_post(folder / "post"):
        path.rename(folder / "post" / f"{kind}-{path.name}")
    (folder / "post" / "birds.txt").write_text("Redshank wade over wet mud by night.")
    (folder / "post" / "bundle.txt").write_text(text("invoice", 50) + "\f" + text("contract", 51))
    contract(folder / "post" / "lease.pdf", pages=3)
    pagehound("index", folder / "post", data=folder / "data")
    with serving(data=folder / "data") as server:
        yield server.url


@pytest.fixture
def trained(page):
    page.goto("/categories")
    if page.get_by_role("button", name="Train again").count():
        return page
    for kind in ("contract", "invoice"):
        page.goto(f"/library?name={kind}-")
        page.get_by_label("Tick all").check()
        page.get_by_label("Category for the ticked documents").fill(kind)
        page.get_by_role("button", name="Label", exact=True).click()
        expect(page.locator(".tag", has_text=kind)).to_have_count(4)
    page.goto("/categories")
    rows = "".join(f"Dilekçe-{n}.txt;Dilekçe\r\n" for n in range(4)).encode("utf-8-sig")
    page.get_by_label("Label from a list").set_input_files(
        {"name": "labels.csv", "mimeType": "text/csv", "buffer": rows}
    )
    expect(page.get_by_text("Labelled 4 documents.")).to_be_visible()
    page.get_by_role("button", name="Train").click()
    expect(page.get_by_text("100% of your examples are recognised")).to_be_visible()
    return page


def open_document(page, name):
    page.goto(f"/library?name={name}")
    page.get_by_role("link", name=name, exact=True).click()


@pytest.mark.parametrize(("viewport", "theme"), [(DESKTOP, "dark"), (PHONE, "light")])
def test_the_pages_are_accessible_and_fit(trained, new_page, viewport, theme):
    trained.request.post("/rules", form={"text": "a contract is signed"})
    open_document(trained, "lease.pdf")
    viewer = trained.url.partition("?")[0]
    page = new_page(viewport=viewport, color_scheme=theme)
    panels = [f"{viewer}?panel={name}" for name in ("signatures", "category")]
    for view in ("/library", "/categories", "/rules", *panels):
        page.goto(view)
        assert faults_of(page) == []


def test_a_doubt_is_settled_without_leaving_the_page(trained):
    field = trained.get_by_label("Category of birds.txt")
    field.fill("nature")
    field.press("Enter")
    expect(field).to_have_count(0)
    expect(trained.get_by_role("row", name="nature")).to_contain_text("it needs 3 documents")


def test_a_page_of_a_bundle_is_corrected_in_the_viewer(trained):
    open_document(trained, "bundle.txt")
    trained.get_by_role("link", name="Category").click()
    trained.get_by_role("link", name="Page 2 contract").click()
    expect(trained.get_by_label("Only page 2")).to_have_value("contract")
    trained.get_by_label("Only page 2").fill("annex")
    trained.get_by_role("button", name="Label page").click()
    expect(trained.locator(".runs .tag")).to_contain_text(["invoice", "annex"])


def test_labelling_a_hit_keeps_its_query_and_the_way_back(page):
    page.goto("/?q=guarantor+name:lease")
    results = page.url
    page.locator("a[data-hit]").first.click()
    page.wait_for_url("**/documents/**")  # and so for its scripts
    page.get_by_role("link", name="Category").click()
    page.get_by_label("The whole document").fill("contract")
    with page.expect_navigation(url=re.compile("panel=category")):
        page.get_by_role("button", name="Label", exact=True).click()
    expect(page.get_by_text("Your label. Empty the field")).to_be_visible()
    expect(page.get_by_label("Find in this document")).to_have_value(re.compile("guarantor"))
    page.get_by_role("link", name="Back").click()
    expect(page).to_have_url(results)


def test_the_facet_finds_a_signed_document_and_its_crop_leads_to_the_page(page):
    page.goto("/?q=guarantor")
    page.locator("#facets").get_by_role("link", name="Yes").click()
    expect(page.get_by_label("Remove the filter Signed Yes")).to_be_visible()
    open_document(page, "lease.pdf")
    page.get_by_role("link", name="Signatures").click()
    crop = page.locator(".signatures img").first
    expect(crop).to_have_js_property("naturalWidth", 800)
    crop.click()
    expect(page.get_by_label("Page", exact=True)).to_have_value("3")
    expect(page.locator("#page-3 .signature").first).to_be_in_viewport()


def test_a_rule_is_written_and_removed(trained):
    trained.get_by_role("link", name="Signature rules").click()
    trained.get_by_label("Say where documents").fill("an invoice is signed on its last page")
    trained.get_by_role("button", name="Add rule").click()
    rule = trained.get_by_role("region", name="An invoice is signed")
    expect(rule.get_by_role("link", name="invoice-0.txt")).to_be_visible()
    rule.get_by_role("button", name="Remove").click()
    expect(rule).to_have_count(0)
