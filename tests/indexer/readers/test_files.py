"""Which files are read, and what is said of those that are not."""

import zipfile

import pi_heif
import pytest
from PIL import Image, TiffImagePlugin
from reportlab.lib.pdfencrypt import StandardEncryption

import indexer
from indexer import Options, errors, pipeline
from indexer.readers.registry import detect_type
from tests.indexer.printing import ENGLISH, MORE_ENGLISH, Pdf, page_of, photograph, saved, scanned
from tests.indexer.results import text_of

PHRASE = "keeps a record of every ship"


@pytest.fixture
def scan(tmp_path):
    return scanned(page_of(tmp_path / "source.pdf", ENGLISH))


@pytest.mark.parametrize("file_type", ["png", "jpeg", "tiff", "webp", "bmp", "gif"])
def test_a_picture_is_known_by_its_content_whatever_its_name(tmp_path, scan, file_type):
    document = indexer.extract(saved(scan, tmp_path / "ИЗВЕШТАЈ.PDF", format=file_type))
    assert document["type"] == file_type
    assert PHRASE in text_of(document)
    assert document["pages"][0]["ocr"]


def test_heic_is_known_by_its_brand_and_opened_by_the_heif_decoder(tmp_path):
    # The decoder cannot encode, so there is no small HEIC of our own to read.
    path = tmp_path / "photo"
    path.write_bytes(b"\x00\x00\x00\x18ftypheic\x00\x00\x00\x00mif1heic" + bytes(200))
    assert detect_type(path) == "heic"
    with pytest.raises(errors.UnreadableFileError, match="HEIC picture is damaged"):
        indexer.extract(path)
    assert Image.OPEN["HEIF"][0] is pi_heif.HeifImageFile


def test_each_frame_of_a_tiff_is_a_page(tmp_path, scan):
    second = scanned(page_of(tmp_path / "second.pdf", MORE_ENGLISH))
    path = saved(scan, tmp_path / "two.tif", save_all=True, append_images=[second])
    document = indexer.extract(path)
    assert [(p["page"], p["text"][:8]) for p in document["paragraphs"]] == [
        (1, "The harb"),
        (2, "A second"),
    ]


def test_other_types_are_refused_with_a_remedy(tmp_path):
    with zipfile.ZipFile(tmp_path / "letter.docx", "w") as archive:
        archive.writestr("[Content_Types].xml", "<Types/>")
    (tmp_path / "page.txt").write_text("<?xml version='1.0'?><list/>")
    (tmp_path / "noise.pdf").write_bytes(bytes(range(256)) * 8)
    for name, remedy in (
        ("letter.docx", "as a PDF"),
        ("page.txt", "XML file"),
        ("noise.pdf", "Convert"),
    ):
        with pytest.raises(errors.UnsupportedTypeError, match=remedy):
            indexer.extract(tmp_path / name)


def test_a_text_that_mentions_the_pdf_header_is_text(tmp_path):
    (tmp_path / "notes").write_text("Such a file starts with %PDF-1.7 and ends with a trailer.")
    assert detect_type(tmp_path / "notes") == "text"


def test_bytes_before_the_pdf_header_do_no_harm(tmp_path):
    path = page_of(tmp_path / "a.pdf", ENGLISH)
    path.write_bytes(b"\xef\xbb\xbf\r\n" + path.read_bytes())
    assert text_of(indexer.extract(path)) == ENGLISH


def test_empty_and_missing_files_say_so(tmp_path):
    (tmp_path / "empty.pdf").touch()
    with pytest.raises(errors.UnreadableFileError, match="empty"):
        indexer.extract(tmp_path / "empty.pdf")
    with pytest.raises(errors.UnreadableFileError, match="No such file"):
        indexer.extract(tmp_path / "gone.pdf")


def test_files_cut_short_say_so(tmp_path, scan):
    for path in (page_of(tmp_path / "a.pdf", ENGLISH), saved(scan, tmp_path / "a.png")):
        path.write_bytes(path.read_bytes()[:300])
        with pytest.raises(errors.UnreadableFileError, match="cut short"):
            indexer.extract(path)


def test_the_second_reader_recovers_a_pdf_that_has_lost_its_end(tmp_path):
    path = page_of(tmp_path / "a.pdf", ENGLISH)
    data = path.read_bytes()
    path.write_bytes(data[: data.rindex(b"\nxref")])
    document = indexer.extract(path)
    assert text_of(document) == ENGLISH
    assert "cut short" in document["warnings"][0]


def test_an_owner_password_is_no_obstacle_but_a_user_password_is_named(tmp_path):
    for name, user in (("owner.pdf", ""), ("user.pdf", "secret")):
        pdf = Pdf(tmp_path / name, encrypt=StandardEncryption(user, "owner", canCopy=0))
        pdf.paragraph(ENGLISH)
        pdf.save()
    assert text_of(indexer.extract(tmp_path / "owner.pdf")) == ENGLISH
    with pytest.raises(errors.PasswordError, match="needs a password"):
        indexer.extract(tmp_path / "user.pdf")


def test_one_unreadable_page_is_a_warning(tmp_path, scan):
    huge = Image.new("L", (3000, 3000), 255)
    path = saved(scan, tmp_path / "two.tif", save_all=True, append_images=[huge])
    document = indexer.extract(path, options=Options(max_pixels=4_000_000))
    assert PHRASE in text_of(document)
    assert len(document["pages"]) == 2
    assert document["warnings"][0].startswith("Page 2 could not be read")


def test_limits_are_named(tmp_path, scan):
    with pytest.raises(errors.LimitError, match="limit of 1,000"):
        indexer.extract(saved(scan, tmp_path / "a.png"), options=Options(max_pixels=1000))
    pdf = Pdf(tmp_path / "three.pdf")
    for _ in range(3):
        pdf.next_page()
    with pytest.raises(errors.LimitError, match="more than 2 pages"):
        indexer.extract(pdf.save(), options=Options(max_pages=2))


def test_without_tesseract_digital_pages_work_and_scans_name_the_remedy(tmp_path, scan):
    options = Options(tessdata=tmp_path / "nothing here")
    assert (
        text_of(indexer.extract(page_of(tmp_path / "a.pdf", ENGLISH), options=options)) == ENGLISH
    )
    with pytest.raises(errors.OcrUnavailableError, match="apt-get install tesseract-ocr"):
        indexer.extract(saved(scan, tmp_path / "a.png"), options=options)


def test_without_tesseract_the_words_on_a_cover_photograph_survive(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.picture(photograph(), (0, 0, 595, 842))
    pdf.text("The Harbour Books", size=30)
    document = indexer.extract(pdf.save(), options=Options(tessdata=tmp_path / "nothing here"))
    assert text_of(document) == "The Harbour Books"


def test_pages_read_in_ranges_give_the_same_document(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    for text in (ENGLISH, MORE_ENGLISH, ENGLISH):
        pdf.paragraph(text, y=300)
        pdf.next_page()
    path, options = pdf.save(), Options()
    layouts = [
        *pipeline.read_pages(path, range(3, 4), options),
        *pipeline.read_pages(path, range(1, 3), options),
    ]
    shared = pipeline.assemble("a.pdf", pipeline.survey(path, options), layouts)
    assert shared == pipeline.read_document(path, options)


def test_the_second_reader_recovers_one_page_that_pdfium_cannot_load(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    for text in (ENGLISH, MORE_ENGLISH):
        pdf.paragraph(text)
        pdf.next_page()
    before, _, after = pdf.save().read_bytes().rpartition(b"/Rotate 0")
    pdf.path.write_bytes(before + b"/Kids [ ]" + after)
    assert text_of(indexer.extract(pdf.path)).split() == f"{ENGLISH} {MORE_ENGLISH}".split()


def test_a_tiffs_thumbnails_do_not_count_against_the_limit(tmp_path):
    with TiffImagePlugin.AppendingTiffWriter(tmp_path / "a.tif", new=True) as tiff:
        for is_thumbnail in (0, 1) * 3:
            Image.new("L", (40, 40), 255).save(tiff, "TIFF", tiffinfo={254: is_thumbnail})
            tiff.newFrame()
    assert pipeline.survey(tmp_path / "a.tif", Options(max_pages=3)).page_count == 3
    with pytest.raises(errors.LimitError):
        pipeline.survey(tmp_path / "a.tif", Options(max_pages=2))
