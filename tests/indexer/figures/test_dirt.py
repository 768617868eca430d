"""What scanners and photocopiers add to a page is no figure."""

import numpy as np
import pytest
from PIL import Image, ImageDraw

import indexer
from indexer.figures.dirt import is_dirt
from indexer.model.geometry import Box
from indexer.model.page import Page, Scan
from indexer.scan.ink import find_ink
from tests.indexer.printing import ENGLISH, Pdf, engraving, photograph, saved, scanned

SIZE, SCALE = (595, 500), 2


def black_corner(image):
    ImageDraw.Draw(image).polygon([(800, 0), (1190, 0), (1190, 1000), (1050, 1000)], 0)
    return Box(400, 0, 595, 500)


def blot(image):
    image.paste(5, (400, 400, 700, 760))
    return Box(200, 200, 350, 380)


def grain(image):
    specks = np.random.default_rng(0).random((200, 450)) < np.linspace(0.3, 0.05, 450)
    image.paste(0, (0, 500), Image.fromarray(specks).resize((900, 400)))
    return Box(0, 250, 450, 450)


def pasted(picture):
    def paste(image):
        image.paste(picture.convert("L").resize((580, 360)), (0, 400))
        return Box(0, 200, 290, 380)

    return paste


@pytest.mark.parametrize(
    ("draw", "expected"),
    [
        *((each, True) for each in (black_corner, blot, grain)),
        (pasted(engraving()), False),
        (pasted(photograph()), False),
        (pasted(photograph().convert("1")), False),
    ],
    ids=["black corner", "blot", "grain", "engraving", "photograph", "halftone"],
)
def test_dirt_is_told_from_a_picture_at_the_edge(draw, expected):
    box = draw(image := Image.new("L", (SIZE[0] * SCALE, SIZE[1] * SCALE), 255))
    gray = np.asarray(image)
    assert is_dirt(box, Scan(gray, find_ink(gray), SCALE), Page(None, *SIZE)) == expected


def test_the_black_beside_a_crooked_sheet_is_no_figure(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf", SIZE)
    pdf.paragraph(ENGLISH, y=70, width=300)
    black_corner(image := scanned(pdf.save(), 72 * SCALE))
    document = indexer.extract(saved(image, tmp_path / "a.png", 72 * SCALE), lang="eng")
    assert (len(document["paragraphs"]), document["figures"]) == (1, [])
