import pytest
from PIL import Image, ImageOps

import indexer
from indexer import Options
from indexer.pipeline import read_document
from indexer.writers.crops import write_figures
from tests.indexer.printing import ENGLISH, MORE_ENGLISH, Pdf, photograph, wrapped
from tests.indexer.results import overlap, sentences, text_of

BOX = (150, 200, 440, 380)
CAPTION = "Figure 1. Tonnage by decade."


@pytest.fixture
def pdf(tmp_path):
    """A page with text above and below the place of a figure."""
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.paragraph(ENGLISH)
    pdf.paragraph(MORE_ENGLISH, y=620)
    return pdf


def only_figure(pdf):
    document = indexer.extract(pdf.save())
    assert text_of(document) == f"{ENGLISH} {MORE_ENGLISH}"
    (figure,) = document["figures"]
    return figure


def test_a_vector_chart_takes_its_axes_labels_and_words(pdf):
    pdf.chart(BOX)
    pdf.text(CAPTION, 150, 400)
    figure = only_figure(pdf)
    assert overlap(figure["box"], BOX) > 0.95
    assert figure["caption"] == CAPTION
    assert {"Tonnage", "1930", "100"} <= set(figure["text"].split())


@pytest.mark.parametrize(
    ("x", "y"), [(150, 188), (450, 215), (20, 370)], ids=["above", "right", "left"]
)
def test_a_caption_above_or_beside(pdf, x, y):
    pdf.picture(photograph(), BOX)
    pdf.lines(["Figure 1. The bay", "at low water."], x, y - 12)
    figure = only_figure(pdf)
    assert overlap(figure["box"], BOX) > 0.95
    assert figure["caption"] == "Figure 1. The bay at low water."


def test_a_long_caption_ends_where_the_body_resumes(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.picture(photograph(), BOX)
    y = pdf.paragraph(f"Figure 1. {MORE_ENGLISH}", y=395, size=9)
    pdf.paragraph(ENGLISH, y=y + 3)
    document = indexer.extract(pdf.save())
    assert document["figures"][0]["caption"] == f"Figure 1. {MORE_ENGLISH}"
    assert text_of(document) == ENGLISH


def test_panels_and_their_letters_make_one_figure(pdf):
    pdf.picture(photograph(), (60, 200, 260, 340))
    pdf.chart((320, 200, 530, 340))
    pdf.text("(a) The bay", 130, 355, 9)
    pdf.text("(b) Its trade", 400, 355, 9)
    pdf.text("Figure 1. The bay and its trade.", 230, 378)
    assert overlap(only_figure(pdf)["box"], (60, 200, 530, 357)) > 0.95


def test_two_figures_side_by_side_stay_two(pdf):
    boxes = [(60, 200, 290, 340), (300, 200, 530, 340)]
    for number, box in enumerate(boxes, 1):
        pdf.chart(box)
        pdf.text(
            f"Figure {number}. Tonnage at quay number {number}, decade by decade.",
            box[0],
            358,
        )
    figures = indexer.extract(pdf.save())["figures"]
    assert [figure["caption"][:8] for figure in figures] == ["Figure 1", "Figure 2"]
    assert all(overlap(f["box"], box) > 0.9 for f, box in zip(figures, boxes, strict=True))


@pytest.mark.parametrize("offset", [-10, 165], ids=["captions above", "captions below"])
def test_stacked_figures_each_take_their_own_caption(pdf, offset):
    boxes = [(150, 200, 440, 350), (150, 390, 440, 540)]
    for number, box in enumerate(boxes, 1):
        pdf.picture(photograph(), box)
        pdf.text(f"Figure {number}. The bay.", 150, box[1] + offset)
    figures = indexer.extract(pdf.save())["figures"]
    assert [figure["caption"][:8] for figure in figures] == ["Figure 1", "Figure 2"]
    assert all(overlap(f["box"], box) > 0.95 for f, box in zip(figures, boxes, strict=True))


def test_the_box_respects_clipping_and_leaves_out_white_margins(pdf):
    pdf.canvas.saveState()
    clip = pdf.canvas.beginPath()
    clip.rect(100, 842 - 380, 340, 230)
    pdf.canvas.clipPath(clip, stroke=0)
    pdf.picture(ImageOps.expand(photograph(), (50, 50, 0, 0), "white"), (100, 150, 550, 500))
    pdf.canvas.restoreState()
    pdf.text(CAPTION, 150, 400)
    assert overlap(only_figure(pdf)["box"], BOX) > 0.95


def test_a_running_head_and_a_tab_in_the_margin_are_not_taken_in(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.text("Harbour notes", 70, 88)
    pdf.line(70, 92, 525, 92)
    pdf.rectangle((555, 100, 580, 125), fill=(0, 0, 0))
    pdf.picture(photograph(), (70, 104, 525, 300))
    pdf.text(CAPTION, 70, 315)
    (figure,) = indexer.extract(pdf.save())["figures"]
    assert overlap(figure["box"], (70, 104, 525, 300)) > 0.98


def test_a_picture_without_a_caption_is_a_figure(pdf):
    pdf.picture(photograph(), BOX)
    assert only_figure(pdf)["caption"] is None


def test_an_unlabelled_caption_is_known_by_style_and_place(pdf):
    pdf.picture(photograph(), BOX)
    pdf.text("The bay at low water", 150, 393, 8, "Times-Italic")
    assert only_figure(pdf)["caption"] == "The bay at low water"


def test_a_caption_on_the_facing_page(pdf):
    pdf.text("Figure 1. The bay at low water (opposite).", y=720, size=9)
    pdf.next_page()
    pdf.picture(photograph(), (60, 100, 530, 700))
    figure = only_figure(pdf)
    assert (figure["page"], figure["caption_boxes"][0]["page"]) == (2, 1)


def test_a_listing_can_be_a_figure(pdf):
    pdf.lines(
        ["for ship in register:", "    total += ship.tons", "print(total)"],
        150,
        300,
        font="Courier",
    )
    pdf.text("Figure 1. Adding up the tonnage.", 150, 345)
    assert "ship.tons" in only_figure(pdf)["text"]


def test_a_sentence_that_starts_with_a_label_cites_the_figure(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.text("Trade", y=150, size=14)
    pdf.picture(photograph(), BOX)
    pdf.text("Figure 3. The bay.", 150, 395)
    pdf.paragraph(
        f"Figure 3 (left) shows the bay at low water. {ENGLISH} The mud is deep (Fig. 3).", y=430
    )
    document = indexer.extract(pdf.save())
    (figure,) = document["figures"]
    cited = [
        document["paragraphs"][ref["paragraph"]]["sentences"][ref["sentence"]]["text"]
        for ref in figure["cited_by"]
    ]
    assert figure["caption"] == "Figure 3. The bay."
    assert cited == ["Figure 3 (left) shows the bay at low water.", "The mud is deep (Fig. 3)."]


def test_where_numbers_start_again_a_sentence_cites_the_nearest_figure(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    for page, place in enumerate(("bay", "quay", "marsh", "mill")):
        if page in (0, 3):
            pdf.picture(photograph(), BOX)
            pdf.text(f"Figure 1. The {place}.", 150, 395)
        pdf.paragraph(f"The {place} is old (Fig. 1). {ENGLISH}", y=430 + 40 * page)
        pdf.next_page()
    figures = indexer.extract(pdf.save())["figures"]
    assert [len(figure["cited_by"]) for figure in figures] == [2, 2]


def test_of_two_figures_with_one_number_on_a_page_the_first_is_cited(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    for top, caption in ((100, "Figure 1a. The bay."), (400, "Figure 1b. The mill.")):
        pdf.picture(photograph(), (150, top, 400, top + 180))
        pdf.text(caption, 150, top + 195)
    pdf.next_page()
    pdf.paragraph(f"The bay is old (Fig. 1). {ENGLISH}")
    figures = indexer.extract(pdf.save())["figures"]
    assert [len(figure["cited_by"]) for figure in figures] == [1, 0]


@pytest.mark.parametrize("leader", [" . . . . . . . . . .", ""])
def test_a_list_of_figures_holds_no_captions(pdf, leader):
    pdf.picture(photograph(), BOX)
    for number in (1, 2, 3):
        pdf.text(f"Figure {number}. The bay{leader}", 150, 420 + 14 * number)
        pdf.text(str(10 * number), 430, 420 + 14 * number)
    document = indexer.extract(pdf.save())
    assert [figure["caption"] for figure in document["figures"]] == [None]
    assert sentences(document, "caption") == []


def test_logos_that_repeat_and_text_boxes_are_not_figures(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    for _ in range(3):
        pdf.picture(photograph(), (420, 400, 540, 500))
        pdf.canvas.roundRect(50, 842 - 290, 490, 110, 12)
        pdf.lines(wrapped(ENGLISH, 460), y=200)
        pdf.next_page()
    document = indexer.extract(pdf.save())
    assert document["figures"] == []
    assert text_of(document) == " ".join([ENGLISH] * 3)


def test_a_chart_without_a_caption_is_a_figure_and_icons_beside_text_are_not(pdf):
    pdf.chart(BOX)
    pdf.rectangle((60, 440, 300, 540))
    for row, contact in enumerate(["Harbour office", "Pilot station", "Custom house", "Tugs"]):
        pdf.canvas.circle(66, 842 - 456 - 22 * row, 5, fill=1)
        pdf.text(contact, 80, 460 + 22 * row)
    (figure,) = indexer.extract(pdf.save())["figures"]
    assert overlap(figure["box"], BOX) > 0.9


def test_different_pictures_in_the_same_place_are_all_figures(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    for angle in (0, 90, 180):
        pdf.picture(photograph(300, 300).rotate(angle), (200, 300, 380, 480))
        pdf.paragraph(ENGLISH, y=200)
        pdf.next_page()
    assert len(indexer.extract(pdf.save())["figures"]) == 3


@pytest.mark.parametrize("y", [405, 410, 415, 420])
def test_a_watermark_across_the_caption_is_not_part_of_it(pdf, y):
    pdf.chart(BOX)
    pdf.text(CAPTION, 150, 400)
    pdf.text("DRAFT", 170, y, 60)
    assert indexer.extract(pdf.save())["figures"][0]["caption"] == CAPTION


def test_text_on_a_background_picture_stays_text(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf", (720, 405))
    pdf.picture(photograph().point(lambda shade: 140 + shade // 2), (0, 0, 720, 405))
    pdf.text("Trade grew in every decade", 80, 150, 28)
    document = indexer.extract(pdf.save())
    assert (text_of(document), document["figures"]) == ("Trade grew in every decade", [])


def test_figures_are_written_as_sharp_crops(pdf, tmp_path):
    pdf.picture(photograph(), BOX)
    path = pdf.save()
    (crop,) = write_figures(path, read_document(path, Options()), tmp_path, "a")
    assert crop.name == "a.figure-1.png"
    with Image.open(crop) as image:
        assert image.size == pytest.approx((290 * 250 / 72, 180 * 250 / 72), abs=8)
