"""Each word of a text layer is read as printed, or the document says that it is not."""

import random

import pytest
from reportlab.pdfbase import pdfmetrics

import indexer
from indexer import analysis, assembly
from indexer.model.geometry import Box
from indexer.model.page import Word
from indexer.readers.pdf.garbled import suspect_words
from tests.indexer.printing import ENGLISH, Pdf, page_of, raw_pdf, stream, unicode_font, wrapped
from tests.indexer.readers.pdf.test_text_layers import with_map
from tests.indexer.results import sentences, text_of

LINE = "The harbour office will keep a record of all vessels."


def letter_by_letter(path, text, *, shifts=((0, 0),), tracking=0.0, jitter=0.0, seed=0):
    pdf, font, chance, x = Pdf(path), unicode_font("DejaVuSans.ttf"), random.Random(seed), 60
    for letter in text:
        for across, down in shifts:
            pdf.text(letter, x + across, 100 + down, 10, font)
        width = 1.2 if letter == " " and jitter else pdfmetrics.stringWidth(letter, font, 10)
        x += width + tracking + chance.uniform(0, jitter)
    return indexer.extract(pdf.save())


@pytest.mark.parametrize("seed", range(5))
def test_letters_moved_to_whole_pixels_part_at_their_spaces(tmp_path, seed):
    assert text_of(letter_by_letter(tmp_path / "a.pdf", LINE, jitter=2.5, seed=seed)) == LINE


def test_a_space_without_width_parts_nothing_and_one_inside_a_run_of_letters_does(tmp_path):
    pdf, font, x = Pdf(tmp_path / "a.pdf"), unicode_font("DejaVuSans.ttf"), 60
    pdf.text("In port", 60, 50, 10, font)
    for letter in ENGLISH[:150].replace("harbour", "har|bour"):
        end = pdf.text(letter.replace("|", " "), x, 100, 5, font)
        x = x if letter == "|" else end
    assert text_of(indexer.extract(pdf.save())) == f"In port {ENGLISH[:150].strip()}"


@pytest.mark.parametrize("shifts", [((0, 0), (0.9, 0)), ((1.2, 1.2), (0, 0)), ((0, 0), (0, 1.5))])
def test_letters_printed_twice_are_read_once(tmp_path, shifts):
    assert text_of(letter_by_letter(tmp_path / "a.pdf", LINE, shifts=shifts)) == LINE


@pytest.mark.parametrize("tracking", [6, 10, 14])
@pytest.mark.parametrize("text", ["ANNUAL REPORT 2024", "Contents", "MEMO"])
def test_widely_spaced_headings_are_words(tmp_path, text, tracking):
    content = f"BT /F 12 Tf {tracking} Tc 60 200 Td ({text}) Tj ET"
    assert text_of(indexer.extract(raw_pdf(tmp_path / "a.pdf", content))) == text


@pytest.mark.parametrize("text", ["ABCDEF", "SMTWTFS", "YNNYNY"])
def test_letters_that_head_or_fill_columns_stay_apart(tmp_path, text):
    content = f"BT /F 12 Tf 8 Tc 60 200 Td ({text}) Tj ET"
    assert text_of(indexer.extract(raw_pdf(tmp_path / "a.pdf", content))) == " ".join(text)


def test_a_space_that_is_stepped_back_over_parts_no_word(tmp_path):
    content = "BT /F 12 Tf 60 200 Td [(Annual health sur ) 278 (vey of ports)] TJ ET"
    document = indexer.extract(raw_pdf(tmp_path / "a.pdf", content))
    assert text_of(document) == "Annual health survey of ports"


def test_one_line_with_a_wrong_map_is_read_by_ocr(tmp_path):
    heading = "MINUTES OF THE HARBOUR BOARD"
    lines = [heading, "", *wrapped(ENGLISH.lower(), 400, 11)]
    content = "BT /F 11 Tf 16 TL 60 240 Td " + " ".join(f"({line}) '" for line in lines) + " ET"
    shifted = {code: chr(ord("a") + (code + 7) % 26) for code in range(ord("A"), ord("Z") + 1)}
    document = indexer.extract(with_map(tmp_path / "a.pdf", content, shifted))
    assert text_of(document) == f"{heading} {ENGLISH.lower()}"
    assert document["warnings"] == []


@pytest.mark.parametrize(
    ("line", "is_garbled"),
    [
        ("䍮䕥㙦䡡㭴䥮䝲㩡䙯", True),
        ("ਅ෨ᆈᘪဂ", True),
        ("港务局记录每一艘进入海湾的船", False),
        ("Szczególnie przestrzeń właściwych", False),
        ("HTML CSS XML PDF SQL", False),
    ],
)
def test_a_line_is_judged_apart_from_the_rest_of_its_font(line, is_garbled):
    sound = [Word("港务局记录每一艘进入海湾的船", Box(0, y, 9, y + 9), 9) for y in range(0, 99, 9)]
    words = [Word(text, Box(0, 200, 9, 209), 9) for text in line.split()]
    assert suspect_words(sound + words) == (words if is_garbled else [])


def test_a_word_without_letters_that_ocr_cannot_read_is_a_warning(tmp_path):
    unmapped = {code: chr(0xE000 + code) for code in b"^~`'"}
    content = "BT /F 12 Tf 60 200 Td (^~`'~^) Tj ET"
    (warning,) = indexer.extract(with_map(tmp_path / "a.pdf", content, unmapped))["warnings"]
    assert warning.startswith("Page 1: some words are in a font that does not say")


def test_ocr_in_a_language_that_is_not_installed_is_a_warning(tmp_path):
    text = "Wniosek o wydanie pozwolenia na budowe domu oraz zmiany sposobu prowadzenia dla firmy"
    shifted = {code: chr(code - 29) for code in range(ord("a"), ord("z") + 1)}
    path = with_map(tmp_path / "a.pdf", f"BT /F 11 Tf 40 200 Td ({text}) Tj ET", shifted)
    (warning,) = indexer.extract(path)["warnings"]
    assert "tesseract-ocr-pol" in warning


def test_right_to_left_cells_are_in_reading_order(tmp_path):
    rows = [
        ("שם הנמל", "מספר ספינות"),
        ("נמל חיפה", "120"),
        ("נמל אשדוד", "85"),
        ("נמל אילת", "12"),
    ]
    pdf = Pdf(tmp_path / "a.pdf")
    for row, texts in enumerate(rows):
        for col, text in enumerate(texts):
            shown = text if text.isdecimal() else text[::-1]
            pdf.text(shown, 65 + 150 * col, 114 + 20 * row, font=unicode_font("DejaVuSans.ttf"))
            pdf.rectangle((60 + 150 * col, 100 + 20 * row, 210 + 150 * col, 120 + 20 * row))
    (table,) = indexer.extract(pdf.save())["tables"]
    assert [cell["text"] for cell in table["cells"]] == [text for row in rows for text in row]


def test_words_that_layout_analysis_drops_stay_on_the_page(tmp_path, monkeypatch):
    monkeypatch.setattr(analysis, "attach_drop_capitals", lambda lines: lines[1:])
    document = indexer.extract(page_of(tmp_path / "a.pdf", ENGLISH))
    assert sorted(" ".join(sentences(document)).split()) == sorted(ENGLISH.split())


def test_words_lost_when_pages_are_joined_are_a_warning(tmp_path, monkeypatch):
    pdf = Pdf(tmp_path / "a.pdf")
    for _ in range(2):
        pdf.paragraph(ENGLISH, y=300)
        pdf.next_page()
    path, build = pdf.save(), assembly.build_paragraphs
    assert indexer.extract(path)["warnings"] == []
    monkeypatch.setattr(assembly, "build_paragraphs", lambda *given: build(*given)[:-1])
    (warning,) = indexer.extract(path)["warnings"]
    assert warning.startswith("Page 2: some words were read and then lost")


def test_quotation_marks_beyond_the_end_of_a_fonts_map_are_kept(tmp_path):
    text = "The harbour’s “new” office will keep a record of all the vessels that tie up there."
    content = f"BT /F 10 Tf 60 200 Td <{text.encode('utf-16-be').hex()}> Tj ET"
    latin = "begincmap 1 beginbfrange <0000> <00FF> <0000> endbfrange endcmap"
    font = (
        "/Subtype /Type0 /BaseFont /Plain /Encoding /Identity-H /ToUnicode 6 0 R /DescendantFonts "
        "[<< /Type /Font /Subtype /CIDFontType2 /BaseFont /Plain /DW 500 /CIDToGIDMap /Identity >>]"
    )
    path = raw_pdf(tmp_path / "a.pdf", content, font, [stream(latin)])
    assert text_of(indexer.extract(path)) == text


def test_a_chemical_name_is_no_nonsense():
    texts = ["Di-(2-ethyl", "hexyl)", "phthalate", "(DEHP)"]
    words = [Word(text, Box(60 * i, 0, 60 * i + 55, 10), 10) for i, text in enumerate(texts)]
    assert suspect_words(words) == []
