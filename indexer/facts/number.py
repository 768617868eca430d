"""Finds a document's own number, and what it calls itself."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from indexer.facts.issue_date import dates_in
from indexer.facts.labels import Found, Label, Labelled, spelling
from indexer.facts.lines import Phrase
from indexer.facts.pages import Pages, phrases
from indexer.model.document import Fact

# How sure a number is, by its label.
NAMED, AFTER_TITLE, OF_A_DOCUMENT, REFERENCE = 4, 3, 2, 1
# "Simplified tax invoice", or a firm's name before the word. With more it is a sentence.
MOST_OTHER_WORDS = 3
# Of a phrase that holds a label and its value, and perhaps a date after them.
MOST_WORDS = 12
# Further down, the word is among the items.
TITLE_DEPTH = 0.5

_NUMBER = re.compile(
    r"[\s:#№°º.=-]*(?P<number>(?:[A-Z]{1,4} (?=\d{3}))?[^\W_]*?[\w/.-]*\d[\w/.-]*(?<![/.-]))"
    r"(?![^\s,;:).|])"
)
_AMOUNT = re.compile(r"[\d.,]+[.,]\d\d")
_NAMES = (Label.INVOICE, Label.RECEIPT)
_OF_A_BILL = (*_NAMES, Label.INVOICE_NUMBER, Label.DOCUMENT_NUMBER)


class Kind(NamedTuple):
    name: str  # as printed, such as "Rechnung"
    is_invoice: bool


class Number(NamedTuple):
    fact: Fact
    sureness: int


def find_kind(pages: Pages) -> Kind | None:
    """From the phrase that has least beside the name, and of those the highest."""
    found: list[tuple[bool, bool, int, Kind]] = []
    for phrase, label in _short_phrases(pages):
        name = label.first(*_NAMES)
        if name and label.other_words <= MOST_OTHER_WORDS and not label.has(Label.SUBJECT):
            kind = Kind(spelling(phrase.text[name.start : name.end]), Label.INVOICE in name.labels)
            found.append((not kind.is_invoice, label.other_words > 1, len(found), kind))
    return min(found)[-1] if found else None


def find_number(pages: Pages, of_a_letter: bool = False) -> Number | None:
    """The highest on the page of those that are sure: any further down are cited."""
    found = [
        Number(fact, sureness)
        for phrase, label in _short_phrases(pages)
        for end, sureness in _labels(phrase, label, of_a_letter)
        if (fact := _value(pages, phrase, end, may_be_apart=sureness != AFTER_TITLE))
    ]
    sure = (each for each in found if each.sureness >= AFTER_TITLE)
    return next(sure, None) or max(found, key=lambda each: each.sureness, default=None)


def _short_phrases(pages: Pages) -> Iterator[tuple[Phrase, Labelled]]:
    for phrase in phrases(pages.first):
        if len(phrase.words) <= MOST_WORDS and (label := pages.labels(phrase.text)).found:
            yield phrase, label


def _labels(phrase: Phrase, label: Labelled, of_a_letter: bool) -> Iterator[tuple[int, int]]:
    """Where each label of a number ends, and how sure it is."""
    for index, found in enumerate(label.found):
        if found.labels.isdisjoint((Label.OWN_REFERENCE,) if of_a_letter else _OF_A_BILL):
            continue
        before = [x for x in label.found[:index] if _are_near(phrase, x, found)]
        after = [x for x in label.found[index + 1 : index + 2] if _are_near(phrase, found, x)]
        # "Original invoice" alone heads the first of several copies.
        is_cited = label.has(Label.CITED) and phrase.line.index > 1
        if is_cited or any(Label.OTHER_REFERENCE in each.labels for each in before + after):
            continue
        numbered = [x for x in before + after if Label.NUMBER in x.labels]
        end = max(each.end for each in (found, *numbered))
        if of_a_letter:
            yield end, REFERENCE
        elif Label.INVOICE_NUMBER in found.labels or (numbered and Label.INVOICE in found.labels):
            yield end, NAMED
        elif numbered or Label.DOCUMENT_NUMBER in found.labels:
            yield end, OF_A_DOCUMENT
        elif Label.INVOICE in found.labels or not phrase.text[: found.start].strip():
            is_title = Label.INVOICE in found.labels and phrase.line.depth < TITLE_DEPTH
            yield end, AFTER_TITLE if is_title else REFERENCE


def _are_near(phrase: Phrase, left: Found, right: Found) -> bool:
    """With no more between them than the "de la" of "N° de la facture"."""
    between = phrase.text[left.end : right.start]
    return len(between) <= len("° de la ") and not re.search(r"[\d:]", between)


def _value(pages: Pages, phrase: Phrase, end: int, may_be_apart: bool) -> Fact | None:
    if any(map(str.isalnum, phrase.text[end:].replace("º", ""))):
        return _number_at(pages, phrase, end)
    right = next((x for x in phrase.after[:2] if any(map(str.isalnum, x.text))), None)
    if right and (fact := _number_at(pages, right, 0)):
        return fact if may_be_apart or _is_one_word(right) else None
    under = phrase.below()
    is_alone = under and (_is_one_word(under) or (may_be_apart and len(under.words) == 2))
    return _number_at(pages, under, 0) if under and is_alone else None


def _is_one_word(phrase: Phrase) -> bool:
    return " " not in phrase.text.lstrip("#№: ")


def _number_at(pages: Pages, phrase: Phrase, start: int) -> Fact | None:
    match = _NUMBER.match(phrase.text, start)
    if not match or _AMOUNT.fullmatch(match["number"]):
        return None
    if pages.is_scanned and re.search("[a-z]", match["number"]):  # nearly always a misread digit
        return None
    first, last = match.span("number")
    if any(each.start <= first and last <= each.end for each in dates_in(pages, phrase)):
        return None
    return Fact(match["number"], phrase.place(first, last))
