"""A detector that raises costs only its own result, and a rejected candidate names its rule."""

import pytest
from PIL import Image

import indexer
from indexer import Options, analysis, pipeline
from indexer.errors import OcrUnavailableError
from indexer.writers.overlay import write_overlays
from tests.indexer.printing import ENGLISH, HEIGHT, Pdf, photograph
from tests.indexer.results import overlap, text_of
from tests.indexer.signing import hand, ink

ROWS = [("Harbour", "Ships", "Tonnes"), *((f"Quay {n}", f"{n}12", f"{n},250") for n in range(1, 5))]
LOGO = (420, 20, 530, 90)


def with_one_of_each(path, pages=2):
    pdf = Pdf(path)
    for page in range(pages):
        pdf.paragraph(ENGLISH, y=150)
        for row, texts in enumerate(ROWS):
            for col, text in enumerate(texts):
                pdf.text(text, 60 + 120 * col, 420 + 16 * row, font=None if row else "Times-Bold")
        pdf.picture(photograph(), (150, 210, 400, 350))
        pdf.text(f"Figure {page + 1}. The bay.", 150, 368)
        pdf.text("Yours sincerely,", y=590, size=11)
        ink(pdf, hand(), 62, 597)
        pdf.lines(["Anna Marsh", "Harbour Director"], y=660, size=11)
        pdf.next_page()
    return pdf.save()


def raising(error):
    def detector(*arguments):
        raise error

    return detector


@pytest.mark.parametrize("kind", ["table", "figure", "signature"])
def test_a_detector_that_raises_costs_only_its_own_result(tmp_path, monkeypatch, kind):
    path = with_one_of_each(tmp_path / "a.pdf")
    whole = indexer.extract(path)
    assert [len(whole[each]) for each in ("tables", "figures", "signatures")] == [2, 2, 2]
    monkeypatch.setattr(analysis, f"find_{kind}s", raising(KeyError("oops")))
    document = indexer.extract(path)
    assert document[f"{kind}s"] == []
    for other in {"tables", "figures", "signatures"} - {f"{kind}s"}:
        assert [each["box"] for each in whole[other]] == [each["box"] for each in document[other]]
    assert ENGLISH in text_of(document)
    assert {"table": "4,250", "figure": "The bay.", "signature": "Anna"}[kind] in text_of(document)
    (warning,) = document["warnings"]
    assert warning.startswith(f"Pages 1-2: {kind} detection failed")
    assert "a bug in pagehound" in warning
    assert "KeyError" in warning


def test_a_detectors_own_message_is_passed_on(tmp_path, monkeypatch):
    monkeypatch.setattr(analysis, "find_tables", raising(OcrUnavailableError("Install it.")))
    document = indexer.extract(with_one_of_each(tmp_path / "a.pdf", pages=1))
    assert document["warnings"] == [
        "Page 1: table detection failed, and the text was kept. Install it."
    ]


def test_an_error_in_layout_analysis_does_not_blame_the_file(tmp_path, monkeypatch):
    monkeypatch.setattr(analysis, "group_blocks", raising(KeyError("oops")))
    with pytest.raises(indexer.ExtractionError, match="a bug in pagehound"):
        indexer.extract(with_one_of_each(tmp_path / "a.pdf", pages=1))


@pytest.fixture
def near_misses(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.picture(photograph(), LOGO)
    pdf.paragraph(ENGLISH, y=150)
    for row, title in enumerate(
        ["Timber from the north", "Grain in sacks", "Coal for the works"] * 2
    ):
        pdf.text(title, 60, 260 + 14 * row)
        pdf.text(str(3 + 4 * row), 400, 260 + 14 * row)
    pdf.text("Yours sincerely,", y=590, size=11)
    ink(pdf, hand(), 62, 597, scale=1.9)
    pdf.picture(photograph(), (330, 420, 400, 450))
    return pdf.save()


def layout_of(path, **options):
    (layout,) = pipeline.read_pages(path, range(1, 2), Options(**options))
    return layout


def test_each_rejected_candidate_names_its_rule(near_misses):
    rejected = layout_of(near_misses, keep_rejected=True).rejected
    boxes = {(kind, reason.partition(" (")[0]): box for kind, box, reason in rejected}
    assert overlap(boxes["table", "a list of contents"], (60, 252, 410, 332)) > 0.9
    assert overlap(boxes["figure", "a logo, letterhead or background"], LOGO) > 0.9
    assert boxes["figure", "a signature"].top * HEIGHT == pytest.approx(597, abs=10)
    assert {("signature", "score too low"), ("figure", "too small")} <= set(boxes)


def test_rejected_candidates_are_kept_only_when_asked_for_and_change_no_result(near_misses):
    assert layout_of(near_misses).rejected is None
    assert indexer.extract(near_misses) == indexer.extract(
        near_misses, options=Options(keep_rejected=True)
    )


def test_the_overlay_outlines_a_rejected_candidate(near_misses, tmp_path):
    def has_dashes_above_the_logo(keep_rejected):
        layouts = [layout_of(near_misses, keep_rejected=keep_rejected)]
        document = pipeline.assemble("a.pdf", pipeline.survey(near_misses, Options()), layouts)
        (written,) = write_overlays(near_misses, layouts, document, tmp_path, "a")
        with Image.open(written) as image:
            strip = image.crop([side * image.height / HEIGHT for side in (440, 12, 520, 19)])
        return (70, 40, 40) in [colour for _, colour in strip.getcolors()]

    assert has_dashes_above_the_logo(True)
    assert not has_dashes_above_the_logo(False)
