"""The amounts of money on a bill, each with what its label says it is."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto

from indexer.facts.date_spellings import with_digits_mended
from indexer.facts.labels import Label, Labelled
from indexer.facts.lines import Line, Phrase
from indexer.facts.pages import Pages
from indexer.facts.regions import SIGN

# With more words that are no label's, it is an item's description or a sentence.
MOST_OTHER_WORDS = 4

_DIGITS = re.compile(
    r"(?=\d)(?<![\d/])(?<!\d[.,:-])"
    r"(?P<whole>\d{1,3}(?:(?:,\d\d)*,\d{3}|(?P<group>[.,'’\s])\d{3}(?:(?P=group)\d{3})*)|\d{1,12})"
    r"(?:[.,](?P<fraction>\d{1,3}|[-–]{1,2}))?(?![.,/:-]?\d| ?%)(?P<minus>-(?!\w))?"
)
_BEFORE = re.compile(
    rf"(?P<minus>(?<![\w-])[-−–](?! \Z) ?)?(?P<sign>(?:{SIGN.pattern})\.? ?)?(?P<inner>[-−])?\Z"
)
# A minus, a currency's code and the spaces between them.
_LONGEST_BEFORE = 8
# OCR puts a space after a decimal mark, or reads the mark as one.
_LOOSE_MARK = re.compile(r"(?<=\d)[.,] (?=\d\d(?!\d))|(?<=\d) [.,](?=\d\d(?!\d))")
_LOST_MARK = re.compile(r"(?<![\d.,])(\d{1,4}) (\d\d)$")


class Meaning(Enum):
    GROSS = auto()
    TOTAL = auto()
    DUE = auto()
    ROUNDED = auto()
    NET = auto()
    TAX = auto()
    TENDERED = auto()
    CHANGE = auto()
    OTHER = auto()


@dataclass(slots=True, eq=False)
class Amount:
    value: Decimal
    phrase: Phrase
    start: int
    end: int
    is_money: bool  # it has decimals or a currency; a bare number may be a count
    meaning: Meaning | None = None
    shares_label: bool = False  # with other amounts in its row


def find_amounts(pages: Pages, decimals: int) -> list[Amount]:
    """In reading order. `decimals` are those of the currency."""
    by_line = {line: list(_on_line(line, decimals, pages.is_scanned)) for line in pages.outer}
    for amounts in by_line.values():
        _label_from_the_left(pages, [each for each in amounts if each.is_money] or amounts[-1:])
    found = [x for amounts in by_line.values() for x in amounts if x.is_money or x.meaning]
    unlabelled = [each for each in found if not each.meaning]
    in_columns = {each.phrase for each in unlabelled}
    for each in unlabelled:
        each.meaning = _from_above(pages, each, in_columns)
    return found


def _on_line(line: Line, decimals: int, is_scanned: bool) -> Iterator[Amount]:
    for phrase in line.phrases:
        text = phrase.text
        if is_scanned:
            text = _LOST_MARK.sub(r"\1.\2", _LOOSE_MARK.sub(".", with_digits_mended(text)))
        for match in _DIGITS.finditer(text):
            if read := _value(match, decimals):
                yield Amount(read[0], phrase, *match.span(), read[1])


def _value(match: re.Match[str], decimals: int) -> tuple[Decimal, bool] | None:
    """The last mark is the decimal one, unless three digits follow it."""
    whole, fraction = match["whole"], match["fraction"] or ""
    if decimals == 3 and not fraction and whole[-4:-3] in (".", ","):
        whole, fraction = whole[:-4], whole[-3:]
    if len(fraction) > max(2, decimals):
        return None
    digits = re.sub(r"\D", "", whole)
    value = Decimal(f"{digits}.{fraction if fraction.isdecimal() else 0}")
    text, (start, end) = match.string, match.span()
    before = _BEFORE.search(text, max(0, start - _LONGEST_BEFORE), start)
    minus, sign, inner = before.group("minus", "sign", "inner") if before else (None,) * 3
    sign = sign or SIGN.match(text, end + text.startswith(" ", end))
    is_negative = minus or match["minus"] or (inner and sign)
    has_decimals = len(fraction) >= 2 or fraction in ("-", "–")
    return -value if is_negative else value, bool(has_decimals or sign)


def _label_from_the_left(pages: Pages, amounts: list[Amount]) -> None:
    previous: Amount | None = None
    for amount in amounts:
        for text in _texts_before(amount, previous):
            label = pages.labels(text)
            if (meaning := _meaning(label)) or label.other_words > 2:
                amount.meaning = meaning
                break
        else:
            if previous and previous.meaning:
                amount.meaning = previous.meaning
                amount.shares_label = previous.shares_label = True
        previous = amount


def _texts_before(amount: Amount, previous: Amount | None) -> Iterator[str]:
    """The nearest first, back to the amount before it."""
    phrase = amount.phrase
    for each in (phrase, *phrase.before[::-1]):
        is_last = previous is not None and each is previous.phrase
        start = previous.end if previous and is_last else 0
        yield SIGN.sub(" ", each.text[start : amount.start if each is phrase else None])
        if is_last:
            return


def _from_above(pages: Pages, amount: Amount, with_amounts: set[Phrase]) -> Meaning | None:
    """A column's heading speaks for its last amount, in a row that has no words of its own."""
    phrase = amount.phrase
    left = [phrase.text[: amount.start], *(each.text for each in phrase.before[-1:])]
    if any(re.search(r"[^\W\d_]{2}", SIGN.sub("", x)) for x in left):
        return None
    box = phrase.box_of(amount.start, amount.end)
    over, rows = phrase.above(box), 0
    while over in with_amounts and over:
        over, rows = over.above(), rows + 1
    meaning = _meaning(pages.labels(SIGN.sub(" ", over.text))) if over else None
    if meaning is Meaning.TOTAL and (rows or len(phrase.line.phrases) > 3):
        return None  # the items' own totals
    return None if phrase.below(box) in with_amounts else meaning


def _meaning(label: Labelled) -> Meaning | None:
    has = label.has
    is_total = has(Label.TOTAL, Label.GROSS, Label.DUE)
    if not label.found or label.other_words > MOST_OTHER_WORDS:
        return None
    if has(Label.CHANGE):
        return Meaning.CHANGE
    if has(Label.ROUNDING):
        return Meaning.ROUNDED
    if has(Label.NET):
        return Meaning.NET
    if has(Label.NOT_TOTAL) and not (has(Label.INCLUSIVE) and is_total):
        return Meaning.OTHER
    if has(Label.INCLUSIVE) and (is_total or has(Label.TAX)):
        is_tax_first = label.first(Label.TAX, Label.TOTAL, Label.GROSS) == label.first(Label.TAX)
        return Meaning.GROSS if is_total and not is_tax_first else Meaning.TAX
    if has(Label.TAX):
        return Meaning.TAX
    if has(Label.GROSS):
        return Meaning.GROSS
    if has(Label.DUE):
        return Meaning.DUE
    if has(Label.TENDERED):
        return Meaning.TENDERED
    return Meaning.TOTAL if is_total else None
