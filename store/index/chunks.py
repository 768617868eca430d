"""Groups a document's units into chunks: what `match=best` ranks, and what gets a vector.

A sentence or a row alone has too few words to be judged. A chunk is about a paragraph of running
text, some rows of a table, or a figure.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from itertools import groupby, islice
from pathlib import PurePath
from typing import NamedTuple

from indexer.model.document import HEADING_ROLES, Role
from indexer.text.folding import without_accents
from store.catalog.records import Record
from store.index.drafts import UnitDraft
from store.query.model import Kind

# A long paragraph, and about as much as a small encoder reads at once.
MOST_CHARACTERS = 1000
# A chunk with fewer takes in the next paragraph too, as the items of a list need.
FEWEST_CHARACTERS = 300
# Past this, a heading or a caption would drown the text that it stands over.
MOST_CONTEXT_CHARACTERS = 300
# Of the copies of one file.
MOST_NAMES = 3

_BIBLIOGRAPHY = re.compile(
    r"[\d. ]*(?:references?|referencias(?: bibliograficas)?|bibliogra\w+|literatur\w*|kaynak\w+"
    r"|works cited|literature cited|(?:список )?литератур[аы])\W*"
)
# Without one, what stands under such a heading is something else, such as a CV's referees.
_YEAR = re.compile(r"\b(?:19|20)\d\d")
_NUMBER = re.compile(r"(?<!\S)(?!(?:19|20)\d\d\b)[\d\W]+(?!\S)")


class Chunk(NamedTuple):
    kind: Kind  # sentence, row or figure
    members: tuple[int, ...]  # indexes into the drafts
    context: str  # its heading, and a table's caption and column names
    text: str
    is_bibliography: bool = False

    @property
    def for_models(self) -> str:
        """Empty for a list of references: a quarter of an article, and best found by its words."""
        return "" if self.is_bibliography else model_text(self.kind, self.context, self.text)


def model_text(kind: Kind, context: str, text: str) -> str:
    """A table's figures, years apart, cost a model most of its tokens and tell it nothing."""
    if kind is Kind.ROW:
        text = "; ".join(filter(None, (_without_numbers(row) for row in text.split("\n"))))
    return f"{context}. {text}" if context else text


def title_text(record: Record) -> str:
    """What a document is called. In a file's name, an underscore is a space."""
    stems = (PurePath(each.name).stem.replace("_", " ") for each in record.locations)
    return " | ".join(dict.fromkeys(filter(None, (*islice(stems, MOST_NAMES), record.title))))[
        :MOST_CONTEXT_CHARACTERS
    ]


def chunks(drafts: Sequence[UnitDraft]) -> list[Chunk]:
    """Furniture is in none. The others each are in one."""
    prose = [
        number
        for number, each in enumerate(drafts)
        if each.kind is Kind.SENTENCE and each.details.role != Role.FURNITURE
    ]
    tables: dict[int | None, list[int]] = {}
    found = [_prose_chunk(drafts, members) for members in _prose_groups(drafts, prose)]
    for number, each in enumerate(drafts):
        if each.kind is Kind.FIGURE:
            text = " ".join(filter(None, (*each.own, *each.context)))[:MOST_CHARACTERS]
            found.append(Chunk(Kind.FIGURE, (number,), _context(each.details.section), text))
        elif each.kind is not Kind.SENTENCE:
            tables.setdefault(each.details.index, []).append(number)
    for members in tables.values():
        found += _table_chunks(drafts, members)
    return sorted((each for each in found if each.text), key=lambda each: each.members)


def _prose_groups(drafts: Sequence[UnitDraft], numbers: list[int]) -> Iterator[list[int]]:
    group: list[int] = []
    length = 0  # of its text, without the headings
    for _, run in groupby(numbers, key=lambda number: drafts[number].details.index):
        paragraph = list(run)
        first = drafts[paragraph[0]]
        is_heading = first.details.role in HEADING_ROLES
        is_quoted = first.details.role == Role.QUOTED
        for piece in _even_pieces(drafts, paragraph):
            added = _length(drafts, piece)
            is_apart = is_heading or length >= FEWEST_CHARACTERS or length + added > MOST_CHARACTERS
            if group and (
                (length and is_apart)
                or is_quoted != (drafts[group[-1]].details.role == Role.QUOTED)
                or drafts[group[0]].page != drafts[piece[0]].page
                or _length(drafts, group) > MOST_CHARACTERS
            ):
                yield group
                group, length = [], 0
            group += piece
            length += 0 if is_heading else added
    if group:
        yield group


def _prose_chunk(drafts: Sequence[UnitDraft], members: list[int]) -> Chunk:
    text = " ".join(drafts[number].passage.text for number in members)
    first = drafts[members[0]].details
    context = "" if first.role in HEADING_ROLES else _context(first.section)
    is_listed = _BIBLIOGRAPHY.fullmatch(without_accents(first.section or "").lower())
    return Chunk(
        Kind.SENTENCE, tuple(members), context, text, bool(is_listed and _YEAR.search(text))
    )


def _table_chunks(drafts: Sequence[UnitDraft], members: list[int]) -> Iterator[Chunk]:
    about = drafts[members[0]].details
    context = _context(about.section, about.caption, ", ".join(filter(None, about.columns)))
    for _, on_page in groupby(members, key=lambda number: drafts[number].page):
        for piece in _even_pieces(drafts, list(on_page)):
            rows = [drafts[each].passage.text for each in piece if drafts[each].kind is Kind.ROW]
            yield Chunk(Kind.ROW, tuple(piece), context, "\n".join(rows))


def _even_pieces(drafts: Sequence[UnitDraft], numbers: list[int]) -> Iterator[list[int]]:
    """As few as fit, and of like length, so that no last sentence is left alone."""
    total = _length(drafts, numbers)
    wanted = total / math.ceil(total / MOST_CHARACTERS)
    piece: list[int] = []
    length = 0
    for number in numbers:
        added = _length(drafts, [number])
        if piece and (length + added > MOST_CHARACTERS or length >= wanted):
            yield piece
            piece, length = [], 0
        piece.append(number)
        length += added
    yield piece


def _length(drafts: Sequence[UnitDraft], numbers: list[int]) -> int:
    return sum(len(drafts[number].passage.text) + 1 for number in numbers)


def _context(*texts: str | None) -> str:
    return ". ".join(text[:MOST_CONTEXT_CHARACTERS] for text in dict.fromkeys(texts) if text)


def _without_numbers(row: str) -> str:
    return " ".join(_NUMBER.sub("", row).split())
