"""Chooses, among the dates on a document, the day when it was issued."""

from __future__ import annotations

import re
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from indexer.facts.date_spellings import PrintedDate, printed_dates
from indexer.facts.labels import Label, Labelled
from indexer.facts.lines import Line, Phrase
from indexer.facts.pages import Pages, phrases
from indexer.facts.regions import settled
from indexer.model.document import Fact
from indexer.options import DateOrder

# How sure a date is, by what stands before or above it.
NAMED, AFTER_TITLE, LABELLED, ALONE, AMONG_WORDS = 5.5, 5.0, 4.0, 3.0, 1.5
# A bill's date may be in a line of other things. Anywhere else such a date is part of the text.
LEAST_SCORE, LEAST_ON_A_BILL = ALONE, AMONG_WORDS
# A till prints the time beside the date, and often prints both twice.
WITH_TIME, REPEATED = 0.75, 0.4
# Further down, the dates are more often those of other documents. For the whole page.
LOWER = 1.5
# A dateline stands no lower, unless it is beside a signature.
DATELINE_DEPTH = 0.6
# More dates than this that stand alone are a list of events.
MOST_ALONE = 2
# "Frankfurt am Main," or "Washington, D.C."; with more words it is a sentence.
PLACE_WORDS = 4
# Of the words before a date, those that can be its label.
LABEL_WORDS = 6

_TIME = re.compile(r"\b\d\d?:\d\d")
_RANGE = re.compile(r" ?(?:[-–—]|to|bis|au|al|t/m|until|through) ?", re.IGNORECASE)
_SENTENCE_BREAK = re.compile(r".*(?:[;|•·]|\d\.|/ ) ?")


class _Candidate(NamedTuple):
    phrase: Phrase
    printed: PrintedDate
    score: float


def find_date(pages: Pages, is_bill: bool, order: DateOrder) -> Fact | None:
    candidates = list(_candidates(pages, pages.first))
    least = LEAST_ON_A_BILL if is_bill else LEAST_SCORE
    if is_bill and not any(each.score >= least for each in candidates):
        candidates = list(_candidates(pages, pages.outer))
    every = [each.printed for each in candidates]
    scores: dict[date, float] = {}
    best: dict[date, _Candidate] = {}
    for each in sorted(candidates, key=lambda each: -each.score):
        if each.score >= least and (is_bill or _is_placed_well(each)):
            day = settled(each.printed, every, pages.first_text, pages.document, order)
            scores[day] = (best[day].score + REPEATED) if day in best else each.score
            best.setdefault(day, each)
    if not scores:
        return None
    day = max(scores, key=lambda day: scores[day] - LOWER * best[day].phrase.line.depth)
    phrase, printed, score = best[day]
    if not is_bill and score < AFTER_TITLE and len(scores) > MOST_ALONE:
        return None
    return Fact(day.isoformat(), phrase.place(printed.start, printed.end))


def _is_placed_well(candidate: _Candidate) -> bool:
    return candidate.score >= LABELLED or candidate.phrase.line.depth < DATELINE_DEPTH


def dates_in(pages: Pages, phrase: Phrase) -> list[PrintedDate]:
    found = printed_dates(phrase.text, pages.document.language, pages.is_scanned)
    return [each for each in found if not each.needs_label]


def _candidates(pages: Pages, lines: list[Line]) -> Iterator[_Candidate]:
    for phrase in phrases(lines):
        found = printed_dates(phrase.text, pages.document.language, pages.is_scanned)
        for index, printed in enumerate(found):
            start = found[index - 1].end if index else 0
            end = found[index + 1].start if index + 1 < len(found) else None
            before, after = phrase.text[start : printed.start], phrase.text[printed.end : end]
            is_range = (index and _RANGE.fullmatch(before)) or (end and _RANGE.fullmatch(after))
            score = 0.0 if is_range else _score(pages, phrase, printed, before, after)
            timed = score and _TIME.search(phrase.line.text)
            if printed.needs_label and score < LABELLED and not (timed and _TIME.search(after)):
                continue
            yield _Candidate(phrase, printed, score + WITH_TIME * bool(timed))


def _score(pages: Pages, phrase: Phrase, printed: PrintedDate, before: str, after: str) -> float:
    label = _SENTENCE_BREAK.sub("", before)
    if _has_letters(label):
        return _by_label(pages, label, after)
    box = phrase.box_of(printed.start, printed.end)
    if _is_in_a_column(pages, phrase):
        return 0.0
    left = next((each for each in phrase.before[::-1][:2] if _has_letters(each.text)), None)
    if left and not dates_in(pages, left) and _is_about_dates(pages.labels(left.text), left.text):
        return _by_label(pages, left.text, after)
    over = phrase.above(box)
    if over and not dates_in(pages, over) and _is_about_dates(pages.labels(over.text), over.text):
        # A heading of two lines, such as "Shipment" over "Date".
        higher = over.above(reach=0.5)
        is_other = higher and pages.labels(higher.text).is_only(Label.OTHER_DATE)
        return 0.0 if is_other else _by_label(pages, over.text, after)
    return ALONE if _is_bare(after) and not before.strip(" (") else AMONG_WORDS


def _by_label(pages: Pages, text: str, after: str) -> float:
    words = text.split()
    label = pages.labels(" ".join(words[-LABEL_WORDS:]))
    last = label.found[-1] if label.found else None
    ends = last and not _has_letters(" ".join(words[-LABEL_WORDS:])[last.end :])
    if label.has(Label.CITED) and label.has(Label.INVOICE, Label.INVOICE_NUMBER, Label.ISSUE_DATE):
        return 0.0
    if last and ends and Label.ISSUE_DATE in last.labels:
        return NAMED if len(words) <= LABEL_WORDS or ":" in words[-1] else AMONG_WORDS
    if label.has(Label.OTHER_DATE):
        return 0.0
    if label.has(Label.ISSUE_DATE) and len(words) <= LABEL_WORDS:
        return LABELLED
    if label.has(Label.INVOICE, Label.INVOICE_NUMBER) and len(words) <= LABEL_WORDS:
        return AFTER_TITLE
    if label.is_only(Label.DATE) and (_is_bare(after) or ":" in text):
        return LABELLED
    if last and ends and Label.DATE in last.labels and text.rstrip().endswith(":"):
        return ALONE  # of a kind that is not listed, or after another field on its line
    signs_of_a_place = ("," in text) + bool(last and ends and Label.DATE in last.labels)
    is_short = len(words) <= PLACE_WORDS + 1 and text.lstrip()[:1].isupper()
    # With both, as in "Kiel, den", it is as good as a label.
    return (AMONG_WORDS, ALONE, LABELLED)[signs_of_a_place * (is_short and _is_bare(after))]


def _is_about_dates(label: Labelled, text: str) -> bool:
    is_short = len(text.split()) <= LABEL_WORDS and not any(map(str.isdecimal, text))
    return is_short and label.has(Label.ISSUE_DATE, Label.DATE, Label.OTHER_DATE)


def _is_in_a_column(pages: Pages, phrase: Phrase) -> bool:
    """Of dates that have no labels of their own, as in a statement."""
    if phrase.before and _is_about_dates(
        pages.labels(phrase.before[-1].text), phrase.before[-1].text
    ):
        return False
    for other in filter(None, (phrase.above(), phrase.below())):
        found = dates_in(pages, other)
        if found and not found[0].start and len(other.line.phrases) > 1 < len(phrase.line.phrases):
            return True
    return False


def _has_letters(text: str) -> bool:
    return any(map(str.isalpha, text))


def _is_bare(after: str) -> bool:
    """Nothing follows but a time, or the word for year that some languages add."""
    return sum(map(str.isalpha, after)) <= len("godine") and len(after.split()) <= 3
