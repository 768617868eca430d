"""The truth is seeded, and is what PDFium finds on the page."""

import json
from collections import Counter

import numpy as np
import pypdfium2
import pytest
from PIL import Image

from benchmarks.accuracy.corpus import write_corpus
from benchmarks.accuracy.description import Rectangle
from benchmarks.accuracy.producers.content_stream import drawn, pdf_file
from benchmarks.accuracy.producers.printed import Place
from benchmarks.accuracy.scanner import Scanner

PRODUCERS = ("reportlab", "typesetter", "chromium")


def golds(folder):
    return {each.name: json.loads(each.read_bytes()) for each in folder.rglob("*.gold.json")}


def letters(text):
    return Counter(filter(str.isalpha, text))


def ink_box(image):
    rows, columns = np.nonzero(np.asarray(image.convert("L")) < 240)
    return [columns.min(), rows.min(), columns.max() + 1, rows.max() + 1]


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    folder = tmp_path_factory.mktemp("corpus")
    write_corpus(folder, 7, dict.fromkeys(PRODUCERS, 3))
    return folder


def documents(folder):
    for name, gold in golds(folder).items():
        yield gold, pypdfium2.PdfDocument(folder / name.replace(".gold.json", ".pdf"))


def test_the_same_seed_gives_the_same_truth_whatever_else_is_generated(corpus, tmp_path):
    write_corpus(tmp_path / "again", 7, dict.fromkeys(reversed(PRODUCERS), 1))
    write_corpus(tmp_path / "other", 8, {"typesetter": 1})
    first, again = golds(corpus), golds(tmp_path / "again")
    assert len(again) == 3
    assert again == {name: first[name] for name in again}
    assert all(gold != first[name] for name, gold in golds(tmp_path / "other").items())


@pytest.mark.parametrize("producer", PRODUCERS)
def test_each_cells_box_holds_its_text_and_no_other(corpus, producer):
    cells = 0
    for gold, pdf in documents(corpus / producer):
        for table in gold["tables"]:
            page = pdf[table["page"] - 1]
            (width, height), text = page.get_size(), page.get_textpage()
            for cell in table["cells"]:
                left, top, right, bottom = cell["box"]
                box = left * width, (1 - bottom) * height, right * width, (1 - top) * height
                assert "".join(text.get_text_bounded(*box).split()) == cell["text"].replace(" ", "")
                cells += 1
    assert cells > 100


@pytest.mark.parametrize("producer", PRODUCERS)
def test_a_figures_box_hugs_its_ink(corpus, producer):
    margin, figures = 4, 0
    for gold, pdf in documents(corpus / producer):
        for figure in gold["figures"]:
            image = pdf[figure["page"] - 1].render().to_pil()
            box = np.array(figure["box"]) * (image.size * 2)
            around = box + np.array([-1, -1, 1, 1]) * margin
            ink = ink_box(image.crop(tuple(around))) + np.tile(around[:2], 2)
            assert ink == pytest.approx(box, abs=2.5)
            figures += 1
    assert figures


@pytest.mark.parametrize("producer", PRODUCERS)
def test_the_truth_has_every_printed_letter_and_only_a_bitmaps_besides(corpus, producer):
    for gold, pdf in documents(corpus / producer):
        printed = " ".join(page.get_textpage().get_text_range() for page in pdf)
        printed = letters(printed.replace("ﬁ", "fi").replace("ﬂ", "fl").replace("ﬀ", "ff"))
        assert not printed - letters(gold["text"])
        assert (letters(gold["text"]) - printed).total() <= 30 * len(gold["figures"])


def test_a_box_turns_with_its_scan(tmp_path):
    pdf = pdf_file([drawn(Rectangle(20, 30, 120, 60, 0))], {}, 300, 400)
    scanner = Scanner(144, 5, 0, 0, 255, jpeg_quality=None, bitonal=True, seed=0)
    suffix, content = scanner.scan(pdf)
    (tmp_path / f"scan{suffix}").write_bytes(content)
    _, *box = scanner.skewed(Place(1, 20, 30, 120, 60), 300, 400)
    ink = ink_box(Image.open(tmp_path / "scan.png"))
    assert [each / 2 for each in ink] == pytest.approx(box, abs=1)
