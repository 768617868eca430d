"""Scans as people really make them, through the real Tesseract."""

import shutil
from dataclasses import replace

import cv2
import numpy as np
import pytest
from PIL import ExifTags, Image, ImageDraw, ImageOps

import indexer
from indexer import Options, pipeline
from indexer.errors import OcrUnavailableError
from indexer.model.geometry import Box
from indexer.ocr.languages import data_folder
from indexer.ocr.tesseract import Segmentation, Tesseract
from indexer.scan.ink import ConnectedComponents
from indexer.writers.page_images import render_page
from tests.indexer.printing import (
    ENGLISH,
    SERBIAN,
    SERBIAN_LATIN,
    TURKISH,
    Pdf,
    page_of,
    saved,
    scanned,
)
from tests.indexer.results import box_of, text_of


@pytest.fixture
def source(tmp_path):
    return page_of(tmp_path / "source.pdf", ENGLISH)


def share_read(document, text):
    found = text_of(document).split()
    return sum(word in found for word in text.split()) / len(text.split())


def assert_words_cover_the_ink(path, document):
    shown = render_page(path, 1, 900).convert("L")
    before = np.count_nonzero(np.asarray(shown) < 128)
    for paragraph in document["paragraphs"]:
        for word in (word for sentence in paragraph["sentences"] for word in sentence["words"]):
            box = Box(*word[3:])
            assert box.area < 0.01
            shown.paste(255, [round(side) for side in box.scaled(*shown.size).grown(2)])
    assert np.count_nonzero(np.asarray(shown) < 128) < 0.02 * before


@pytest.mark.parametrize("angle", [90, 180, 270, 4, -7, 183, 25])
def test_turned_and_skewed_pages_are_read_with_their_boxes_as_shown(tmp_path, source, angle):
    image = scanned(source).rotate(angle, Image.Resampling.BICUBIC, expand=True, fillcolor=255)
    path = saved(image, tmp_path / "a.png")
    document = indexer.extract(path, words=True)
    assert text_of(document) == ENGLISH
    assert_words_cover_the_ink(path, document)


@pytest.mark.parametrize("suffix", ["jpg", "tif"])
def test_exif_orientation_turns_the_page(tmp_path, source, suffix):
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 6
    path = saved(scanned(source).rotate(90, expand=True), tmp_path / f"a.{suffix}", exif=exif)
    document = indexer.extract(path, words=True)
    assert (document["pages"][0]["width"], document["pages"][0]["height"]) == pytest.approx(
        (595, 260), abs=1
    )
    assert box_of(document, "The harbour").left == pytest.approx(60 / 595, abs=0.005)
    assert_words_cover_the_ink(path, document)


def shadowed(image):
    light = np.linspace(0.45, 0.9, image.width)
    return Image.fromarray((np.asarray(image) * light + 15).astype(np.uint8))


def on_transparency(image):
    ink = Image.new("RGBA", image.size, "black")
    ink.putalpha(ImageOps.invert(image))
    return ink


def bordered(image):
    ImageDraw.Draw(image).rectangle((0, 0, image.width, image.height), outline=0, width=40)
    return image


@pytest.mark.parametrize(
    ("spoil", "suffix"),
    [
        (shadowed, "png"),
        (on_transparency, "png"),
        (bordered, "png"),
        (lambda image: ImageOps.expand(image, 400, 60), "jpg"),
        (ImageOps.invert, "png"),
        (lambda image: image.point(lambda shade: 170 + shade // 3), "png"),
        (lambda image: Image.fromarray(np.asarray(image).astype(np.uint16) * 257), "png"),
        (lambda image: image.convert("CMYK"), "jpg"),
    ],
    ids=["shadow", "alpha", "border", "on a desk", "white on black", "faint", "16 bits", "CMYK"],
)
def test_backgrounds_and_colour_modes(tmp_path, source, spoil, suffix):
    document = indexer.extract(saved(spoil(scanned(source)), tmp_path / f"a.{suffix}"))
    assert text_of(document) == ENGLISH
    assert document["figures"] == []


@pytest.mark.parametrize(("dpi", "tag"), [(72, 72), (100, 100), (150, 150), (500, 72), (200, 1200)])
def test_low_and_false_resolutions(tmp_path, source, dpi, tag):
    document = indexer.extract(saved(scanned(source, dpi), tmp_path / "a.png", dpi=tag))
    assert share_read(document, ENGLISH) > 0.95


def test_a_fax_with_unequal_resolutions_keeps_its_shape(tmp_path, source):
    image = scanned(source)
    path = saved(image.resize((image.width, image.height // 2)), tmp_path / "a.tif", dpi=(200, 100))
    document = indexer.extract(path, words=True)
    assert share_read(document, ENGLISH) > 0.95
    assert document["pages"][0]["height"] == pytest.approx(260, abs=1)
    assert_words_cover_the_ink(path, document)


@pytest.mark.parametrize("size", [(1, 1), (3, 900), (800, 1000)])
def test_blank_pictures_have_no_text(tmp_path, size):
    document = indexer.extract(saved(Image.new("L", size, 250), tmp_path / "a.png"))
    assert (document["paragraphs"], document["figures"], document["warnings"]) == ([], [], [])


@pytest.mark.parametrize(
    ("text", "language", "angle"),
    [(TURKISH, "tr", 0), (SERBIAN, "sr", 0), (SERBIAN, "sr", 180), (SERBIAN_LATIN, "sr", 0)],
)
def test_the_language_is_chosen_among_those_installed(tmp_path, text, language, angle):
    image = scanned(page_of(tmp_path / "source.pdf", text)).rotate(angle)
    document = indexer.extract(saved(image, tmp_path / "a.png"))
    assert document["language"] == language
    assert share_read(document, text) > 0.93


def test_later_pages_are_read_once_in_the_language_that_the_first_settled(tmp_path, monkeypatch):
    image = scanned(page_of(tmp_path / "source.pdf", TURKISH))
    path = saved(image, tmp_path / "a.tif", save_all=True, append_images=[image, image])
    languages, read = [], Tesseract.read

    def noting(self, gray, lang, mode):
        languages.append(lang)
        return read(self, gray, lang, mode)

    monkeypatch.setattr(Tesseract, "read", noting)
    indexer.extract(path)
    assert languages == ["eng", "eng", "tur", "tur", "tur"]  # a glimpse, a sample and the pages


@pytest.mark.parametrize("suffix", ["tif", "pdf"])
def test_a_page_read_alone_is_in_the_language_of_the_page_before(tmp_path, suffix):
    first, second = (scanned(page_of(tmp_path / "source.pdf", x)) for x in (TURKISH, "Muğla 12"))
    path = saved(first, tmp_path / f"a.{suffix}", save_all=True, append_images=[second])
    (layout,) = pipeline.read_pages(path, range(2, 3), Options())
    assert [block.text for block in layout.blocks] == ["Muğla 12"]


def test_a_picture_that_comes_again_on_each_page_is_read_once(tmp_path, monkeypatch):
    banner = Pdf(tmp_path / "banner.pdf", (240, 40))
    banner.text("Harbour Office of Port Ellen", 10, 25, 16)
    pdf, modes, read = Pdf(tmp_path / "a.pdf"), [], Tesseract.read
    picture = scanned(banner.save(), 300)
    for _ in range(3):
        pdf.picture(picture, (60, 200, 300, 240))
        pdf.paragraph(ENGLISH, y=100)
        pdf.next_page()

    def noting(self, gray, lang, mode):
        modes.append(mode)
        return read(self, gray, lang, mode)

    monkeypatch.setattr(Tesseract, "read", noting)
    layouts = list(pipeline.read_pages(pdf.save(), range(1, 4), Options()))
    found = [block for each in layouts for block in each.blocks if "Port Ellen" in block.text]
    assert [(block.page, block.box.top // 100) for block in found] == [(1, 2), (2, 2), (3, 2)]
    assert modes.count(Segmentation.PAGE) == 1


def test_a_cyrillic_line_on_a_latin_page_is_read(tmp_path):
    pdf = Pdf(tmp_path / "source.pdf", (595, 300))
    pdf.paragraph(f"{ENGLISH} {ENGLISH}", y=50, size=11)
    pdf.text("Пример использования таблицы для учёта судов", y=250, size=11)
    assert "Пример использования таблицы" in text_of(
        indexer.extract(saved(scanned(pdf.save()), tmp_path / "a.png"))
    )


def test_lang_overrides_the_choice(tmp_path):
    path = saved(scanned(page_of(tmp_path / "source.pdf", TURKISH)), tmp_path / "a.png")
    assert "ğ" not in text_of(indexer.extract(path, lang="eng"))
    assert "ğ" in text_of(indexer.extract(path, lang="TR"))
    with pytest.raises(OcrUnavailableError, match="'klingon' is not installed"):
        indexer.extract(path, lang="klingon")


@pytest.mark.parametrize(("text", "package"), [(TURKISH, "tur"), (SERBIAN, "rus")])
def test_a_missing_language_is_a_warning_that_names_the_package(tmp_path, text, package):
    for name in ("eng", "osd"):
        shutil.copy(data_folder(Options()) / f"{name}.traineddata", tmp_path)
    path = saved(scanned(page_of(tmp_path / "source.pdf", text)), tmp_path / "a.png")
    (warning,) = indexer.extract(path, options=Options(tessdata=tmp_path))["warnings"]
    assert f"tesseract-ocr-{package}" in warning


def test_the_tesseract_command_gives_the_same_text(tmp_path, source):
    path = saved(scanned(source), tmp_path / "a.png")
    assert text_of(indexer.extract(path, options=Options(ocr_engine="pytesseract"))) == ENGLISH


@pytest.mark.parametrize("angle", [0, 1.5, -90])
def test_tesseracts_iterator_gives_the_words_of_its_hocr(source, angle):
    image = scanned(source).convert("L").rotate(angle, expand=True, fillcolor=255)
    direct, written = (
        Tesseract(Options(ocr_engine=engine)).read(np.array(image), "eng", Segmentation.PAGE)
        for engine in ("auto", "pytesseract")
    )
    assert direct
    assert direct == [
        [replace(word, baseline=pytest.approx(word.baseline, abs=0.01)) for word in line]
        for line in written
    ]


@pytest.mark.parametrize("seed", range(5))
def test_components_keep_their_places_across_blank_rows(seed):
    chance = np.random.default_rng(seed)
    ink = 255 * ((chance.random((80, 60)) < 0.3) & (chance.random((80, 1)) < 0.5)).astype(np.uint8)
    components = ConnectedComponents.of(ink)
    found = np.stack(
        [components.left, components.top, components.width, components.height, components.area],
        axis=1,
    )
    assert sorted(found.tolist()) == sorted(cv2.connectedComponentsWithStats(ink)[2][1:].tolist())
    assert [np.nonzero(components.labels == n + 1)[0].min() for n in range(len(found))] == list(
        components.top
    )


def test_more_components_than_sixteen_bits_can_number():
    halftone = np.zeros((900, 900), np.uint8)
    halftone[::3, ::3] = 255
    assert len(ConnectedComponents.of(halftone).area) == 300 * 300
