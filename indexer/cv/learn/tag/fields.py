"""Tags the parts of one entry: title, organisation, place, dates, text and bullets."""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import pairwise

from indexer.cv.learn.sample import StyledToken, TextSegment, text_of
from indexer.cv.learn.tag.person import SEPARATOR, is_place
from indexer.cv.model import LISTS, SUMMARY, Tag
from indexer.cv.rules import TaggingRules, fold_letters

_LONGEST_HEAD = 9  # words; more are prose
_DURATION = re.compile(r"(\d+ (years?|months?|yrs?|mos?) ?)+")
# What a blank template has in its gutter in place of dates: "year–year", "20XX", "Start date".
_BLANK_DATES = re.compile(r"\b(?:years?|yyyy|xxxx|dates?|jahr|start|present)\b", re.IGNORECASE)
_JOINERS = frozenset(("at", "@", "bei"))


@dataclass(slots=True, eq=False)
class EntryParagraph:
    """A segment with the lines that it wraps onto."""

    lines: list[TextSegment]
    gutter: bool = False
    aside: bool = False  # flush right, beside the main text

    @property
    def y(self) -> float:
        return self.lines[0].y

    @property
    def size(self) -> float:
        return self.lines[0].size

    @property
    def tokens(self) -> list[StyledToken]:
        return [token for line in self.lines for token in line.tokens]

    @property
    def is_prose(self) -> bool:
        text = text_of(self.tokens)
        words = [word for word in text.split() if word[0].isalpha()]
        small = sum(word[0].islower() for word in words)
        stop = text.endswith((".", "!")) and len(words) > 3
        return (stop or len(words) > _LONGEST_HEAD) and small > 0.55 * len(words)

    def has_dates(self, rules: TaggingRules) -> bool:
        dated = rules.dates.search(fold_letters(text_of(self.tokens)))
        return bool(dated) and not self.is_prose


@dataclass(slots=True, eq=False)
class DetectedEntry:
    paragraphs: list[EntryParagraph]
    shift: float = 0.0  # from the first of those side by side

    @property
    def tags(self) -> set[Tag]:
        return {token.tag for each in self.paragraphs for token in each.tokens if token.tag}


def is_dates(segment: TextSegment, rules: TaggingRules) -> bool:
    match = rules.dates.search(fold_letters(segment.text))
    return match is not None and len(match[0]) > 0.6 * len(segment.text)


def tag_entry(entry: DetectedEntry, kind: str, rules: TaggingRules) -> None:
    if kind in LISTS:
        _tag_listed(entry, kind, rules)
        return
    if kind != "references":
        _untag_contacts(entry)
    heads: list[list[StyledToken]] = []
    main = [each for each in entry.paragraphs if not each.gutter and not each.aside]
    for paragraph in entry.paragraphs:
        first = paragraph in main[:1]
        dated = paragraph.has_dates(rules) and Tag.DATES not in entry.tags
        wordy = paragraph.is_prose and (
            not first or len(paragraph.tokens) > 2 * _LONGEST_HEAD or len(entry.paragraphs) == 1
        )
        dotted_title = first and (not main[1].lines[0].marker if main[1:] else kind == SUMMARY)
        if paragraph.gutter and _stands_for_dates(paragraph, entry, rules):
            _tag_all(paragraph.tokens, Tag.DATES)
        elif paragraph.lines[0].marker and not dotted_title:
            _tag_all(paragraph.tokens, Tag.BULLET)
        elif paragraph.lines[0].chip and not dated and not first:
            _tag_all(paragraph.tokens, Tag.KEYWORDS)
        elif (
            kind == SUMMARY
            or wordy
            or (
                Tag.BULLET in entry.tags
                and paragraph in main
                and not dated
                and Tag.LINK not in paragraph.lines[0].tags
            )
        ):
            _tag_all(paragraph.tokens, Tag.TEXT)
        else:
            if dated:
                _tag_dates(paragraph, rules)
            heads += _parts(paragraph.tokens, rules)
    _tag_heads(heads, entry, rules)


def _untag_contacts(entry: DetectedEntry) -> None:
    """Page numbers pass for a phone number. Either way it is a part of the field that holds it."""
    for token in (token for paragraph in entry.paragraphs for token in paragraph.tokens):
        if token.tag in (Tag.EMAIL, Tag.PHONE) and not token.chosen:
            token.tag, token.opens = None, False


def _stands_for_dates(paragraph: EntryParagraph, entry: DetectedEntry, rules: TaggingRules) -> bool:
    if Tag.DATES in entry.tags or any(each.has_dates(rules) for each in entry.paragraphs):
        return False
    return len(paragraph.tokens) <= 5 and bool(_BLANK_DATES.search(text_of(paragraph.tokens)))


def _tag_all(tokens: list[StyledToken], tag: Tag) -> None:
    """Also over an address or a number in prose, but never over the user's choice."""
    for token in tokens:
        if not token.chosen and token.tag is not Tag.NAME:
            token.tag, token.opens = tag, token is tokens[0]


def _tag_dates(paragraph: EntryParagraph, rules: TaggingRules) -> None:
    whole = TextSegment(paragraph.tokens)
    matches = list(rules.dates.finditer(fold_letters(whole.text)))
    longest = max(matches, key=lambda match: len(match[0]))
    all_of_it = (
        paragraph.gutter
        and len(paragraph.tokens) <= 7
        and not any("," in t.text for t in whole.tokens)
    )
    _tag_all(whole.tokens if all_of_it else whole.within(*longest.span()), Tag.DATES)


def _parts(tokens: list[StyledToken], rules: TaggingRules) -> list[list[StyledToken]]:
    """The untagged runs between separators and changes of style."""
    parts: list[list[StyledToken]] = [[]]
    for token in tokens:
        parting = SEPARATOR.fullmatch(token.text) or token.text in _JOINERS
        if token.tag or parting or (parts[-1] and token.style != parts[-1][-1].style):
            parts.append([])
        if not token.tag and not parting:
            parts[-1].append(token)
    return [piece for part in parts if part for piece in _without_place(part, rules)]


def _without_place(part: list[StyledToken], rules: TaggingRules) -> list[list[StyledToken]]:
    commas = [index + 1 for index, token in enumerate(part[:-1]) if token.text.endswith(",")]
    for start in [0, *commas][-2:]:
        if is_place(text_of(part[start:]).strip("().,"), rules):
            _tag_all(part[start:], Tag.PLACE)
            return [part[:start]] if start else []
    return [part]


def _tag_heads(heads: list[list[StyledToken]], entry: DetectedEntry, rules: TaggingRules) -> None:
    heads = [
        h for h in heads if re.search(r"\w", text_of(h)) and not _DURATION.fullmatch(text_of(h))
    ]
    marginal = {t for each in entry.paragraphs if each.gutter or each.aside for t in each.tokens}
    aside = {token for each in entry.paragraphs if each.aside for token in each.tokens}
    heads.sort(key=lambda head: head[0] in marginal)

    def leaning(head: list[StyledToken]) -> int:
        text = text_of(head)
        return bool(rules.found("organisation", text)) - bool(rules.found("title", text))

    if heads and not any(leaning(each) for each in heads[1:]):
        heads[:1] = _cut_at_comma(heads[0], rules, always=len(heads) == 1)
    wanted = [tag for tag in (Tag.TITLE, Tag.ORGANISATION) if tag not in entry.tags]
    telling = [each for each in heads[2:4] if leaning(each) and each[0] not in marginal]
    if telling and leaning(heads[1]) == 0 and leaning(heads[0]) != leaning(telling[0]):
        heads.insert(1, heads.pop(heads.index(telling[0])))
    pair = [leaning(each) for each in heads[:2]] + [0]
    if len(wanted) == 2 and heads and pair[0] > pair[1]:
        wanted.reverse()
    if len(wanted) == 2 and heads[1:] and _is_sentence(heads[1]) and not leaning(heads[1]):
        wanted.pop()
    if len(wanted) == 2 and heads[1:] and heads[1][0] in aside and not leaning(heads[1]):
        wanted.pop()
    for head, tag in zip(heads, wanted, strict=False):
        _tag_all(head, tag)
    for head in heads[len(wanted) :]:
        alone = any(each.tokens == head for each in entry.paragraphs)
        beside = head[0] in marginal or not alone
        is_short = len(head) <= 3 and Tag.PLACE not in entry.tags and not leaning(head)
        if any(each.gutter and head[0] in each.tokens for each in entry.paragraphs):
            _tag_all(head, Tag.LEVEL)  # "PhD", beside the subject
        elif (named := _name_before(head, entry)) and re.search(r"\d", text_of(head)):
            _tag_all(head, named)  # a journal's volume and pages
            head[0].opens = False
        else:
            _tag_all(head, Tag.PLACE if beside and is_short else Tag.TEXT)


def _name_before(head: list[StyledToken], entry: DetectedEntry) -> Tag | None:
    """The tag of the title, organisation or place that these words follow at once."""
    pairs = (pair for paragraph in entry.paragraphs for pair in pairwise(paragraph.tokens))
    tag = next((before.tag for before, token in pairs if token is head[0]), None)
    return tag if tag in (Tag.TITLE, Tag.ORGANISATION, Tag.PLACE) else None


def _is_sentence(head: list[StyledToken]) -> bool:
    return len(head) > 4 and sum(token.text[0].islower() for token in head) > 0.7 * len(head)


def _cut_at_comma(
    head: list[StyledToken], rules: TaggingRules, *, always: bool
) -> list[list[StyledToken]]:
    cut = next((i + 1 for i, token in enumerate(head[:-1]) if token.text.endswith(",")), 0)
    if cut and len(head) - cut > (0 if always else 1):
        halves = [head[:cut], head[cut:]]
        if any(rules.found(g, text_of(h)) for h in halves for g in ("title", "organisation")):
            return halves
    return [head]


def _tag_listed(entry: DetectedEntry, kind: str, rules: TaggingRules) -> None:
    """A skill or a language: its name, and perhaps a level and keywords."""
    for paragraph in sorted(entry.paragraphs, key=lambda each: not each.gutter):
        tokens = paragraph.tokens
        if paragraph.lines[0].chip:
            for line in paragraph.lines:
                _tag_all(line.tokens, Tag.KEYWORDS)
            continue
        is_remark = len(entry.paragraphs) == 1 or Tag.KEYWORDS in entry.tags
        if paragraph.is_prose and is_remark and ":" not in text_of(tokens):
            _tag_all(tokens, Tag.TEXT)
            continue
        if Tag.TITLE not in entry.tags:
            end = _label_end(tokens)
            is_list = end == len(tokens) and text_of(tokens).count(",") > 1
            _tag_all(tokens[:end], Tag.KEYWORDS if is_list else Tag.TITLE)
            tokens = tokens[end:]
        while tokens and SEPARATOR.fullmatch(tokens[0].text):
            tokens = tokens[1:]
        text = text_of(tokens)
        is_level = kind == "languages" or (
            len(tokens) <= 3 and "," not in text and rules.level(text.strip("()"))
        )
        tag = Tag.LEVEL if is_level and Tag.LEVEL not in entry.tags else Tag.KEYWORDS
        _tag_all(tokens, Tag.ORGANISATION if kind == "profiles" else tag)


def _label_end(tokens: list[StyledToken]) -> int:
    for index, token in enumerate(tokens[1:6], 1):
        parted = SEPARATOR.fullmatch(token.text) and token.text not in ",/"
        if tokens[index - 1].text.endswith(":") or parted or token.text.startswith("("):
            return index
        if token.style != tokens[0].style and not token.glued:
            return index
    return len(tokens)
