"""A seeded library of any size, and a mix of queries for it.

Copies of a few real documents would have a tiny vocabulary. So the words are drawn from English as
often as they occur in it, and the documents go into the catalog as if they had been read.
"""

from __future__ import annotations

import hashlib
import random
from collections.abc import Callable, Iterator
from functools import cache
from itertools import accumulate
from pathlib import Path

import wordfreq

from indexer.model.document import (
    Cell,
    Document,
    Facts,
    Figure,
    PageInfo,
    Paragraph,
    Passage,
    Place,
    Role,
    Table,
)
from indexer.model.geometry import STEPS, Box
from indexer.model.word_places import RECORD, WordPlaces
from store.catalog.extractions import pack
from store.catalog.records import Location, Stamp
from store.library import Library
from store.system.lease_owners import new_owner

# As in research articles.
PAGES, PARAGRAPHS_ON_A_PAGE, SENTENCES_IN_A_PARAGRAPH = 8, 7, 4
SENTENCE_WORDS, LINE_WORDS = (6, 30), 12
TABLE_ROWS, TABLE_COLUMNS, FIGURES = 22, 5, 3
UNITS_IN_A_DOCUMENT = (
    PAGES * PARAGRAPHS_ON_A_PAGE * SENTENCES_IN_A_PARAGRAPH + TABLE_ROWS + 1 + FIGURES
)
FOLDERS, YEARS = 200, range(2000, 2025)
# "the", "of", "people" and "time" are in the text, and in phrases, but nobody looks them up.
SMALL_WORDS = 100

_BOX = Box(0.1, 0.1, 0.9, 0.12)


@cache
def _vocabulary() -> tuple[list[str], list[float]]:
    listed = wordfreq.get_frequency_dict("en", "large")
    words = [word for word in listed if word.isascii() and word.isalpha() and len(word) < 25]
    return words, list(accumulate(listed[word] for word in words))


def _words(rng: random.Random, count: int) -> list[str]:
    words, weights = _vocabulary()
    return rng.choices(words, cum_weights=weights, k=count)


def _passage(words: list[str], page: int, rng: random.Random) -> Passage:
    """The boxes vary as real ones do, so that they take as much room."""
    top, left, start, records = rng.randrange(STEPS // 2), rng.randrange(STEPS // 20), 0, []
    for number, word in enumerate(words):
        x, y, end = left + 83 * start % 6000, top + 140 * (number // LINE_WORDS), start + len(word)
        records.append(RECORD.pack(start, end, page, x, y, x + 83 * len(word), y + 120))
        start = end + 1
    lines = (Place(page, _BOX),) * (len(words) // LINE_WORDS + 1)
    return Passage(" ".join(words), lines, WordPlaces(b"".join(records)))


def _paragraph(page: int, rng: random.Random) -> Paragraph:
    sentences = []
    for _ in range(SENTENCES_IN_A_PARAGRAPH):
        first, *middle, last = _words(rng, rng.randint(*SENTENCE_WORDS))
        sentences.append(_passage([first.capitalize(), *middle, f"{last}."], page, rng))
    return Paragraph(Role.BODY, page, " ".join(each.text for each in sentences), tuple(sentences))


def _table(rng: random.Random) -> Table:
    names = _words(rng, TABLE_COLUMNS)
    rows = [[[name] for name in names]]
    for _ in range(TABLE_ROWS):
        rows.append([_words(rng, 2), *([f"{rng.expovariate(0.01):.1f}"] for _ in names[1:])])
    cells = tuple(
        Cell(row, col, _passage(words, 1, rng), _BOX, header=row == 0)
        for row, texts in enumerate(rows)
        for col, words in enumerate(texts)
    )
    return Table(1, _BOX, cells, tuple(names), _passage(["Table", "1.", *_words(rng, 9)], 1, rng))


def document(number: int) -> Document:
    rng, pages = random.Random(number), range(1, PAGES + 1)
    return Document(
        source=f"report-{number}.pdf",
        file_type="pdf",
        language="en",
        date=f"{rng.choice(YEARS)}-06-15",
        facts=Facts(),
        pages=tuple(PageInfo(page, 595, 842) for page in pages),
        paragraphs=tuple(_paragraph(p, rng) for p in pages for _ in range(PARAGRAPHS_ON_A_PAGE)),
        tables=(_table(rng),),
        figures=tuple(
            Figure(page, _BOX, _passage(["Figure", f"{page}.", *_words(rng, 14)], page, rng))
            for page in pages[:FIGURES]
        ),
    )


def enter(library: Library, numbers: range) -> None:
    """Leaves them in the outbox."""
    for _ in entered(library, numbers):
        pass


def entered(library: Library, numbers: range) -> Iterator[tuple[str, Document]]:
    owner = new_owner()
    for number in numbers:
        read, folder = document(number), f"/archive/box-{number % FOLDERS}"
        document_id = hashlib.sha256(read.source.encode()).hexdigest()
        location = Location(read.source, folder, Stamp(1, 0), Path(folder, read.source))
        library.catalog.add(document_id, location)
        library.catalog.claim(owner, 60, document_id)
        library.catalog.finish(document_id, owner, *pack(read))
        yield document_id, read


# How often in a hundred, and the query: from a sentence's words, and those of them that matter.
_MIX: dict[str, tuple[int, Callable[[list[str], list[str]], str]]] = {
    "one word": (25, lambda _, keys: keys[0]),
    "two words": (30, lambda _, keys: " ".join(keys[:2])),
    "three words": (15, lambda _, keys: " ".join(keys[:3])),
    "phrase": (10, lambda words, _: f'"{" ".join(words[:3])}"'),
    "remembered": (5, lambda words, _: " ".join(words[:7])),
    "filtered": (5, lambda _, keys: f"{keys[0]} after:2015"),
    "prefix": (4, lambda _, keys: f"{max(keys, key=len)[:5]}*"),
    "either": (2, lambda _, keys: f"{keys[0]} OR {keys[1]}"),
    "fuzzy": (2, lambda _, keys: f"{max(keys, key=len)}~"),
    "misspelt": (2, lambda _, keys: f"{max(keys, key=len)[:-1]}qx {keys[0]}"),
}


def queries(documents: int, count: int, seed: int = 0) -> Iterator[str]:
    """They come from the text, so common words are asked for most."""
    rng, small = random.Random(seed), set(_vocabulary()[0][:SMALL_WORDS])
    for kind in rng.choices(list(_MIX), [share for share, _ in _MIX.values()], k=count):
        paragraphs, keys = document(rng.randrange(documents)).paragraphs, list[str]()
        while len(keys) < 3:
            words = rng.choice(paragraphs).sentences[0].text.lower().rstrip(".").split()
            keys = [word for word in words if word not in small]
        yield _MIX[kind][1](words, keys)


def questions(documents: int, count: int, seed: int = 0) -> Iterator[str]:
    """Of ten words: most of one sentence, and two that are from elsewhere."""
    rng = random.Random(seed)
    for _ in range(count):
        sentence = rng.choice(document(rng.randrange(documents)).paragraphs).sentences[0]
        yield " ".join(["what", *sentence.text.lower().split()[:7], *_words(rng, 2)]) + "?"
