"""Every view, in both themes and at both widths: axe finds nothing serious, and nothing spills."""

import pytest

from tests.files import get_json, pagehound
from tests.frontend.conftest import DESKTOP, PHONE, faults_of


@pytest.fixture(scope="module")
def views(site, sample_data):
    folder = sample_data.with_name("more")
    folder.mkdir()
    (folder / "notes.txt").write_text("The marsh is wet.")
    (folder / f"{'a_very_long_name' * 9}.pdf").touch()
    pagehound("index", folder, data=sample_data)
    pagehound("saved", "add", "Floods", "flood", "--tag", "wet", data=sample_data)
    pagehound("tag", "surveys", "estuary-report.pdf", data=sample_data)
    report, notes = (
        get_json(f"{site}/api/v1/documents?name={name}")["documents"][0]["url"]
        for name in ("estuary", "notes")
    )
    return [
        *("/", "/?q=flood", "/?q=gauge&type=pdf", "/?kind=figure", "/?q=redshenk"),
        *("/?q=marsh&kind=document", "/library", "/nothing", f"{notes}?q=marsh"),
        *(f"{report}?q=marsh", f"{report}?panel=text", f"{report}?panel=tables"),
        *(f"{report}?panel=figures&recognised=1", f"{report}/tables/0"),
        *(f"{report}?panel=details", "/saved"),
    ]


@pytest.mark.parametrize(("viewport", "theme"), [(DESKTOP, "dark"), (PHONE, "light")])
def test_every_view(new_page, views, viewport, theme):
    page, faults = new_page(viewport=viewport, color_scheme=theme), []
    for view in views:
        page.goto(view)
        faults += [(view, fault) for fault in faults_of(page)]
    assert faults == []
