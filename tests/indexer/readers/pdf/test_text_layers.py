"""A PDF's text layer is kept where it is sound, and OCR fills in where it is not."""

import pypdfium2 as pdfium
import pytest
from fontTools.pens.basePen import BasePen
from fontTools.ttLib import TTFont
from PIL import ImageFont
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont

import indexer
from indexer.readers.pdf.font_codes import tex_bitmap_codes
from tests.indexer.printing import (
    ENGLISH,
    MORE_ENGLISH,
    WIDTH,
    Pdf,
    page_of,
    raw_pdf,
    scanned,
    stream,
    unicode_font,
    wrapped,
)
from tests.indexer.results import box_of, sentences, text_of

SIZE = (WIDTH, 260)


def with_map(path, content, pairs):
    """A page whose font says that each code of `pairs` is another letter."""
    entries = "".join(f"<{code:02X}> <{ord(letter):04X}>\n" for code, letter in pairs.items())
    codes = "1 begincodespacerange <00> <FF> endcodespacerange"
    cmap = f"{codes} {len(pairs)} beginbfchar\n{entries}endbfchar"
    return raw_pdf(path, content, "/BaseFont /Helvetica /ToUnicode 6 0 R", [stream(cmap)])


def scan_with_layer(tmp_path, layer, *, under=False):
    image = scanned(page_of(tmp_path / "source.pdf", ENGLISH))
    pdf = Pdf(tmp_path / "layered.pdf", SIZE)
    lines = [layer(line) for line in wrapped(ENGLISH, 470, 11)]
    if under:
        pdf.lines(lines, y=70, size=11)
    pdf.picture(image, (0, 0, *SIZE))
    if not under:
        pdf.lines(lines, y=70, size=11, mode=3)
    return indexer.extract(pdf.save())


@pytest.mark.parametrize("under", [False, True])
def test_a_sound_hidden_layer_is_kept_and_not_read_twice(tmp_path, under):
    document = scan_with_layer(tmp_path, lambda line: line.replace("ship", "skip"), under=under)
    assert text_of(document) == ENGLISH.replace("ship", "skip")
    assert not document["pages"][0]["ocr"]


def test_a_garbled_hidden_layer_is_replaced(tmp_path):
    document = scan_with_layer(
        tmp_path, lambda line: line.translate(str.maketrans("aeiou", "xqzkw"))
    )
    assert text_of(document) == ENGLISH


def test_what_a_hidden_layer_left_out_is_read(tmp_path):
    document = scan_with_layer(tmp_path, lambda line: line if "harbour" in line else "")
    assert text_of(document) == ENGLISH


def test_a_font_with_a_wrong_map_is_read_by_ocr(tmp_path):
    content = (
        "BT /F 11 Tf 14 TL 60 240 Td "
        + " ".join(f"({line}) '" for line in wrapped(ENGLISH, 400, 11))
        + " ET"
    )
    shifted = {code: chr(code - 29) for code in range(ord("a"), ord("z") + 1)}
    document = indexer.extract(with_map(tmp_path / "a.pdf", content, shifted))
    assert text_of(document) == ENGLISH
    assert document["pages"][0]["ocr"]


def test_code_is_not_mistaken_for_a_garbled_layer(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.text(
        r"\begin{figure}\includegraphics[width=\textwidth]{harbour}\end{figure}", font="Courier"
    )
    assert not indexer.extract(pdf.save())["pages"][0]["ocr"]


def test_a_picture_of_text_beside_real_text_is_read(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.paragraph(MORE_ENGLISH)
    pdf.picture(scanned(page_of(tmp_path / "source.pdf", ENGLISH)), (0, 200, WIDTH, 460))
    document = indexer.extract(pdf.save())
    assert [paragraph["text"] for paragraph in document["paragraphs"]] == [MORE_ENGLISH, ENGLISH]
    first_line = document["paragraphs"][1]["sentences"][0]["boxes"][0]["box"]
    assert first_line[:2] == pytest.approx((60 / 595, 261.5 / 842), abs=0.003)
    assert document["figures"] == []


def test_a_stamp_of_real_text_on_a_scan_is_given_once(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf", SIZE)
    pdf.picture(scanned(page_of(tmp_path / "source.pdf", ENGLISH)), (0, 0, *SIZE))
    pdf.text("PORT-000417", 450, 240)
    assert text_of(indexer.extract(pdf.save())) == f"{ENGLISH} PORT-000417"


def test_a_field_and_a_comment_on_a_scan_are_given_once(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf", SIZE)
    pdf.picture(scanned(page_of(tmp_path / "source.pdf", ENGLISH)), (0, 0, *SIZE))
    pdf.canvas.acroForm.textfield(
        value="Northern Petrel", x=60, y=80, width=250, height=24, fontSize=18
    )
    pdf.canvas.freeTextAnnotation("Check this.", "/Helv 14 Tf 0 g", Rect=(330, 80, 530, 110))
    assert text_of(indexer.extract(pdf.save())) == f"{ENGLISH} Northern Petrel Check this."


class OutlinePen(BasePen):
    def __init__(self, glyphs, path):
        super().__init__(glyphs)
        self._moveTo = lambda point: path.moveTo(*point)
        self._lineTo = lambda point: path.lineTo(*point)
        self._curveToOne = lambda a, b, c: path.curveTo(*a, *b, *c)
        self._closePath = path.close


def test_text_drawn_as_outlines_is_read_beside_real_text(tmp_path):
    font = TTFont(ImageFont.truetype("DejaVuSerif.ttf").path)
    glyphs, names = font.getGlyphSet(), font.getBestCmap()
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.paragraph(ENGLISH)
    pdf.canvas.translate(60, 600)
    pdf.canvas.scale(14 / 2048, 14 / 2048)
    for letter in "The lighthouse was painted in spring.":
        path = pdf.canvas.beginPath()
        glyphs[names[ord(letter)]].draw(OutlinePen(glyphs, path))
        if letter != " ":
            pdf.canvas.drawPath(path, stroke=0, fill=1)
        pdf.canvas.translate(glyphs[names[ord(letter)]].width, 0)
    assert (
        text_of(indexer.extract(pdf.save())) == f"{ENGLISH} The lighthouse was painted in spring."
    )


def test_overprinted_bold_is_given_once(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    for shift in (0, 0.4, 0.8):
        pdf.paragraph(ENGLISH, x=60 + shift, y=100 + shift)
    assert text_of(indexer.extract(pdf.save())) == ENGLISH


def test_form_fields_and_comments_are_read(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.text("Vessel:", y=100)
    pdf.canvas.acroForm.textfield(value="Northern Petrel", x=95, y=737, width=200, height=16)
    pdf.canvas.acroForm.textfield(value="hunter2", x=95, y=700, fieldFlags="password")
    pdf.canvas.textAnnotation("Check the tonnage again.", Rect=(400, 600, 420, 620))
    assert sentences(indexer.extract(pdf.save())) == [
        "Vessel: Northern Petrel",
        "Check the tonnage again.",
    ]


@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
def test_boxes_follow_rotate_and_cropbox(tmp_path, rotation):
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.text("cropped away", 10, 20)
    pdf.text("The beacon is lit.", 200, 300, size=20)
    with pdfium.PdfDocument(pdf.save()) as source:
        page = source[0]
        page.set_cropbox(150, 400, 550, 700)
        page.set_rotation(rotation)
        source.save(tmp_path / "turned.pdf")
    document = indexer.extract(tmp_path / "turned.pdf", words=True)
    assert text_of(document) == "The beacon is lit."
    shown = scanned(tmp_path / "turned.pdf", dpi=72)
    assert (document["pages"][0]["width"], document["pages"][0]["height"]) == shown.size
    for word in text_of(document).split():
        shown.paste(
            255, [round(side) for side in box_of(document, word).scaled(*shown.size).grown(1)]
        )
    assert shown.getextrema() == (255, 255)


def test_a_landscape_page_among_portrait_ones(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.paragraph(ENGLISH, y=300)
    pdf.next_page(size=(842, 595))
    pdf.paragraph(MORE_ENGLISH, x=300, y=300)
    document = indexer.extract(pdf.save(), words=True)
    assert [page["width"] for page in document["pages"]] == [595, 842]
    assert box_of(document, "A second").left == pytest.approx(300 / 842, abs=0.002)


def test_sideways_text_beside_upright_text_keeps_its_sentences(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.paragraph(ENGLISH)
    for index, line in enumerate(wrapped(MORE_ENGLISH, 300)):
        pdf.text(line, 200 + 12.5 * index, 700, angle=90)
    assert [p["text"] for p in indexer.extract(pdf.save())["paragraphs"]] == [ENGLISH, MORE_ENGLISH]


def test_right_to_left_text_comes_in_reading_order(tmp_path):
    # A PDF draws Hebrew from the left, so each word and the line are written backwards.
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.text(
        "לנמל"[::-1] + " 1948 " + "הספינה הגיעה בשנת"[::-1], font=unicode_font("DejaVuSans.ttf")
    )
    assert text_of(indexer.extract(pdf.save())) == "הספינה הגיעה בשנת 1948 לנמל"


def test_brackets_in_right_to_left_text_face_inwards(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    shown = f".({'בטונות'[::-1]}) " + "משקל המטען"[::-1]
    pdf.text(shown, font=unicode_font("DejaVuSans.ttf"))
    assert text_of(indexer.extract(pdf.save())) == "משקל המטען (בטונות)."


def test_japanese_set_in_columns_is_read_down_and_from_the_right(tmp_path):
    pdfmetrics.registerFont(UnicodeCIDFont("HeiseiMin-W3", isVertical=True))
    pdf = Pdf(tmp_path / "a.pdf")
    columns = ["港務局は湾に入るすべての船を記録", "している。冬には書記の仕事が少な", "かった。"]
    for index, column in enumerate(columns):
        pdf.text(column, 400 - 20 * index, 200, 12, "HeiseiMin-W3")
    document = indexer.extract(pdf.save())
    assert sentences(document) == [
        "港務局は湾に入るすべての船を記録している。",
        "冬には書記の仕事が少なかった。",
    ]
    left, _, right, _ = document["paragraphs"][0]["sentences"][0]["boxes"][0]["box"]
    assert (left + right) / 2 * document["pages"][0]["width"] == pytest.approx(400, abs=1)


@pytest.mark.parametrize(
    ("font", "text"),
    [
        ("HeiseiKakuGo-W5", "港務局は湾に入るすべての船を記録している。"),
        ("STSong-Light", "港务局记录每一艘进入海湾的船。"),
        ("HYSMyeongJo-Medium", "기록했습니다"),
    ],
)
def test_letters_placed_one_by_one_in_a_font_that_is_not_embedded_are_kept(tmp_path, font, text):
    pdfmetrics.registerFont(UnicodeCIDFont(font))
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.canvas.setLineWidth(0)
    for index, letter in enumerate(text):
        pdf.text(letter, 60 + 12 * index, 200, 12, font)
    assert sentences(indexer.extract(pdf.save())) == [text]


def test_ligatures_and_mixed_scripts_are_repaired(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.text("The ﬁrst oﬃce. Лучкa упрaвa je у Бaру.")
    assert text_of(indexer.extract(pdf.save())) == "The first office. Лучка управа je у Бару."


def test_an_accent_drawn_apart_joins_its_letter(tmp_path):
    content = r"BT /F 12 Tf 60 200 Td [(The caf) -110 (\302) 440 (e is open.)] TJ ET"
    assert text_of(indexer.extract(raw_pdf(tmp_path / "a.pdf", content))) == "The café is open."


def test_a_ligature_without_letters_is_restored(tmp_path):
    text = r"This is the of\256cial list, and it is the \256rst of its kind."
    content = f"BT /F 12 Tf 60 200 Td ({text}) Tj ET"
    for letter in ("\ue001", "i"):
        document = indexer.extract(with_map(tmp_path / "a.pdf", content, {0o256: letter}))
        assert text_of(document) == "This is the official list, and it is the first of its kind."


def test_single_letters_in_a_sentence_stay_apart(tmp_path):
    text = "The vowels are a e i o u and the berths are A B C D E in turn."
    assert text_of(indexer.extract(page_of(tmp_path / "a.pdf", text))) == text


def test_a_wide_letter_gains_no_f_where_that_makes_no_word(tmp_path):
    content = r"BT /F 12 Tf 60 200 Td (It is the m\256crobiology of it.) Tj ET"
    document = indexer.extract(with_map(tmp_path / "a.pdf", content, {0o256: "i"}))
    assert text_of(document) == "It is the microbiology of it."


@pytest.mark.parametrize("text", ["ANNUAL REPORT", "The harbour office."])
def test_letter_spaced_words_stay_words(tmp_path, text):
    content = f"BT /F 12 Tf 3 Tc 60 200 Td ({text}) Tj ET"
    assert text_of(indexer.extract(raw_pdf(tmp_path / "a.pdf", content))) == text


@pytest.mark.parametrize(
    ("stored", "printed"),
    [
        ("The \x1crst caf\xe9 in \xa3a\xa3ak", "The first café in čačak"),
        ("The \x0crst Stra\x19e", "The first Straße"),
    ],
)
def test_the_codes_of_tex_bitmap_fonts(stored, printed):
    assert stored.translate(tex_bitmap_codes(stored)) == printed
