"""Signatures are found on scans, in pictures and in a PDF's fields, and nothing else is."""

import json
from random import Random

import numpy as np
import pypdfium2 as pdfium
import pytest
from click.testing import CliRunner
from PIL import Image
from reportlab.pdfbase.pdfdoc import PDFArray, PDFDictionary, PDFName

import indexer
from indexer.model.geometry import Box
from indexer.readers.pdf.pdfium.file import PdfiumFile
from indexer.signatures import finder
from indexer.signatures.model import FILE
from indexer.signatures.trees import BoostedTrees
from tests.files import SAMPLES
from tests.indexer.printing import HEIGHT, WIDTH, Pdf, engraving, photograph, saved, scanned
from tests.indexer.signing import body, contract, hand, ink, letter, with_signature_field
from tools.signatures import fitting, pen
from tools.signatures.__main__ import main as train

VALUE = "<< /Type /Sig /Filter /Adobe.PPKLite /Contents <3082> /ByteRange [0 1 2 3] >>"


def overlap(one, other):
    shared = Box(*one).intersection(other)
    return shared.area / (Box(*one).area + other.area - shared.area) if shared else 0


def assert_found(document, *boxes):
    found = sorted(document["signatures"], key=lambda each: each["box"])
    assert [overlap(a["box"], b) > 0.6 for a, b in zip(found, boxes, strict=True)] == [True] * len(
        boxes
    )
    assert {(each["kind"], 0 < each["score"] <= 1) for each in found} == {("handwritten", True)}
    assert document["figures"] == []


def scan(path, dpi=200, mode="L", **options):
    if mode == "RGB":
        with pdfium.PdfDocument(path) as pdf:
            image = pdf[0].render(dpi / 72).to_pil()
    else:
        image = scanned(path, dpi, **options)
    image = image.point(lambda shade: 255 * (shade > 170), "1") if mode == "1" else image
    return saved(image, path.with_suffix(".png"), dpi)


@pytest.mark.parametrize(("dpi", "mode"), [(150, "L"), (200, "RGB"), (300, "1")])
def test_on_a_scan(tmp_path, dpi, mode):
    path, box = letter(tmp_path / "a.pdf", seed=dpi)
    assert_found(indexer.extract(scan(path, dpi, mode)), box)


def test_across_the_typed_name_on_a_tilted_page(tmp_path):
    path, box = letter(tmp_path / "a.pdf", gap=36, colour=(0, 0, 0))
    assert_found(indexer.extract(scan(path, skew=0.6)), box)


def test_two_across_their_lines(tmp_path):
    path, boxes = contract(tmp_path / "a.pdf", hands=(1, 3))
    assert_found(indexer.extract(scan(path)), *boxes)


def test_on_a_page_that_is_upside_down(tmp_path):
    path, box = letter(tmp_path / "a.pdf")
    document = indexer.extract(saved(scanned(path).rotate(180), tmp_path / "a.png"))
    assert_found(document, Box(1 - box.right, 1 - box.bottom, 1 - box.left, 1 - box.top))
    assert document["signatures"][0]["turns"] == 2


def test_in_pictures_on_a_digital_page(tmp_path):
    path, boxes = contract(tmp_path / "a.pdf", pages=2)
    document = indexer.extract(path)
    assert_found(document, *boxes)
    assert [each["page"] for each in document["signatures"]] == [2, 2]


def test_a_large_one_is_no_figure_and_the_name_under_it_no_caption(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.text("Yours sincerely,", y=body(pdf) + 30, size=11)
    box = ink(pdf, hand(), 62, 262, scale=2.8)
    pdf.text("Anna Marsh", 100, box.bottom * HEIGHT + 14, size=9)
    document = indexer.extract(pdf.save())
    assert_found(document, box)
    assert "Anna Marsh" in [each["text"] for each in document["paragraphs"]]


def scrawl():
    time = np.linspace(0, 60, 600)
    swing = np.interp(time, (0, 8, 12, 30, 34, 40, 60), (22, 20, 6, 5, 18, 6, 3))
    xs, ys = 130 + 2 * time + 0.5 * swing * np.sin(time + 1), 565 + swing * np.cos(time)
    return list(zip(xs.tolist(), ys.tolist(), strict=True))


@pytest.mark.parametrize("on_a_scan", [False, True])
def test_drawn_on_in_a_viewer(tmp_path, on_a_scan):
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.text("Signature:", y=body(pdf) + 60, size=11)
    if on_a_scan:
        image, pdf = scanned(pdf.save()), Pdf(tmp_path / "b.pdf")
        pdf.picture(image, (0, 0, WIDTH, HEIGHT))
    stroke = {
        "Subtype": PDFName("Ink"),
        "Rect": PDFArray([120, 535, 260, 595]),
        "InkList": PDFArray([PDFArray([value for point in scrawl() for value in point])]),
        "C": PDFArray([0, 0, 0.5]),
        "Border": PDFArray([0, 0, 1]),
    }
    pdf.canvas._addAnnotation(PDFDictionary(stroke))
    (found,) = indexer.extract(pdf.save())["signatures"]
    assert overlap(found["box"], Box(0.21, 0.30, 0.42, 0.355)) > 0.6


def test_drawn_as_curves(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.text("Signature:", y=body(pdf) + 60, size=11)
    path = pdf.canvas.beginPath()
    path.moveTo(130, 565)
    for point in scrawl():
        path.lineTo(*point)
    pdf.canvas.drawPath(path)
    (found,) = indexer.extract(pdf.save())["signatures"]
    assert overlap(found["box"], Box(0.21, 0.30, 0.42, 0.355)) > 0.6


@pytest.mark.parametrize("is_scan", [True, False])
def test_logos_stamps_notes_charts_and_engravings_are_none(tmp_path, is_scan):
    pdf, random = Pdf(tmp_path / "a.pdf"), Random("marks")
    ink(pdf, pen.logo(random, "Harbour"), 60, 60)
    ink(pdf, pen.note(random, 2, 1), 535, 170)
    ink(pdf, pen.stamp(random, ["received", "harbour", "office"]), 380, 620)
    pdf.chart((70, 280, 290, 400))
    pdf.picture(engraving(), (330, 280, 500, 410))
    body(pdf, 150)
    pdf.text("Yours sincerely,", y=body(pdf, 470) + 30, size=11)
    pdf.text("Anna Marsh", y=660, size=11)
    path = pdf.save()
    assert indexer.extract(scan(path) if is_scan else path)["signatures"] == []


def test_an_unsigned_contract_and_the_samples_have_none(tmp_path):
    unsigned = scan(contract(tmp_path / "a.pdf", hands=())[0])
    for path in (unsigned, SAMPLES / "estuary-report.pdf", SAMPLES / "harbour-letter.png"):
        assert indexer.extract(path)["signatures"] == [], path.name


def test_one_that_is_shown_as_a_numbered_figure_stays_a_figure(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    body(pdf)
    box = ink(pdf, hand(), 180, 270, scale=2.8)
    pdf.text("Figure 1. The first harbour master's hand.", 180, box.bottom * HEIGHT + 18)
    document = indexer.extract(pdf.save())
    assert (len(document["figures"]), document["signatures"]) == (1, [])


def test_a_digital_page_with_only_a_logo_is_not_drawn(tmp_path, monkeypatch):
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.picture(photograph(), (60, 30, 110, 60))
    pdf.text("Yours sincerely,", y=body(pdf) + 30, size=11)
    drawn, blank = [], np.asarray(Image.new("L", (9, 9), 255))
    monkeypatch.setattr(PdfiumFile, "gray", lambda *arguments: drawn.append(arguments) or blank)
    assert (indexer.extract(pdf.save())["signatures"], drawn) == ([], [])


@pytest.mark.parametrize(
    ("widget", "others", "fields", "box"),
    [
        ("/FT /Sig /T (a) /V 7 0 R /Rect [60 80 240 160]", [VALUE], "6 0 R", [0.1, 0.8, 0.4, 0.9]),
        (f"/FT /Sig /T (a) /V {VALUE} /Rect [0 0 0 0]", [], "6 0 R", [0, 0, 0, 0]),
        (
            "/Parent 7 0 R /Rect [60 80 240 160]",
            ["<< /FT /Sig /T (a) /V 8 0 R /Kids [6 0 R] >>", VALUE],
            "7 0 R",
            [0.1, 0.8, 0.4, 0.9],
        ),
    ],
    ids=["visible", "invisible", "with a parent"],
)
def test_a_digital_signature_is_reported_as_not_verified(tmp_path, widget, others, fields, box):
    path = with_signature_field(tmp_path / "a.pdf", widget, *others, fields=fields)
    assert indexer.extract(path)["signatures"] == [
        {"page": 1, "box": box, "score": 1.0, "kind": "digital", "turns": 0, "verified": False}
    ]


@pytest.mark.parametrize("field", ["/FT /Sig /T (a)", "/FT /Tx /T (a) /V (Anna Marsh)"])
def test_an_empty_signature_field_or_another_field_is_none(tmp_path, field):
    path = with_signature_field(tmp_path / "a.pdf", f"{field} /Rect [60 80 240 160]")
    assert indexer.extract(path)["signatures"] == []


def test_trees_sum_the_leaves_that_a_row_reaches():
    features, thresholds = np.array([[0, 1, 1]] * 2), np.array([[5, 1, 2], [0, 0, 9]])
    trees = BoostedTrees(features, thresholds, np.array([[-2, -1, 1, 2], [0, 0, 0.5, 7]]))
    probabilities = trees.probabilities(np.array([[5, 1], [5, 1.5], [6, 2], [6, 3]], np.float32))
    assert np.log(probabilities / (1 - probabilities)) == pytest.approx(
        [-1.5, -0.5, 1.5, 2.5], abs=1e-4
    )


def test_the_training_script_writes_a_model_that_is_only_arrays(tmp_path, monkeypatch):
    for name, less in {"FOLDS": 2, "OF_STROKES": (20, 0.3), "OF_GROUPS": (20, 0.3)}.items():
        monkeypatch.setattr(fitting, name, less)
    (folder := tmp_path / "pages").mkdir()
    path, box = letter(tmp_path / "a.pdf")
    saved(scanned(path), folder / "a.png")
    (folder / "a.gold.json").write_text(json.dumps({"signatures": [{"page": 1, "box": box}]}))
    options = ["--cache", tmp_path / "cache", "--made-up", 8, "--out", tmp_path / "model.npz"]
    done = CliRunner().invoke(train, list(map(str, [folder, *options])), catch_exceptions=False)
    assert "made up, 8 pages: accuracy" in done.output
    with np.load(tmp_path / "model.npz", allow_pickle=False) as arrays, np.load(FILE) as shipped:
        assert (list(arrays), arrays["groups.leaf"].shape) == (list(shipped), (20, 32))


def test_on_a_small_sheet_that_a_scanners_black_lid_surrounds(tmp_path, monkeypatch):
    monkeypatch.setattr(finder, "_OVERRULING_SCORE", 0.3)  # a made-up hand scores low here
    sheet = scanned(letter(tmp_path / "a.pdf", seed=3)[0]).crop((80, 150, 1570, 1200))
    page = Image.new("L", (1900, 2600), 255)
    page.paste(0, (0, 0, 1800, 1500))
    page.paste(sheet, (150, 0))
    document = indexer.extract(saved(page, tmp_path / "a.png"))
    assert (len(document["signatures"]), document["figures"]) == (1, [])
