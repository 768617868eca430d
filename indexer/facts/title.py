"""The title of an article or a report: the reader's if that is one, and else the next best."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import takewhile
from statistics import median

from indexer.facts.labels import Label
from indexer.facts.pages import Pages
from indexer.model.document import HEADING_ROLES, Document, Paragraph, Role
from indexer.text.lexicon import count_common_letters

# So few pages that begin in mid-text are an excerpt, which goes by its first heading or caption.
EXCERPT_PAGES = 8
# Before a title there is at most a masthead, which has fewer words in one paragraph.
PROSE_WORDS = 40
# A journal's name is seldom longer, and an article's title seldom as short.
JOURNAL_WORDS = 4
# Than the text's, the type of a title is at least this much larger.
LARGER = 1.15
# A first line with fewer words is a logo or a field, and one with more is a sentence.
FIRST_LINE_WORDS = range(4, 25)
# With more, a first line is a list of names or an address.
MOST_COMMAS = 2
LONGEST = 200

_MASTHEAD = re.compile(
    r"^(?:the )?(?:\w+ ){0,3}(?:journal|annals|proceedings|transactions) (?:of|on|for)\b[^:]{,60}$"
    r"|^(?:\w+ ){1,4}journal$|^revista\b|\bISSN\b|\bvol(?:ume|\.)? ?\d+\W+(?:no|issue|\d)",
    re.IGNORECASE,
)
_FILE_NAME = re.compile(r"^microsoft \w+ - |\.(?:docx?|xlsx?|pptx?|pdf|rtf|indd|qxd|dvi)$", re.I)
_CAPTION_LABEL = re.compile(r"^\w+\.? ?[A-Z]{0,3}[-.]?\d[\w.-]*[\s:.|—–-]*")
_SECTION_NUMBER = re.compile(
    r"^(?:\d\d?(?:\.\d\d?)*\.|\d{1,3}(?:\.\d\d?)+|[A-Z](?= Appendix)) (?=[^\W\d_])| \| [\d.]+$"
)
_CONTINUED = re.compile(r" ?[(—–-]+cont(?:inued|d)?\.?(?:\)|$).*", re.IGNORECASE)
_NUMERAL = re.compile(r"\b(?:[A-Z]|[IVX]+)\b")


def printed_title(pages: Pages, is_laid_out: bool) -> str | None:
    """Another than the reader's is looked for only where that had to guess from the layout."""
    title = pages.document.title
    if title and _is_title(pages, title):
        return _SECTION_NUMBER.sub("", title) if is_laid_out else title
    others = _candidates(pages) if is_laid_out else ()
    return next((each for each in others if " " in each and _is_title(pages, each)), None)


def _candidates(pages: Pages) -> Iterator[str]:
    document = pages.document
    early = takewhile(lambda each: each.page <= 2, document.paragraphs)
    text = [each for each in early if each.role is not Role.FURNITURE and each.sentences]
    first = [each for each in text if each.page == 1]
    opening = list(takewhile(lambda each: len(each.text.split()) < PROSE_WORDS, first))
    if prose := first[len(opening) : len(opening) + 1]:
        long = [each for each in opening if len(each.text.split()) > JOURNAL_WORDS]
        large = [each for each in long if _height(each) > LARGER * _height(prose[0])]
        yield from (each.text for each in sorted(large, key=_height, reverse=True))
    if pages.is_scanned:  # its headings are as often stamps and noise
        return
    yield from (each.text for each in opening[:1] if _is_first_line(each, document))
    yield from _headings(opening)
    if len(document.pages) <= EXCERPT_PAGES:
        later, captions = _headings(text[len(opening) :]), _captions(document)
        yield from later + captions if first else captions + later


def _height(paragraph: Paragraph) -> float:
    return median([each.box.height for each in paragraph.sentences[0].boxes] or [0.0])


def _is_first_line(paragraph: Paragraph, document: Document) -> bool:
    text, places = paragraph.text, paragraph.sentences[0].boxes
    others = [each.box for each in document.tables if each.page == 1]
    others += [each.box for each in document.figures if each.page == 1]
    is_highest = bool(places) and all(places[0].box.top < box.top for box in others)
    is_phrase = text[0].isupper() and text[-1] not in ".,;" and len(paragraph.sentences) == 1
    is_body = paragraph.role is Role.BODY and text.count(",") <= MOST_COMMAS
    return is_body and is_highest and is_phrase and len(text.split()) in FIRST_LINE_WORDS


def _headings(paragraphs: list[Paragraph]) -> list[str]:
    headings = (each.text for each in paragraphs if each.role in HEADING_ROLES)
    return [re.sub(r"^\d\d? ", "", _SECTION_NUMBER.sub("", each)) for each in headings]


def _captions(document: Document) -> list[str]:
    """The first table's, up to its first full stop."""
    captions = [each.caption.text for each in document.tables if each.caption][:1]
    texts = [re.split(r"\. [A-Z]", _CAPTION_LABEL.sub("", each))[0] for each in captions]
    return [_CONTINUED.sub("", each) for each in texts if len(each) <= LONGEST]


def _is_title(pages: Pages, text: str) -> bool:
    label = pages.labels(_NUMERAL.sub("", text))
    if label.is_only(Label.STAMP, Label.GENERIC_HEADING) or text.endswith(":"):
        return False
    if _FILE_NAME.search(text) or _MASTHEAD.search(text) or _is_journal(pages.document, text):
        return False
    if not pages.is_scanned:
        return any(map(str.isalpha, text))
    words = re.findall(r"[^\W\d_]{3,}", text)
    known = count_common_letters(words, pages.document.language or "en")
    return 3 * known >= len(text) or (text.isupper() and bool(words))


def _is_journal(document: Document, text: str) -> bool:
    """Its name runs over the later pages, beside a year and a volume."""
    if len(text.split()) > JOURNAL_WORDS:
        return False
    early = takewhile(lambda each: each.page <= 3, document.paragraphs)
    heads = (x.text.casefold() for x in early if x.role is Role.FURNITURE and x.page > 1)
    rests = (each.replace(text.casefold(), "") for each in heads if text.casefold() in each)
    return any(
        re.search(r"\b(?:19|20)\d\d\b", each) and len(re.findall(r"\d+", each)) > 2
        for each in rests
    )
