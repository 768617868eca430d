"""The features of each page of a Document, in several groups."""

from __future__ import annotations

import base64
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from indexer.categories import text_features
from indexer.categories.text_features import Ngrams
from indexer.categories.topics import topics
from indexer.model.document import Document, Passage
from indexer.model.geometry import Box

Floats = NDArray[np.float32]

# Stored image features start with this. Another version's are ignored until the file is read again.
IMAGE_FEATURES_VERSION = 1
_IMAGE_FEATURE_SIZES = {"ink": 48, "pieces": 36, "runs": 72, "quality": 9}
_RUNS, _SHAPE_RUNS = range(3, 6), range(2, 6)
# What a page is, it mostly says at its top.
_OPENING_WORDS = 30
_MOST_WORDS = 1500
_LINE_WIDTHS = (0, 0.1, 0.2, 0.3, 0.45, 0.6, 1)
_BANDS = 16
_TINY = 1e-3


class ImageVector(NamedTuple):
    source: str  # the id of the model that gave it
    values: Floats


@dataclass(frozen=True, slots=True)
class PageFeatures:
    texts: dict[str, Ngrams]
    measures: dict[str, Floats]  # those of the ink only where the page is a scan
    vector: ImageVector | None = None


@dataclass(slots=True)
class _PageSummary:
    words: list[tuple[str, Box]] = field(default_factory=list)
    lines: list[Box] = field(default_factory=list)
    paragraphs: int = 0
    tabled: float = 0.0  # shares of the page
    pictured: float = 0.0
    signatures: int = 0


def describe(document: Document, numbers: Sequence[int]) -> Iterator[PageFeatures]:
    contents = _by_page(document)
    for number in numbers:
        page = contents[number]
        words = [text for text, _ in page.words[:_MOST_WORDS]]
        opening = sorted(page.words, key=lambda word: word[1].top)[:_OPENING_WORDS]
        text = text_features.normalize(" ".join(words))
        texts = {
            "words": text_features.ngrams(text, _RUNS),
            "opening": text_features.ngrams(
                text_features.normalize(" ".join(each for each, _ in opening)), _RUNS
            ),
            "shapes": text_features.ngrams(text_features.shapes(" ".join(words)), _SHAPE_RUNS),
        }
        measured, _, vector = document.pages[number - 1].look.partition(" ")
        # The names of the groups are keys in a stored model.
        measures = {
            "habits": np.array(
                [*text_features.style_features(words, text), min(page.signatures, 1)], np.float32
            ),
            "topics": np.array(topics(text, len(words)), np.float32),
            **_layout(page),
            **_image_features(measured),
        }
        yield PageFeatures(texts, measures, _image_vector(vector))


def _by_page(document: Document) -> dict[int, _PageSummary]:
    pages: dict[int, _PageSummary] = defaultdict(_PageSummary)
    for passage in _passages(document):
        for start, end, page, box in passage.words:
            pages[page].words.append((passage.text[start:end], box))
        if passage.boxes and not passage.words:  # a structured file's words have no boxes
            page, box = passage.boxes[0]
            pages[page].words += [(word, box) for word in passage.text.split()]
    for paragraph in document.paragraphs:
        pages[paragraph.page].paragraphs += 1
        for page, box in (place for each in paragraph.sentences for place in each.boxes):
            pages[page].lines.append(box)
    for table in document.tables:
        pages[table.page].tabled += table.box.area
    for figure in document.figures:
        pages[figure.page].pictured += figure.box.area
    for signature in document.signatures:
        pages[signature.page].signatures += 1
    return pages


def _passages(document: Document) -> Iterator[Passage]:
    yield from (sentence for each in document.paragraphs for sentence in each.sentences)
    for table in document.tables:
        yield from filter(None, (table.caption, *(c.content for c in table.cells), table.notes))
    for figure in document.figures:
        yield from filter(None, (figure.caption, figure.inside))


def _layout(page: _PageSummary) -> dict[str, Floats]:
    nothing = [Box(0, 0, 0, 0)]
    words, lines = (
        np.array([box for _, box in page.words] or nothing),
        np.array(page.lines or nothing),
    )
    widths, heights = (words[:, 2:] - words[:, :2]).T
    letters = np.log(widths / ([max(1, len(text)) for text, _ in page.words] or 1) + _TINY)
    sizes = np.log(heights + _TINY)
    counts = (len(page.words), len(page.lines), page.paragraphs)
    setting = [
        *np.sqrt(np.histogram(lines[:, 2] - lines[:, 0], _LINE_WIDTHS)[0] / (len(lines) + 2)),
        *np.percentile(words[:, 1], (2, 25, 50, 75, 98)),
        *np.percentile(words[:, 0], (5, 50, 95)),
        *(np.median(letters), letters.std(), np.median(sizes), sizes.std()),
        np.percentile(sizes, 98) - np.median(sizes),
        np.mean(abs(lines[:, 0] + lines[:, 2] - 1) < 0.08),  # centred
        np.mean(abs(lines[:, 0] - np.percentile(lines[:, 0], 20)) < 0.02),  # flush left
        *map(math.log1p, (*counts, len(page.words) / (1 + page.paragraphs))),
        *map(math.sqrt, (page.tabled, page.pictured)),
    ]
    middles = (words[:, :2] + words[:, 2:]).T / 2
    bands = [np.histogram(each, _BANDS, (0, 1), weights=widths * heights)[0] for each in middles]
    spread = np.sqrt(np.concatenate(bands).clip(0))
    return {"setting": np.array(setting, np.float32), "spread": spread.astype(np.float32)}


def _image_vector(stored: str) -> ImageVector | None:
    source, _, packed = stored.partition(":")
    with suppress(ValueError):
        if len(values := np.frombuffer(base64.b64decode(packed), "<f2")):
            return ImageVector(source, values.astype(np.float32))
    return None


def _image_features(stored: str) -> dict[str, Floats]:
    version, _, packed = stored.partition(":")
    with suppress(ValueError):
        values = np.frombuffer(base64.b64decode(packed), np.uint8) / np.float32(255)
        if version == str(IMAGE_FEATURES_VERSION) and len(values) == sum(
            _IMAGE_FEATURE_SIZES.values()
        ):
            parts = np.split(values, np.cumsum(list(_IMAGE_FEATURE_SIZES.values()))[:-1])
            return {
                name: parts[n].astype(np.float32) for n, name in enumerate(_IMAGE_FEATURE_SIZES)
            }
    return {}
