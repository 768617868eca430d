"""The words in a figure that is a bitmap."""

from functools import partial

import pytest

import indexer
from tests.indexer.printing import ENGLISH, Pdf, scanned
from tests.indexer.results import text_of

STEPS = ["Ships arriving", "Pilot on board", "Customs inspection", "Cargo unloaded"]


def page_with_flow_chart(tmp_path, caption):
    chart = Pdf(tmp_path / "chart.pdf", (240, 240))
    for row, step in enumerate(STEPS):
        chart.rectangle((40, 10 + 60 * row, 200, 45 + 60 * row))
        chart.text(step, 60, 32 + 60 * row, 11, "Helvetica")
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.paragraph(ENGLISH)
    pdf.picture(scanned(chart.save()), (150, 200, 390, 440))
    pdf.text(caption, 150, 460)
    return pdf.save()


def test_they_are_the_figures_own(tmp_path):
    document = indexer.extract(page_with_flow_chart(tmp_path, "Figure 1. In port."))
    [figure] = document["figures"]
    assert [step for step in STEPS if step in figure["text"]] == STEPS
    assert "Customs" not in text_of(document)


def test_they_have_their_place_on_the_page(tmp_path):
    [figure] = indexer.extract(page_with_flow_chart(tmp_path, "Figure 1. In port."))["figures"]
    left, _, _, bottom = figure["boxes"][0]["box"]
    assert (left * 595, bottom * 842) == pytest.approx((210, 234), abs=3)


def test_a_setting_leaves_them_unread_but_not_other_pictures_of_text(tmp_path):
    extract = partial(indexer.extract, options=indexer.Options(figure_ocr=False))
    document = extract(page_with_flow_chart(tmp_path, "Figure 1. In port."))
    assert [figure["text"] for figure in document["figures"]] == [""]
    assert "Customs" in str(extract(page_with_flow_chart(tmp_path, "In port.")))
