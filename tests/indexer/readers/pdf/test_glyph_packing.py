"""Packing a word's letters is a short cut, so the words must be those of the long way."""

import random
from contextlib import closing
from dataclasses import astuple

import pytest

from indexer.readers.pdf import glyph_packing
from indexer.readers.pdf.pdfium.file import PdfiumFile
from tests.indexer.printing import ENGLISH, SERBIAN, TURKISH, Pdf

ODD = ["Total......1,204", "S T U D Y A R E A", "DNA", "a e i o u", "1914-18", "ÖĞE", "(i)", "B2"]


def words_of(path):
    with closing(PdfiumFile(path)) as file:
        return [astuple(word) for word in file.read_layers(1).page.words]


@pytest.mark.parametrize("seed", range(4))
def test_packed_words_are_those_that_single_letters_make(tmp_path, monkeypatch, seed):
    chance, pdf = random.Random(seed), Pdf(tmp_path / "mixed.pdf")
    vocabulary = f"{ENGLISH} {TURKISH} {SERBIAN}".split() + 5 * ODD
    for y in range(40, 800, 16):
        x = 30
        while x < 400:
            size, rise = chance.choice([(10, 0), (10, 0), (10, 0), (6, 4), (6, -2), (12, 0)])
            text = " ".join(chance.sample(vocabulary, chance.randint(1, 3)))
            x = pdf.text(text, x, y - rise, size) + chance.choice([-0.5, 0, 0.7, 1.5, 3, 9])
    pdf.text("Draft copy only", 450, 500, angle=40)
    pdf.text("Printed up the side", 570, 500, angle=90)
    path = pdf.save()

    packed_letters, pack = [], glyph_packing._packed_into_last
    monkeypatch.setattr(
        glyph_packing,
        "_packed_into_last",
        lambda letters: packed_letters.append(pack(letters)) or packed_letters[-1],
    )
    quick = words_of(path)
    assert packed_letters[0].mean() > 0.3
    monkeypatch.setattr(glyph_packing, "_can_pack", lambda texts: False)
    assert quick == words_of(path)
