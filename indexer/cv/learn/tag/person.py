"""Tags who the CV is about: name, headline, address, phone, e-mail and links."""

from __future__ import annotations

import re
from itertools import pairwise

from indexer.cv.learn.sample import (
    SampleCv,
    StyledToken,
    TextSegment,
    by_style,
    rows_of,
    runs_of,
    text_of,
)
from indexer.cv.model import CONTACTS, Tag
from indexer.cv.rules import TaggingRules, fold_compact, fold_letters
from indexer.text.folding import fold_phrase

EMAIL = re.compile(r"[\w.+'-]+ ?(?:@|\(at\)|\[at\]) ?[\w-]+(?:\.[\w-]+)*(?<=\w\w)")
PHONE = re.compile(r"(?<![\w/.@-])(?:\(?\+ ?)?\(?\d[\d ().\-–−/·]{5,22}\d(?![\w@])")
LINK = re.compile(
    r"(?:https?://|www\.)[^\s|,]+|(?<![\w@.])[a-z0-9][\w-]+(?:\.[\w-]+)*"
    r"\.(?!js\b|py\b|sc\b)[a-z]{2,4}\b(?:/[^\s|,]*)?"
)
SEPARATOR = re.compile(r"[|•·∙●◦⋄♦◇/\\–—−~*,;:@-]+")

_POSTCODE = re.compile(r"\b(?:[A-Z]{2} )?\d{4,5},? [^\W\d]{3}|[^\W\d]{2},? \d{5}\b")
_CITY_AND_STATE = re.compile(r"[^\W\d][\w .'-]+, ?[A-Z]{2}(?: \d{5})?")
_YEARS = re.compile(r"(?:(?:1[5-9]|20)\d\d\W*){2,}")
_PARTICLES = frozenset("de da del della di van von der den la le bin al el".split())
_LONGEST_NAME = 5  # words
_LONGEST_FIELD = 7


def tag_contacts(segments: list[TextSegment], rules: TaggingRules) -> None:
    """The fields that their form gives away, wherever they stand."""
    for segment in segments:
        for tag, pattern in ((Tag.EMAIL, EMAIL), (Tag.LINK, LINK), (Tag.PHONE, PHONE)):
            for match in pattern.finditer(segment.text):
                tokens = segment.within(*match.span())
                if tag is Tag.PHONE and not _is_phone(match[0], segment, rules):
                    continue
                if not any(token.tag for token in tokens):
                    _tag(tokens, tag)


def tag_name(sample: SampleCv, rules: TaggingRules) -> None:
    if any(Tag.NAME in segment.tags for segment in sample.segments):
        return
    email = fold_compact((field_text(sample.front, Tag.EMAIL) or "").partition("@")[0])
    parts = {s: part for s in sample.front if (part := _name_in(s, rules))}
    if not parts:
        return

    def score(segment: TextSegment) -> float:
        part = parts[segment]
        words = fold_phrase(text_of(part)).split()
        size = max(token.font.size for token in part)
        size *= 0.6 if segment.y > 0.4 * sample.height else 1
        size *= 1.5 if any(len(word) > 2 and word in email for word in words) else 1
        size *= 0.7 if rules.found("title", text_of(part)) else 1
        size *= 0.6 if sum(each.main.style == part[0].style for each in sample.front) > 3 else 1
        size *= 1.1 if part[0].font.weight > 500 else 1
        return size * (1.1 if len(words) > 1 else 1) * (1 - 0.45 * segment.y / sample.height)

    best = max(parts, key=score)
    _tag(parts[best], Tag.NAME)
    if len(text_of(parts[best]).split()) <= 2 or best.text.endswith("-"):
        rest = [s for s in parts if s is not best and _goes_on(parts[best], parts[s], rules)]
        if rest:
            second = min(rest, key=lambda segment: abs(segment.y - best.y))
            third = [
                each
                for each in parts
                if each not in (best, second) and each.size == second.size == best.size
                if any(_goes_on(parts[near], parts[each], rules) for near in (best, second))
            ]
            for each in (second, *third[:1]):
                _tag(parts[each], Tag.NAME)


def tag_details(segments: list[TextSegment], rules: TaggingRules) -> None:
    """The address and the headline, in the header or a section of contacts."""
    pieces = [piece for segment in segments for piece in _pieces(segment)]
    for piece in pieces:
        if len(piece) <= _LONGEST_FIELD + 3:
            _tag_address(piece, rules)
    for piece, after in pairwise(pieces):
        under = 0 < after[0].baseline - piece[0].baseline < 1.8 * piece[0].font.size
        if piece[-1].tag is Tag.STREET and under and not after[0].tag and len(after) <= 4:
            _tag(after, Tag.CITY)
    named = [token for segment in segments for token in segment.tokens if token.tag is Tag.NAME]
    if not named or any(Tag.HEADLINE in segment.tags for segment in segments):
        return
    beside_contacts = {
        token
        for row in rows_of(segments)
        for count, segment in enumerate(row, 1)
        if any(each.tags & set(CONTACTS) for each in row[:count])
        for token in segment.tokens
    }
    near = {
        distance: piece
        for piece in pieces
        if not piece[0].tag and piece[0] not in beside_contacts
        if (distance := _from_name(piece, named, segments, rules)) is not None
    }
    if near:
        first = near[min(near)][0]
        tokens = next(segment.tokens for segment in segments if first in segment.tokens)
        _tag([token for token in tokens[tokens.index(first) :] if not token.tag], Tag.HEADLINE)


def is_place(text: str, rules: TaggingRules) -> bool:
    words = text.split()
    town = text[:-2] if _CITY_AND_STATE.fullmatch(text) else text  # MA is a state and a degree
    if len(words) > 5 or rules.found("organisation", town) or rules.found("title", town):
        return False
    named = rules.found("place", text)
    last = fold_phrase(text.rpartition(",")[2])
    return bool(_CITY_AND_STATE.fullmatch(text) or last in named or len(named) > 1)


def field_texts(segments: list[TextSegment], tag: Tag) -> list[str]:
    texts = [text_of(run) for s in segments for run in runs_of(s.tokens) if run[0].tag is tag]
    pattern = {Tag.EMAIL: EMAIL, Tag.PHONE: PHONE, Tag.LINK: LINK}.get(tag)
    matches = [pattern.search(text) if pattern else None for text in texts]
    return [m[0] if m else text.strip(" ,;|") for m, text in zip(matches, texts, strict=True)]


def field_text(segments: list[TextSegment], tag: Tag) -> str | None:
    texts = field_texts(segments, tag)
    return (" ".join(texts) if tag is Tag.NAME else next(iter(texts), "")) or None


def _tag(tokens: list[StyledToken], tag: Tag) -> None:
    for token in tokens:
        token.suggest(tag)
    if tokens:
        tokens[0].opens = True


def _is_phone(text: str, segment: TextSegment, rules: TaggingRules) -> bool:
    digits = len(re.sub(r"\D", "", text))
    if not 7 <= digits <= 15 or re.search(r"\bfax|isbn|issn|doi|orcid", segment.text, re.I):
        return False
    if "+" in text or rules.found("phone", segment.text):
        return not rules.dates.fullmatch(text)
    dated = rules.dates.search(text)
    if _YEARS.fullmatch(text) or (dated and len(dated[0]) > max(4, len(text) / 2)):
        return False
    return digits > 8 or (text == segment.text and not dated)


def _name_in(segment: TextSegment, rules: TaggingRules) -> list[StyledToken]:
    """Its largest words, up to a comma or a bar, if they could be a name."""
    largest = max(token.font.size for token in segment.tokens)
    parts: list[list[StyledToken]] = [[]]
    for token in segment.tokens:
        is_label = token.text.endswith(":") or fold_phrase(token.text) in rules.found(
            "document", token.text
        )
        apart = token.tag or token.font.size < 0.7 * largest or SEPARATOR.fullmatch(token.text)
        if not (is_label or apart):
            parts[-1].append(token)
        if is_label or apart or token.text.endswith(","):
            parts.append([])
    for part in parts:
        if len(styles := by_style(part)) > 1 and rules.found("title", text_of(styles[-1])):
            part = part[: -len(styles[-1])]
        text = text_of(part)
        words = [word for word in text.split() if word not in _PARTICLES]
        plain = text.islower() or all(not word[0].islower() for word in words)
        if 0 < len(words) <= _LONGEST_NAME and plain and len(fold_compact(text)) > 2:
            return [] if re.search(r"[\d@]", text) or rules.named_kind(text) else part
    return []


def _goes_on(name: list[StyledToken], other: list[StyledToken], rules: TaggingRules) -> bool:
    """Whether these words are the rest of a name that is set in two parts."""
    one, two = name[0], other[0]
    size = max(one.font.size, two.font.size)
    ratio = min(one.font.size, two.font.size) / size
    single = len(text_of(name).split()) == 1
    if len(text_of(other).split()) > 2 or rules.found("title", text_of(other)):
        return False
    if ratio < (0.6 if single and len(other) == 1 else 0.9 if single else 0.97):
        return False
    gap = max(two.box.left - name[-1].box.right, one.box.left - other[-1].box.right)
    if abs(one.baseline - two.baseline) < 0.3 * size:
        return gap < 1.2 * size
    alike = single or (one.style == two.style and len(other) == 1 and size > 15)
    alike = alike and (single or text_of(name).isupper() == text_of(other).isupper())
    return alike and gap < 0 and abs(one.baseline - two.baseline) < 1.7 * size


def _pieces(segment: TextSegment) -> list[list[StyledToken]]:
    """Its untagged runs, without separators and labels."""
    pieces: list[list[StyledToken]] = [[]]
    for token in segment.tokens:
        if token.text.endswith(":") and not token.tag:
            pieces[-1] = []
        elif token.tag or (SEPARATOR.fullmatch(token.text) and not token.glued):
            pieces.append([])
        else:
            pieces[-1].append(token)
    return [piece for piece in pieces if piece]


def _tag_address(piece: list[StyledToken], rules: TaggingRules) -> None:
    text = text_of(piece)
    if rules.dates.fullmatch(fold_letters(text)):
        return
    comma = next((i + 1 for i, token in enumerate(piece) if token.text.endswith(",")), len(piece))
    first = text_of(piece[:comma])
    named = rules.found("street", first) or re.search(
        r"(?:strasse|str|weg|platz)\b", fold_phrase(first)
    )
    numbered = re.fullmatch(r"\d{1,4}\w? \D+|\D+ \d{1,3}\w?,?", first)
    in_address = (_POSTCODE.search(text) or text[0].isdigit()) and comma < len(piece)
    if (named and re.search(r"\d", text)) or (numbered and in_address):
        if comma < len(piece) and piece[comma].text[0].isdigit() and len(piece[comma].text) < 4:
            comma += 1
        _tag(piece[:comma], Tag.STREET)
        _tag(piece[comma:], Tag.CITY)
    elif len(piece) <= _LONGEST_FIELD and (is_place(text, rules) or _POSTCODE.search(text)):
        _tag(piece, Tag.CITY)


def _from_name(
    piece: list[StyledToken],
    name: list[StyledToken],
    segments: list[TextSegment],
    rules: TaggingRules,
) -> float | None:
    """How far this possible headline stands from the name."""
    text, first = text_of(piece), piece[0]
    wraps = any(
        s.main.style == first.style
        and 0 < abs(s.y - first.baseline) < 1.7 * s.size
        and len(piece) > 6
        for s in segments
    )
    if wraps or len(piece) > 14 or len(fold_compact(text)) < 3 or re.search(r"\d{4}", text):
        return None
    if fold_phrase(text) in rules.found("document", text):
        return None
    size = max(token.font.size for token in name)
    gap = max(
        first.box.left - max(t.box.right for t in name), name[0].box.left - piece[-1].box.right
    )
    below, above = first.box.top - name[-1].box.bottom, name[0].box.top - first.box.bottom
    if max(below, above) > 2.2 * max(size, 14) or gap > 4 * size:
        return None
    return max(below, above + size / 2, 0) + max(gap, 0) / 3
