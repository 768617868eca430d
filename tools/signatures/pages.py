"""The pages to learn from: labelled folders, and pages that are made up."""

from __future__ import annotations

import hashlib
import json
import pickle
import zlib
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from random import Random

from PIL import Image

from indexer.layout.captions import captions_among
from indexer.model.geometry import Box, Matrix
from indexer.model.page import Page, RuleLine
from indexer.options import Options
from indexer.readers.registry import open_pages
from indexer.scan.ink import crop
from indexer.signatures.strokes import is_sure
from tools.signatures import pen
from tools.signatures.fitting import Example
from tools.signatures.synthesis import SyntheticPage

# Pages whose names begin alike count as one document, so that copies never straddle a fold.
FAMILY_LETTERS = 8
MADE_UP, ZOOMED = "made up", "zoomed"
# Each page is also learnt smaller and larger, as hands and photocopies differ.
ZOOMS = (0.7, 1.25)

Hand = tuple[str, Image.Image]  # the family of a real signature's page, and its ink


def labelled(folder: Path, cache: Path, hands: list[Hand]) -> Iterator[Example]:
    """Each file's first page. Its signatures that touch no print are added to `hands`."""
    for labels in sorted(folder.glob("*.gold.json")):
        name = labels.name.removesuffix(".gold.json")
        path = next(each for each in folder.glob(f"{name}.*") if each.suffix != ".json")
        signatures = json.loads(labels.read_bytes()).get("signatures", ())
        page, truth = _read(path, cache), [Box(*each["box"]) for each in signatures]
        if page.scan:
            hands += [(name[:FAMILY_LETTERS], mask) for mask in _clean_ink(page, truth)]
            yield from _in_three_sizes(name, folder.name, name[:FAMILY_LETTERS], page, truth)


def made_up(count: int, cache: Path, hands: list[Hand]) -> Iterator[Example]:
    """Half are signed in a real hand, and belong to the family of the page that it is from."""
    for number in range(count):
        random, name = Random(number), f"made-up-{number}"
        family, mask = random.choice(hands) if hands and number % 2 else (name, None)
        path = cache / f"{name}.{family}.png"
        if not path.exists():
            synthetic = SyntheticPage(random, mask.copy if mask else partial(pen.signature, random))
            path.with_suffix(".json").write_text(json.dumps(synthetic.signatures))
            image, dpi = synthetic.scanned()
            image.save(path, dpi=(dpi, dpi), compress_level=1)
        truth = [Box(*box) for box in json.loads(path.with_suffix(".json").read_bytes())]
        yield from _in_three_sizes(path.stem, MADE_UP, family, _read(path, cache), truth)


def _read(path: Path, cache: Path) -> Page:
    kept = cache / f"{hashlib.sha256(path.read_bytes()).hexdigest()}.page"
    if kept.exists():
        page: Page = pickle.loads(zlib.decompress(kept.read_bytes()))
        return page
    with open_pages(path, Options()) as source:
        page = source.read(1, captions_among)
    page.draw = None
    if page.scan:
        page.scan.reread = None
    kept.write_bytes(zlib.compress(pickle.dumps(page), 1))
    return page


def _in_three_sizes(
    name: str, source: str, family: str, page: Page, truth: list[Box]
) -> Iterator[Example]:
    yield Example.of(name, source, family, page, truth)
    for zoom in ZOOMS:
        yield Example.of(name, ZOOMED, family, _zoomed(page, zoom), truth)


def _zoomed(page: Page, zoom: float) -> Page:
    assert page.scan
    return Page(
        page.frame.after(Matrix(a=zoom, d=zoom)),
        page.width * zoom,
        page.height * zoom,
        [replace(word, box=word.box.scaled(zoom), size=word.size * zoom) for word in page.words],
        [RuleLine(rule.box.scaled(zoom)) for rule in page.rules],
        scan=replace(page.scan, scale=page.scan.scale / zoom),
    )


def _clean_ink(page: Page, truth: list[Box]) -> Iterator[Image.Image]:
    assert page.scan
    for box in map(page.frame.to_fractions.inverse().box, truth):
        if not any(is_sure(word) and word.box.touches(box, -2) for word in page.words):
            mask = Image.fromarray(crop(page.scan.ink, box.scaled(page.scan.scale)))
            size = round(box.width * pen.SCALE), round(box.height * pen.SCALE)
            yield mask.resize(size, Image.Resampling.BILINEAR)
