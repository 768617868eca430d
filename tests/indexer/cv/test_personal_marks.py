"""What the old owner drew or pasted in does not reach the new CV."""

import pytest
from PIL import Image, ImageDraw, ImageFont
from reportlab.lib.utils import ImageReader

from tests.indexer.cv import cvs


def written(text, size, ground=(0, 0, 0, 0)):
    image = Image.new("RGBA", size, ground)
    ImageDraw.Draw(image).text((5, 5), text, "navy", ImageFont.load_default(0.7 * size[1]))
    return image


def paste(page, image, left, top, width, height):
    place = left, cvs.HEIGHT - top - height, width, height
    page.canvas.drawImage(ImageReader(image), *place, mask="auto")


def pasted_signature(page):
    paste(page, written("Orla Quill", (600, 120)), 380, 770, 150, 30)


def drawn_signature(page, loops=8):
    path = page.canvas.beginPath()
    path.moveTo(50, 50)
    for x in range(50, 50 + 9 * loops, 9):
        path.curveTo(x + 20, 75, x - 9, 70, x + 9, 50)
    page.canvas.drawPath(path)


def long_drawn_signature(page):
    drawn_signature(page, 30)


def monogram(page):
    paste(page, written("OQ", (200, 120), "pink"), 500, 30, 24, 24)


def employers_logos(page):
    for top in (158, 220):
        paste(page, written("GX", (180, 120), "orange"), 26, top, 20, 20)


def disc(page):
    page.canvas.circle(520, 790, 20, stroke=0, fill=1)


def learned(path, add):
    page = cvs.CvPage(path)
    add(page)
    page.text(50, 62, "Orla Quill", cvs.BOLD, 26)
    page.text(50, 84, "orla@old.example | +1 202 555-0143")
    y = 145
    for title in ("Experience", "Education"):
        page.heading(50, 545, y, title)
        y = page.jobs(50, 545, y + 22)
    return cvs.learn(page.saved())["xml"]


@pytest.mark.parametrize(
    "add", [pasted_signature, drawn_signature, long_drawn_signature, monogram, employers_logos]
)
def test_it_leaves_no_trace_in_the_template(path, add):
    assert learned(path, add) == learned(path, lambda page: None)


def test_a_plain_ornament_stays(path):
    assert learned(path, disc).count("<Mark") == learned(path, lambda _: None).count("<Mark") + 1


@pytest.mark.parametrize(
    ("heading", "printed"),
    [
        ("Orla's Experience", "Experience"),
        ("Experience at Globex", "Experience"),
        ("Work Experience (12 years)", "Experience"),
        ("Selected Experience", "Selected Experience"),
    ],
)
def test_a_heading_does_not_speak_of_the_old_owner(path, heading, printed):
    xml = cvs.learn(cvs.one_column(path, (heading, "Education", "Skills")))["xml"]
    new, _ = cvs.rendered(path.parent, xml, cvs.resume())
    assert f"do not. {printed} Senior" in cvs.text_of(new)
