"""Finds who issued a bill or a letter, among the names on its first page and in its footer."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import takewhile

from indexer.facts.issue_date import dates_in
from indexer.facts.labels import Label, Labelled
from indexer.facts.lines import Phrase
from indexer.facts.names import issuer_key
from indexer.facts.pages import Pages, phrases
from indexer.model.document import Fact


class Sign(Enum):
    CALLED_SELLER = auto()
    CALLED_BUYER = auto()
    IN_A_WEB_ADDRESS = auto()
    RETURN_ADDRESS = auto()  # name, street and town in one line
    LEGAL_FORM = auto()
    IN_THE_FOOTER = auto()
    FIRST = auto()
    OVER_CONTACT_DETAILS = auto()
    OVER_AN_ADDRESS = auto()
    TRADE = auto()
    UNLIKE_A_NAME = auto()


# The more they weigh, the more seldom they hold for the recipient too.
_WEIGHTS = {
    Sign.CALLED_SELLER: 7.0,
    Sign.CALLED_BUYER: -10.0,
    Sign.IN_A_WEB_ADDRESS: 4.0,
    Sign.RETURN_ADDRESS: 4.0,
    Sign.LEGAL_FORM: 2.5,
    Sign.IN_THE_FOOTER: 2.5,
    Sign.FIRST: 2.0,
    Sign.OVER_CONTACT_DETAILS: 1.5,
    Sign.OVER_AN_ADDRESS: 1.5,
    Sign.TRADE: 1.0,
    Sign.UNLIKE_A_NAME: -2.5,
}
LEAST_SCORE = 3.0
# The sender's and the recipient's names often have the same signs, but for one.
LEAST_LEAD = 1.0
HEAD_DEPTH, FOOT_DEPTH = 0.45, 0.85
MOST_WORDS = 8
# The lines under a name, or under "Bill to", that can be part of its address.
BLOCK_LINES = 6
# Before the street there may be a person, a department and a registration number.
ADDRESS_LINES = 4
# Between a letterhead and the recipient's address there is more space, in heights of the text.
BLOCK_GAP = 1.6

_SEPARATOR = re.compile(r" ?[·•|∙] ?| [-–—/*+«»] |, (?![A-Z][\w.]{1,4}(?:$|,| [-·•|]))| ?:(?: |$)")
_COLON = re.compile(" ?:")
_DOMAIN = re.compile(r"(?:@|www\. ?|https?://(?!www))([\w-]{4,})\.", re.IGNORECASE)
_POSTCODE = re.compile(r"\b\d{4,6}(?: [A-Z]{2})? [^\W\d_]{3}|[^\W\d_],? \d{5}\b|\b\d[A-Z]{2}\b")
_STREET = re.compile(r"^\d{1,4}[a-zA-Z]?,? [^\W\d_]{3}|[^\W\d_]{3}[.,]{0,2} \d{1,4}[a-zA-Z]?$")
_REGISTRATION = re.compile(r" ?[(\[{][^()]*\d{3}.*| \d{5,}.*")
_NOT_IN_A_NAME = (
    *(Label.INVOICE, Label.INVOICE_NUMBER, Label.DOCUMENT_NUMBER, Label.ISSUE_DATE),
    *(Label.CONTACT, Label.SALUTATION, Label.GROSS),
)


@dataclass(slots=True)
class _Name:
    spellings: list[tuple[bool, Fact]] = field(default_factory=list)  # and if it has a legal form
    signs: set[Sign] = field(default_factory=set)

    @property
    def score(self) -> float:
        return sum(_WEIGHTS[sign] for sign in self.signs)


def find_issuer(pages: Pages, has_recipient: bool = True) -> Fact | None:
    """A till's receipt has no recipient to take for the issuer, and its foot only advertises."""
    names: dict[str, _Name] = defaultdict(_Name)
    called = dict(_called(pages))
    domains = {issuer_key(each).replace(" ", "") for each in _DOMAIN.findall(pages.first_text)}
    first = None
    for phrase in phrases(pages.first):
        if span := _name(pages, phrase, after_a_label=phrase in called):
            text = phrase.text[slice(*span)]
            signs = _own_signs(pages, text, domains) | _signs_of_place(pages, phrase, span[1])
            signs |= {called[phrase]} if phrase in called else set()
            if phrase.line.depth < HEAD_DEPTH and _could_be_first(signs):
                first = first or phrase.line
                signs |= {Sign.FIRST} if phrase.line is first else set()
            name = names[issuer_key(text)]
            name.signs |= signs if has_recipient else signs - {Sign.IN_THE_FOOTER}
            name.spellings.append((Sign.LEGAL_FORM in signs, Fact(text, phrase.place(*span))))
    ranked = sorted(names.values(), key=lambda each: -each.score)
    best, second, *_ = *ranked, _Name(), _Name()
    if not has_recipient:  # the firm rather than its shop
        firms = (x for x in names.values() if Sign.LEGAL_FORM in x.signs and x.score >= LEAST_SCORE)
        best, second = next(firms, best), _Name()
    if best.score < LEAST_SCORE or best.score - second.score < LEAST_LEAD:
        return None
    return max(best.spellings, key=lambda each: each[0])[1]


def _could_be_first(signs: set[Sign]) -> bool:
    """Not a note scribbled above a receipt, nor a slogan."""
    likely = {Sign.OVER_AN_ADDRESS, Sign.OVER_CONTACT_DETAILS, Sign.LEGAL_FORM, Sign.TRADE}
    return bool(signs & likely) and not signs & {Sign.UNLIKE_A_NAME, Sign.CALLED_BUYER}


def _name(pages: Pages, phrase: Phrase, after_a_label: bool = False) -> tuple[int, int] | None:
    """The part of a phrase that could be a name: its first, or that after "Seller:"."""
    text = phrase.text
    edges = [0, *(at for match in _SEPARATOR.finditer(text) for at in match.span()), len(text)]
    for start, end in list(zip(edges[::2], edges[1::2], strict=True))[:2]:
        label, is_label = pages.labels(text[start:end]), bool(_COLON.match(text, end))
        if _names_a_party(label) or (after_a_label and label.is_only(Label.DETAIL)):
            continue
        if is_label or (phrase.after and phrase.after[0].text.startswith(":")):
            return None
        if forms := [
            each for each in label.found if each.start and Label.LEGAL_FORM in each.labels
        ]:
            end = start + forms[-1].end
            end += text.startswith(".", end)
        elif registration := _REGISTRATION.search(text, start, end):
            end = registration.start()
        if letters := re.search(r"[^\W_].*[\w.)\"»]", text[start:end]):
            is_name = _is_name(pages, letters[0], phrase, after_a_label)
            return (start + letters.start(), start + letters.end()) if is_name else None
    return None


def _names_a_party(label: Labelled) -> bool:
    return label.has(Label.SELLER, Label.BUYER) and label.is_only(
        Label.SELLER, Label.BUYER, Label.DETAIL
    )


def _is_name(pages: Pages, text: str, phrase: Phrase, after_a_label: bool) -> bool:
    label = pages.labels(text)
    letters = sum(map(str.isalpha, text))
    if letters < max(3, len(text) // 2) or len(text.split()) > MOST_WORDS or not issuer_key(text):
        return False
    if _has_legal_form(pages, text):
        return not label.has(Label.BANK) or phrase.line.depth < HEAD_DEPTH
    if re.search(r"@|www\.|https?:|\d{3}", text) or label.has(*_NOT_IN_A_NAME):
        return False
    if label.has(Label.BANK) and phrase.line.depth > HEAD_DEPTH:
        return False
    is_label = not (label.other_words or label.has(Label.TRADE) or after_a_label)
    is_street = label.has(Label.ADDRESS) and any(map(str.isdecimal, phrase.text))
    is_town = bool(_POSTCODE.search(phrase.text)) and not _is_whole_address(pages, phrase.text)
    return not (is_label or is_street or is_town or dates_in(pages, phrase))


def _has_legal_form(pages: Pages, text: str) -> bool:
    """At its end, or in Slavic languages at its start. Elsewhere "sa" and "ag" are words."""
    return any(
        Label.LEGAL_FORM in each.labels
        and text[each.start].isupper() + ("." in text[each.start : each.end])
        and (each.end >= len(text.rstrip(".")) if each.start else not text[0].isascii())
        for each in pages.labels(text).found
    )


def _own_signs(pages: Pages, text: str, domains: set[str]) -> set[Sign]:
    key, words = issuer_key(text).replace(" ", ""), text.split()
    is_noise = pages.is_scanned and sum(map(len, words)) < 2.5 * len(words)
    is_sentence = sum(word.islower() for word in words) > max(1, len(words) / 2)
    found = {
        Sign.LEGAL_FORM: _has_legal_form(pages, text),
        Sign.TRADE: pages.labels(text).has(Label.TRADE),
        Sign.IN_A_WEB_ADDRESS: any(
            key.startswith(x) or (x.startswith(key) and len(key) > 3) for x in domains
        ),
        Sign.UNLIKE_A_NAME: is_noise or is_sentence or (text.islower() and "." not in text),
    }
    return {sign for sign, holds in found.items() if holds}


def _signs_of_place(pages: Pages, phrase: Phrase, end: int) -> set[Sign]:
    rest, block = phrase.text[end:], _block_under(pages, phrase)
    addresses = [at for at, each in enumerate(block) if _is_address(pages, each.text)]
    found = {
        Sign.RETURN_ADDRESS: _is_whole_address(pages, rest),
        Sign.IN_THE_FOOTER: phrase.line.depth > FOOT_DEPTH,
        Sign.OVER_AN_ADDRESS: bool(addresses) and addresses[0] < ADDRESS_LINES,
        Sign.OVER_CONTACT_DETAILS: bool(addresses)
        and any(pages.labels(x.text).has(Label.CONTACT) or _DOMAIN.search(x.text) for x in block),
    }
    if (
        addresses
        and _is_address(pages, phrase.text[:end])
        and not _has_legal_form(pages, phrase.text[:end])
    ):
        above = phrase.above(reach=BLOCK_GAP)
        if above and _name(pages, above):
            return set()
    return {sign for sign, holds in found.items() if holds}


def _is_whole_address(pages: Pages, text: str) -> bool:
    """With street and town, after a separator."""
    parts = len(_SEPARATOR.findall(text)) + pages.labels(text).has(Label.ADDRESS)
    return parts > 1 and bool(_POSTCODE.search(text))


def _is_town(text: str) -> bool:
    return bool(_POSTCODE.search(_SEPARATOR.split(text)[0]))


def _is_address(pages: Pages, text: str) -> bool:
    has_street = pages.labels(text).has(Label.ADDRESS) and any(map(str.isdecimal, text))
    return bool(has_street or _POSTCODE.search(text) or _STREET.search(text))


def _block_under(pages: Pages, phrase: Phrase, gap: float = BLOCK_GAP) -> list[Phrase]:
    block: list[Phrase] = []
    while len(block) < BLOCK_LINES and (under := (block or [phrase])[-1].below(reach=gap)):
        if _names_a_party(pages.labels(under.text)):
            break
        block.append(under)
    return block


def _called(pages: Pages) -> Iterator[tuple[Phrase, Sign]]:
    """The names that stand after or under a word such as "Seller" or "Bill to"."""
    for phrase in phrases(pages.first):
        heading, colon, rest = phrase.text.partition(":")
        label = pages.labels(heading) if len(heading) < 40 else None
        if not (label and _names_a_party(label)):
            continue
        sign = Sign.CALLED_BUYER if label.has(Label.BUYER) else Sign.CALLED_SELLER
        block = [phrase] if rest.strip() else _block_under(pages, phrase, 2 * BLOCK_GAP)
        beside = phrase.after[:1] if colon and not rest.strip() else []
        is_near = beside and beside[0].box.left - phrase.box.right < 6 * phrase.box.height
        nearby = (beside if is_near else []) + block
        before_town = takewhile(lambda each: not _is_town(each.text), nearby)
        spans = ((each, _name(pages, each, after_a_label=True)) for each in before_town)
        named = {each: each.text[slice(*span)] for each, span in spans if span}
        firms = [each for each, name in named.items() if _has_legal_form(pages, name)]
        for each in [*firms, *named][: 1 if sign is Sign.CALLED_SELLER else 2]:
            yield each, sign
