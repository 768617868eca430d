"""A whole document: its style, and its blocks in order."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count
from random import Random

from benchmarks.accuracy.description import Block, Description, Footnote, Heading, Paragraph, Style
from benchmarks.accuracy.fonts import BASE_14
from benchmarks.accuracy.generator.figures import describe_figure
from benchmarks.accuracy.generator.prose import LANGUAGES, WESTERN, Prose
from benchmarks.accuracy.generator.tables import describe_table

_A4, _LETTER = (595, 842), (612, 792)
_WIDE_FONTS = ("Courier", "DejaVu Sans", "DejaVu Serif")


def describe(random: Random, fonts: Sequence[str], sections: int) -> Description:
    """A section is a heading, prose, and one or two tables or figures: about half a page."""
    style = _style(random, random.choice(fonts))
    language = random.choice(WESTERN if style.font in BASE_14 else LANGUAGES)
    prose = Prose(random, language)
    numbered, marks = random.random() < 0.5, count(1)
    blocks: list[Block] = []
    for number in range(1, sections + 1):
        blocks.append(Heading(f"{number} {prose.topic()}" if numbered else prose.topic()))
        blocks += _section(random, prose, style, marks)
    head = " / ".join(prose.nouns(3)) if random.random() < 0.7 else ""
    return Description(language, style, prose.topic(), head, random.random() < 0.8, tuple(blocks))


def _style(random: Random, font: str) -> Style:
    columns = random.choice((1, 1, 2, 2, 3))
    size = random.choice((9, 9.5) if columns == 3 else (9.5, 10, 11, 12)) - (font in _WIDE_FONTS)
    justified = random.random() < 0.6
    width, height = random.choice((_A4, _LETTER))
    return Style(
        width=width,
        height=height,
        margin=random.choice((54, 60, 72)) if columns < 3 else 50,
        columns=columns,
        gutter=random.choice((14, 18, 24)),
        font=font,
        size=size,
        leading=round(size * random.uniform(1.17, 1.45), 1),
        justified=justified,
        hyphenated=random.random() < (0.8 if justified else 0.2),
        indented=random.random() < 0.5,
    )


def _section(random: Random, prose: Prose, style: Style, marks: Iterator[int]) -> Iterator[Block]:
    def paragraph() -> Paragraph:
        note = Footnote(str(next(marks)), prose.sentence()) if random.random() < 0.15 else None
        return Paragraph(tuple(prose.sentence() for _ in range(random.randint(2, 6))), "", note)

    yield paragraph()
    if random.random() < 0.3:
        bullet = random.choice(("•", "–", "{}."))
        for number in range(1, random.randint(3, 5)):
            yield Paragraph((prose.sentence(),), bullet.format(number))
    for kind in random.choice((["table"], ["figure"], ["table", "table"], ["table", "figure"])):
        yield (describe_table if kind == "table" else describe_figure)(random, prose, style)
        if random.random() < 0.7:
            yield paragraph()
    yield paragraph()
