"""Gives a Document its facts and its title."""

from __future__ import annotations

import logging
import re
from dataclasses import replace
from statistics import median

from indexer.errors import describe_bug
from indexer.facts import letters
from indexer.facts.amounts import Amount, Meaning, find_amounts
from indexer.facts.issue_date import find_date
from indexer.facts.issuer import find_issuer
from indexer.facts.number import AFTER_TITLE, NAMED, Kind, find_kind, find_number
from indexer.facts.pages import Pages, phrases
from indexer.facts.regions import find_currency
from indexer.facts.title import printed_title
from indexer.facts.total import find_total
from indexer.model.document import Document, Fact, Facts
from indexer.options import DateOrder
from indexer.text.currencies import as_amount, decimals

log = logging.getLogger(__name__)

# A till's roll is 32 to 56 characters wide, or some more in proportional type, and an A4 page 90.
TILL_CHARACTERS, TILL_PAGES = 72, 2
_TIME = re.compile(r"\b\d\d?[:h]\d\d\b")
_PRICE = re.compile(r"\d[.,] ?\d\d")
_AT_A_TILL = {Meaning.TENDERED, Meaning.CHANGE, Meaning.TAX, Meaning.ROUNDED}


def with_facts(
    document: Document,
    *,
    is_laid_out: bool,
    order: DateOrder = "day-first",
    stated: Facts | None = None,
) -> Document:
    """`is_laid_out` unless the file states its structure. `stated` are an e-invoice's own facts."""
    try:
        facts, name = _read(Pages(document), is_laid_out, order, stated)
    except Exception as error:  # the text is still worth having
        log.debug("facts could not be read", exc_info=True)
        warning = f"Its date, issuer, number and total were not read. {describe_bug(error)}"
        return replace(document, facts=stated or Facts(), warnings=(*document.warnings, warning))
    return replace(document, facts=facts, title=name)


def _read(
    pages: Pages, is_laid_out: bool, order: DateOrder, stated: Facts | None
) -> tuple[Facts, str | None]:
    document = pages.document
    if mail := document.mail:
        sender = (mail.sender or "").partition("<")[0].strip(' "') or mail.sender
        sent, issuer = (Fact(each) if each else None for each in (document.date, sender))
        return Facts(date=sent, issuer=issuer), document.title
    kind = find_kind(pages)
    if facts := _of_a_bill(pages, kind, order) or stated:
        facts = _believing(stated, facts) if stated else facts
        name = kind.name if kind else "Receipt" if _is_from_a_roll(pages) else "Invoice"
        numbered = f"{name} {facts.number.value}" if facts.number else name
        return facts, f"{numbered}, {facts.issuer.value}" if facts.issuer else numbered
    facts = Facts(date=find_date(pages, False, order))
    greeting, subject = letters.salutation(pages), letters.labelled_subject(pages)
    if not greeting:
        is_memo = subject and re.search(r"(?im)^from ?:", pages.first_text)
        printed = printed_title(pages, is_laid_out)
        return facts, subject if is_memo else printed
    number = find_number(pages, of_a_letter=True)
    facts = replace(facts, issuer=find_issuer(pages), number=number.fact if number else None)
    own = None if is_laid_out else printed_title(pages, is_laid_out)
    unlabelled = letters.subject_below(greeting) or letters.subject_above(pages, greeting)
    return facts, subject or unlabelled or own


def _of_a_bill(pages: Pages, kind: Kind | None, order: DateOrder) -> Facts | None:
    """None unless it is an invoice or a receipt. Many other documents have totals in them."""
    number, is_narrow = find_number(pages), _is_from_a_roll(pages)
    sureness = number.sureness if number else 0
    if not (kind or is_narrow or sureness == NAMED):
        return None
    language = pages.document.language
    currency = find_currency(phrases(pages.outer), pages.first_text, language)
    amounts = find_amounts(pages, decimals(currency.value if currency else None))
    total, day = find_total(amounts), find_date(pages, True, order)
    is_till_receipt = is_narrow and _has_till_lines(pages, amounts, day)
    if total:
        is_bill = is_till_receipt or number or (kind and kind.is_invoice and total.is_money)
    else:
        is_named = kind and (is_narrow or sureness >= AFTER_TITLE) and not letters.salutation(pages)
        is_bill = (sureness == NAMED or is_named or is_till_receipt) and len(amounts) > 1
    if not is_bill:
        return None
    if total:
        currency = find_currency([total.phrase], pages.first_text, language) or currency
    return Facts(
        date=day,
        issuer=find_issuer(pages, has_recipient=not is_till_receipt),
        number=number.fact if number else None,
        total=_total_fact(total, currency) if total else None,
        currency=currency if total else None,
    )


def _is_from_a_roll(pages: Pages) -> bool:
    if not pages.first or len(pages.document.pages) > TILL_PAGES:
        return False
    widths = sorted(line.box.width for line in pages.first)
    character = median(each.box.width / len(each.text) for each in phrases(pages.first))
    is_narrow = widths[len(widths) * 9 // 10] <= TILL_CHARACTERS * character
    return is_narrow and bool(_PRICE.search(pages.first_text))


def _has_till_lines(pages: Pages, amounts: list[Amount], day: Fact | None) -> bool:
    meanings = {each.meaning for each in amounts if each.is_money}
    is_timed = bool(_TIME.search(pages.first_text))
    return len(meanings & _AT_A_TILL) + bool(day) + is_timed >= 2 and bool(meanings - {None})


def _total_fact(total: Amount, currency: Fact | None) -> Fact:
    text = as_amount(total.value, currency.value if currency else None)
    return Fact(text, total.phrase.place(total.start, total.end))


def _believing(stated: Facts, printed: Facts) -> Facts:
    """What the file states, with the place where the same is printed."""
    chosen = {
        name: fact if not (own := stated.get(name)) or (fact and _are_same(own, fact)) else own
        for name, fact in printed.items()
    }
    return Facts(**chosen)


def _are_same(stated: Fact, printed: Fact) -> bool:
    return stated.value.casefold() == printed.value.casefold()
