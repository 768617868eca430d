"""Finds the faults that would keep a rendered CV from being sent."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, pairwise

import numpy as np

from benchmarks.cv.printed import PrintedCv, Word, folded
from indexer.cv.content import ResumeContent
from indexer.cv.model import CONTACT, Tag
from indexer.cv.render.pagination import MOST_PAGES
from indexer.cv.rules import TaggingRules
from indexer.model.geometry import Box

FEWEST_LETTERS = 15
_DEGREE = re.compile(r"^(?:PhD|[BM]Sc) ")
# In points.
_TOUCH = 0.8  # the ink of two words may share this much
_MARGIN_SLACK = 4
_LEAST_MARGIN = 14  # that printers leave
_UNDER_HEADING = 60
_SMALLEST = 6
_FAINTEST = 20  # of 255


@dataclass(frozen=True)
class Result:
    sample: PrintedCv
    sample_headings: list[str]
    smallest: float  # the size of the sample's smallest type
    content: ResumeContent
    printed: PrintedCv
    rules: TaggingRules
    has_date_gutter: bool = False  # known only of a generated design

    @cached_property
    def passages(self) -> list[list[str]]:
        """Each section's texts that must stay whole, entry after entry."""
        return [
            [
                text
                for entry in section.entries
                for text in (
                    *(
                        line
                        for t, v in entry.fields.items()
                        if t is not Tag.LEVEL
                        for line in v.split("\n")
                    ),
                    *entry.bullets,
                    *entry.keywords,
                )
            ]
            for section in self.content.resume_sections
        ]

    @cached_property
    def texts(self) -> list[str]:
        own = [*self.content.fields.values(), *(link.text for link in self.content.links)]
        return own + [text for passage in self.passages for text in passage]

    @cached_property
    def headings(self) -> list[str]:
        """Those that this content may be given."""
        sections = self.content.resume_sections
        kinds = {CONTACT, "profiles", *(section.kind for section in sections)}
        return [
            *(each for each in self.sample_headings if self.rules.kind(each) in kinds),
            *(each.title for each in sections if each.title),
            *(self.rules.title(kind, code) for kind in kinds for code in self.rules.months),
        ]

    def find(self, text: str) -> Iterator[list[Word]]:
        """Each run of words that spells the text."""
        wanted, words = folded(text), self.printed.words
        for start in range(len(words)):
            rest, end = wanted, start
            while rest and end < len(words) and rest.startswith(words[end].text):
                rest, end = rest[len(words[end].text) :], end + 1
            if wanted and not rest:
                yield words[start:end]


def overlap(result: Result) -> Iterator[str]:
    for page in {word.page for word in result.printed.words}:
        for a, b in combinations([w for w in result.printed.words if w.page == page], 2):
            if a.box.overlap_y(b.box) > _TOUCH and a.box.overlap_x(b.box) > _TOUCH:
                yield f"{a.text} / {b.text}"


def margins(result: Result) -> Iterator[str]:
    """The narrower of the sample's side margins holds for both, since its text may be short."""
    page = result.sample
    text = Box.around(word.box for word in page.words)
    side = min(text.left, page.width - text.right) - _MARGIN_SLACK
    end = min(text.top, page.height - text.bottom, _LEAST_MARGIN) - 1
    inside = Box(side, end, page.width - side, page.height - end)
    return (word.text for word in result.printed.words if word.box.share_inside(inside) < 0.999)


def narrow(result: Result) -> Iterator[str]:
    """Text that wraps in a column of few letters, or a word that is cut in two."""
    for text in result.texts:
        for run in list(result.find(text))[:1]:
            lines = _lines(run)
            longest = max(len(" ".join(word.text for word in line)) for line in lines)
            is_cut = len(lines) > 1 and len(run) > len(re.findall(r"[^\W_]+", text))
            if is_cut or (len(lines) > 2 and longest < FEWEST_LETTERS):
                yield text


def illegible(result: Result) -> Iterator[str]:
    """Tiny, or in the colour of what is behind it."""
    pages = [each.convert("L") for each in result.printed.pictures(1, MOST_PAGES)]
    for word in result.printed.words:
        shades = np.asarray(pages[word.page].crop(word.box.grown(1)))
        if word.size < min(_SMALLEST, 0.85 * result.smallest) or np.ptp(shades) < _FAINTEST:
            yield word.text


def headings(result: Result) -> Iterator[str]:
    """One whose section the content lacks, or with nothing after it on its page."""
    said, words = folded(" ".join(result.texts + result.headings)), result.printed.words
    for title in result.sample_headings:
        if folded(title) not in said and any(result.find(title)):
            yield title
    for title in set(result.headings):
        if folded(title) in folded(" ".join(result.texts)):
            continue  # the word may as well be the content's
        for run in result.find(title):
            after, box = words[words.index(run[-1]) + 1 :][:1], run[-1].box
            if not any(
                w.page == run[-1].page and -_UNDER_HEADING < w.box.top - box.bottom < _UNDER_HEADING
                for w in after
            ):
                yield title


def old_words(result: Result) -> Iterator[str]:
    rules, entries = result.rules, [e for s in result.content.resume_sections for e in s.entries]
    allowed = [
        *result.texts,
        *result.headings,
        *result.sample_headings,  # which `headings` judges
        *(f"{e.start} {e.end} {e.fields.get(Tag.LEVEL)}" for e in entries),
        *(link.network for link in result.content.links),
        *(w for group in (rules.months, rules.present) for ws in group.values() for w in ws),
        *rules.words["label"],
        "page",
    ]
    said, old = folded(" ".join(allowed)), {word.text for word in result.sample.words}
    return (t for w in result.printed.words if len(t := w.text) > 2 and t in old and t not in said)


def drawn_order(result: Result) -> Iterator[str]:
    """As `pdftotext -raw` and screen readers go: the name first, and each section in its order."""
    pages = list(map(folded, result.printed.text("-raw")))
    yield from (text for text in result.texts if not _is_whole(text, pages))
    whole = "".join(pages)
    for section, passage in zip(result.content.resume_sections, result.passages, strict=True):
        prose = [
            t
            for t in passage
            if len(t.split()) > 4 and any(t in e.bullets for e in section.entries)
        ]
        places = [(whole.find(folded(text)), text) for text in prose if folded(text) in whole]
        yield from (text for (a, _), (b, text) in pairwise(places) if b < a)
    if not whole.startswith(folded(result.content.name)):
        yield f"{result.content.name} is not first"


def reading_order(result: Result) -> Iterator[str]:
    """As plain pdftotext goes, which orders the text by its own view of the layout."""
    pages = list(map(folded, result.printed.text()))
    return (text for text in result.texts if not _is_whole(text, pages))


def date_gutter(result: Result) -> Iterator[str]:
    jobs = [s for s in result.content.resume_sections if s.kind == "experience"]
    for entry in jobs[0].entries if jobs and result.has_date_gutter else ():
        for title in list(result.find(entry.fields[Tag.TITLE]))[-1:]:
            first = title[0]
            if not any(
                year.page == first.page
                and year.box.right < first.box.left
                and abs(year.box.top - first.box.top) < _UNDER_HEADING
                for (year, *_) in result.find(entry.start[:4])
            ):
                yield entry.fields[Tag.TITLE]


CHECKS: dict[str, Callable[[Result], Iterator[str]]] = {
    check.__name__.replace("_", " "): check
    for check in (
        overlap,
        margins,
        narrow,
        illegible,
        headings,
        old_words,
        date_gutter,
        drawn_order,
        reading_order,
    )
}


def faults(result: Result) -> dict[str, list[str]]:
    return {name: found for name, check in CHECKS.items() if (found := list(check(result)))}


def _lines(run: list[Word]) -> list[list[Word]]:
    lines = [run[:1]]
    for before, word in pairwise(run):
        if word.box.top > before.box.center_y and word.box.left < before.box.right:
            lines.append([])
        lines[-1].append(word)
    return lines


def _is_whole(text: str, pages: list[str]) -> bool:
    """In one piece, or in two where a page ends."""
    # A degree may have a place of its own, apart from its subject.
    words = list(map(folded, _DEGREE.sub("", text).split()))
    cuts = [("".join(words[:n]), "".join(words[n:])) for n in range(len(words), 0, -1)]
    return any(a in page and b in after for a, b in cuts for page, after in pairwise([*pages, ""]))
