"""A stamp on the place to sign is no signature, and hides none."""

import copy
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from indexer.layout.captions import captions_among
from indexer.layout.lines import group_lines
from indexer.model.geometry import Box
from indexer.options import Options
from indexer.readers.registry import open_pages
from indexer.scan.ink import crop
from indexer.scan.thumbnail import thumbnail_of
from indexer.signatures.finder import find_signatures
from tests.indexer.printing import saved, scanned
from tests.indexer.signing import hand, letter
from tests.indexer.stamping import KINDS, stamp
from tools.signatures.fitting import overlap
from tools.signatures.pen import SCALE


@pytest.fixture(scope="module")
def unsigned(tmp_path_factory):
    folder = tmp_path_factory.mktemp("letter")
    path = saved(scanned(letter(folder / "a.pdf", signed=False, gap=95)[0]), folder / "a.png")
    with open_pages(path, Options(lang="eng")) as source:
        return source.read(1, captions_among)


def marked(page, *marks):
    """Each mark is a mask and its middle. Returns the last one's box, the finds and the rejects."""
    page, gray, scale = copy.copy(page), page.scan.gray.copy(), page.scan.scale
    for mask, x, y in marks:
        box = Box(-mask.width, -mask.height, *mask.size).scaled(0.5 / SCALE).moved(x, y)
        paper = crop(gray, box.scaled(scale))
        paper[:] = np.minimum(paper, 255 - np.asarray(mask.resize(paper.shape[::-1], Image.BOX)))
    page.scan, page.rejected = replace(page.scan, gray=gray), []
    found, _ = find_signatures(page, group_lines(page.words), [], thumbnail_of(page))
    return page.frame.shown(box), found, [each.reason for each in page.rejected]


@pytest.mark.parametrize("kind", KINDS)
def test_a_stamp_alone_leaves_a_letter_unsigned(unsigned, kind):
    _, found, reasons = marked(unsigned, (stamp(kind, 2), 130, 312))
    assert (found, "a stamp" in reasons) == ([], True)


@pytest.mark.parametrize("kind", KINDS)
def test_a_signature_across_a_stamp_gets_its_own_box(unsigned, kind):
    box, (found,), _ = marked(unsigned, (stamp(kind, 2), 165, 312), (hand(2), 110, 312))
    assert overlap(found.box, box) > 0.5


@pytest.mark.parametrize("seed", range(4))
def test_a_signature_is_no_stamp(unsigned, seed):
    _, found, reasons = marked(unsigned, (hand(seed), 120, 312))
    assert (len(found), "a stamp" in reasons) == (1, False)
