"""Tells a letter by its salutation, and finds its subject line."""

from __future__ import annotations

import math
import re

from indexer.facts.issue_date import dates_in
from indexer.facts.labels import Label
from indexer.facts.lines import Phrase
from indexer.facts.pages import Pages, phrases

# A salutation and a subject line stand in this part of a letter's first page.
OPENING_DEPTH = 0.65
SALUTATION_WORDS = 9
# In heights of the text. A subject line is no further above the salutation; its lines are closer.
SUBJECT_REACH, LINE_GAP = 4.5, 0.7
# In characters: a town's name and a word or two. A subject says more.
SHORT = 25

_ADDRESS_END = re.compile(r"\d{4}|^[^\W\d_]+$|@|\b\d[A-Z]{2}$")


def salutation(pages: Pages) -> Phrase | None:
    """Of a letter, such as "Dear Sir,"."""
    for phrase in phrases([line for line in pages.first if line.depth < OPENING_DEPTH]):
        if len(phrase.words) <= SALUTATION_WORDS and phrase.text[0].isupper():
            found = pages.labels(phrase.text).first(Label.SALUTATION)
            is_english = phrase.text.startswith("Dear ")
            if found and not found.start and (is_english or phrase.text[-1] in ",:;!"):
                return phrase
    return None


def labelled_subject(pages: Pages) -> str | None:
    """What follows "Subject:" in a letter or a memorandum."""
    for phrase in phrases([line for line in pages.first if line.depth < OPENING_DEPTH]):
        label, colon, rest = phrase.text.partition(":")
        if colon and len(label) < SHORT and pages.labels(label).is_only(Label.SUBJECT):
            first = phrase if rest.strip() else next(iter(phrase.after), None)
            if first:
                further = _further_lines(pages, first, downwards=True)
                return " ".join([rest.strip() or first.text, *(each.text for each in further)])
    return None


def subject_above(pages: Pages, greeting: Phrase) -> str | None:
    """The line before the salutation, unless that is the end of the address or the date."""
    last = greeting.above(reach=SUBJECT_REACH)
    lines = [*_further_lines(pages, last, downwards=False)[::-1], last] if last else []
    text = " ".join(each.text for each in lines)
    label = pages.labels(text)
    if not lines or len(lines) > 2 or label.is_only(Label.STAMP) or len(lines[0].line.phrases) > 1:
        return None
    is_dateline = any(len(text) - (x.end - x.start) < SHORT for x in dates_in(pages, lines[-1]))
    is_address = label.has(Label.ADDRESS, Label.CONTACT) or _ADDRESS_END.search(lines[-1].text)
    is_field = (
        label.found and not label.found[0].start and label.has(Label.OWN_REFERENCE, Label.BUYER)
    )
    is_head = lines[0].line.index == 0
    if is_dateline or is_field or is_head or (is_address and (len(lines) > 1 or len(text) < SHORT)):
        return None
    return text


def subject_below(greeting: Phrase) -> str | None:
    """In British letters it stands alone between the salutation and the text."""
    line = greeting.below(greeting.box._replace(right=math.inf), SUBJECT_REACH)
    if not line or line.text[-1] in ".,;:!?" or not line.text[0].isupper():
        return None
    text = line.below(reach=SUBJECT_REACH)
    is_apart = text and not line.below(reach=LINE_GAP) and line.box.width < text.box.width
    return line.text if is_apart and len(line.line.phrases) == 1 else None


def _further_lines(pages: Pages, phrase: Phrase, downwards: bool) -> list[Phrase]:
    lines = [phrase]
    while len(lines) < 3:
        other = (lines[-1].below if downwards else lines[-1].above)(reach=LINE_GAP)
        if not other or (downwards and _starts_anew(pages, other)):
            break
        lines.append(other)
    return lines[1:] if len(lines) < 3 or not downwards else []  # or it is the letter's text


def _starts_anew(pages: Pages, phrase: Phrase) -> bool:
    return ":" in phrase.line.text or pages.labels(phrase.text).has(Label.SALUTATION)
