"""Turns text into tokens, the same way for what is indexed, asked and highlighted.

Text has three readings. `words` are its runs of letters and of digits: `e`, `mail`, `1`, `763`.
`joined` is the same text with hyphenated words and grouped numbers closed up: `email`, `1763`.
Both keep their order, for phrases. `forms` is a bag of all else that finds it: the closed-up
words, whole codes, stems, the stems of a compound's parts, and one spelling of each date and
grouped number.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence, Set
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import regex

from indexer.text.decompounding import COMPOUNDING, SHORTEST_COMPOUND, parts
from indexer.text.folding import fold, fold_bare, is_read_as_latin
from store.query.equivalents import equivalents
from store.query.stemming import stem_token, stemming_language

# Longer than any word or hash, and far below what the engines refuse.
LONGEST_TOKEN = 100
# `555-123` may be typed as `555123`, but `1-5` is not `15`.
DIGITS_IN_A_CODE = 6
# Enough for the everyday words of several languages, in a few tens of megabytes.
CACHED_CHUNKS = 20_000
KNOWN_CHUNKS, KNOWN_LANGUAGES = 40_000, 4
# A longer run, such as a line of Chinese, will not come again.
LONGEST_CACHED = 32
# Stands between passages, so that no phrase runs from one into the next.
GAP = " | "

_UNSPACED = r"[\p{Han}\p{Hiragana}\p{Katakana}\p{Hangul}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}ーｰ]"
_MARK = r"[\p{M}\u00ad\u200c\u200d\u2060\ufeffﾞﾟ]"
_LETTER = rf"[\p{{L}}\p{{Nl}}--{_UNSPACED}--[ʼʻﾞﾟ]]"
_ATOM = regex.compile(
    rf"(?P<letters>{_LETTER}[{_LETTER}{_MARK}]*)"
    r"|(?P<digits>\p{Nd}+)"
    rf"|(?P<sign>[\u1100-\u115f][\u1160-\u11ff]+|[{_UNSPACED}&&[\p{{L}}\p{{N}}]]{_MARK}*)"
    r"|(?P<symbol>\p{No}|&|(?<=\p{L})(?:\+\+|[#+])(?![\p{L}+#]|(?<!\+\+)\p{N}))",
    regex.VERSION1,
)
_UNSPACED_SIGN = regex.compile(_UNSPACED)
_CHUNK = re.compile(r"[1-9]\d{0,2}(?:[ \u00a0\u2009\u202f]\d{3})+(?!\d)\S*|\S+")
_SPACED_DIGITS = re.compile(r"\d\s\d{3}")
# Most chunks are such, and need none of the rules. `dj` has a second spelling.
_PLAIN_WORD = re.compile(r"\(?((?!.*[dD][jJ])[A-Za-z]{2,40})\)?[.,;:]?")
_HYPHENS = frozenset("-‐‑‒–−")
_APOSTROPHES = frozenset("'’‘ʼʻ´`′")
_IN_WORD = _HYPHENS | _APOSTROPHES
_IN_NUMBER = _IN_WORD | frozenset(".,/:_ \u00a0\u2009\u202f")
_IN_CODE = _IN_WORD | frozenset("./:_@+#\\") | {""}
_THOUSANDS = re.compile(r"([1-9]\d{0,2}([,.'\s])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?")
_DECIMAL = re.compile(r"\d+[.,]\d+")


class Token(NamedTuple):
    text: str
    start: int
    end: int


class Analysis(NamedTuple):
    words: tuple[Token, ...]
    joined: tuple[Token, ...]
    forms: tuple[Token, ...]


class Streams(NamedTuple):
    """An Analysis as an engine takes it: tokens with spaces between them."""

    words: str = ""
    joined: str = ""  # empty where it would repeat `words`
    forms: str = ""

    @staticmethod
    def of_all(parts: Iterable[Streams]) -> Streams:
        return Streams(*[GAP.join(filter(None, stream)) for stream in zip(*parts, strict=True)])

    @staticmethod
    def of_running(parts: Sequence[Streams]) -> Streams:
        """Of texts that follow on from each other."""
        words, joined, forms = (
            " ".join(filter(None, stream))
            for stream in zip(*((w, j or w, f) for w, j, f in parts), strict=True)
        )
        return Streams(words, "" if joined == words else joined, forms)


class Compound(NamedTuple):
    """Words that touch or are linked by punctuation: `e-mail`, `INV-2019/7`, `a@b.org`, `C#`."""

    words: tuple[Token, ...]
    joined: tuple[Token, ...]
    whole: Token | None  # None in a script without spaces, where it would be a whole clause
    variants: tuple[Token, ...]


class _Atom(NamedTuple):
    token: Token
    kind: str
    raw: str
    link: str  # what stands between it and the atom before


def analyse(text: str, language: str | None, wanted: Set[str] | None = None) -> Analysis:
    """The tokens with their places in `text`. Chunks with no `wanted` token are passed over."""
    latin, stemming = is_read_as_latin(text, language), stemming_language(language)
    readings: tuple[list[Token], ...] = ([], [], [])
    known = _known_chunks(stemming, latin)
    for chunk in _CHUNK.finditer(text):
        if wanted is not None and wanted.isdisjoint("".join(known[chunk[0]]).split()):
            continue
        at, work = chunk.start(), _analyse_chunk if chunk[0][LONGEST_CACHED:] else _analyse_cached
        for reading, tokens in zip(readings, work(chunk[0], stemming, latin), strict=True):
            reading += [Token(token, start + at, end + at) for token, start, end in tokens]
    readings[2].extend(map(Token._make, equivalents(text, language)))
    return Analysis(*map(tuple, readings))


def streams(text: str, language: str | None) -> Streams:
    """The tokens of `analyse` without their places, which is several times quicker."""
    latin, stemming = is_read_as_latin(text, language), stemming_language(language)
    spaced_number = _SPACED_DIGITS.search(text)
    chunks = _CHUNK.findall(text) if spaced_number else text.split()
    if not chunks:
        return Streams()
    readings = zip(*map(_known_chunks(stemming, latin).__getitem__, chunks), strict=True)
    words, joined, forms = ["".join(each)[1:] for each in readings]
    if others := equivalents(text, language):
        forms = " ".join([*forms.split(), *(token for token, _, _ in others)])
    return Streams(words, "" if joined == words else joined, forms)


def bag_of_words(text: Streams, language: str | None) -> list[str]:
    """One token for each word, its stem where it has one, and the other forms."""
    words = text.words.replace(GAP, " ").split()
    if stemming_language(language):
        # The first test settles nearly every word, at a third of the cost.
        words = [x for x in words if (len(x) == 1 or not x.isalpha()) and not has_stem(x)]
    return words + text.forms.replace(GAP, " ").split()


def compounds(text: str, latin: bool) -> Iterator[Compound]:
    for chunk in _CHUNK.finditer(text):
        pieces: list[list[_Atom]] = []
        for atom in _atoms(text, chunk.start(), chunk.end(), latin):
            if pieces and _closes_up(pieces[-1][-1], atom):
                pieces[-1].append(atom)
                continue
            if pieces and atom.link not in _IN_CODE:
                yield _compound(pieces, latin)
                pieces = []
            pieces.append([atom])
        if pieces:
            yield _compound(pieces, latin)


def is_unspaced(text: str) -> bool:
    return bool(_UNSPACED_SIGN.search(text))


def is_decimal(token: str) -> bool:
    return bool(_DECIMAL.fullmatch(token))


def has_stem(token: str) -> bool:
    return len(token) > 1 and token[0].isalpha() and not token[-1].isdigit()


def _analyse_chunk(chunk: str, stemming: str | None, latin: bool) -> Analysis:
    words: list[Token] = []
    joined: list[Token] = []
    forms: list[Token] = []
    for compound in compounds(chunk, latin):
        words += compound.words
        joined += compound.joined
        own = dict.fromkeys(compound.words)
        closed = dict.fromkeys([*compound.joined, *compound.variants, compound.whole])
        forms += [token for token in closed if token and token not in own]
        if stemming:
            forms += [
                Token(stem_token(text, stemming), start, end)
                for text, start, end in own | dict.fromkeys(compound.joined)
                if has_stem(text)
            ]
        if stemming in COMPOUNDING:
            forms += [
                Token(stem_token(fold(part), stemming), start, end)
                for _, start, end in own
                for part in dict.fromkeys(parts(chunk[start:end], stemming))
            ]
    return Analysis(tuple(words), tuple(joined), tuple(forms))


_analyse_cached = lru_cache(CACHED_CHUNKS)(_analyse_chunk)


class _KnownChunks(dict[str, tuple[str, ...]]):
    """Each chunk's three readings, with a space before every token."""

    def __init__(self, stemming: str | None, latin: bool) -> None:
        self._stemming, self._latin = stemming, latin

    def __missing__(self, chunk: str) -> tuple[str, ...]:
        may_be_compound = self._stemming in COMPOUNDING and len(chunk) >= SHORTEST_COMPOUND
        if not may_be_compound and (plain := _PLAIN_WORD.fullmatch(chunk)):
            word = f" {plain[1].lower()}"
            stem = f" {stem_token(word[1:], self._stemming)}" if self._stemming else ""
            readings: tuple[str, ...] = (word, word, stem)
        else:
            analysis = _analyse_chunk(chunk, self._stemming, self._latin)
            readings = tuple("".join([f" {token.text}" for token in each]) for each in analysis)
        if len(self) >= KNOWN_CHUNKS:
            self.clear()
        if len(chunk) <= LONGEST_CACHED:
            self[chunk] = readings
        return readings


_known_chunks = lru_cache(KNOWN_LANGUAGES)(_KnownChunks)


def _atoms(text: str, start: int, end: int, latin: bool) -> Iterator[_Atom]:
    for match in _ATOM.finditer(text, start, end):
        if folded := fold(match[0], latin)[:LONGEST_TOKEN]:
            link = text[start : match.start()]
            yield _Atom(Token(folded, *match.span()), match.lastgroup or "", match[0], link)
            start = match.end()


def _closes_up(before: _Atom, atom: _Atom) -> bool:
    if before.kind == atom.kind == "letters":
        initials = atom.link == "." and len(before.raw) == len(atom.raw) == 1
        return initials or atom.link in _IN_WORD
    return before.kind == atom.kind == "digits" and atom.link in _IN_NUMBER


def _compound(pieces: list[list[_Atom]], latin: bool) -> Compound:
    joined: list[Token] = []
    variants: list[Token] = []
    for piece in pieces:
        closed, *others = _number(piece) if piece[0].kind == "digits" else _word(piece, latin)
        joined.append(closed)
        variants += others
    atoms = [atom for piece in pieces for atom in piece]
    spaced = all(atom.kind != "sign" for atom in atoms)
    whole = _spanning("".join(token.text for token in joined), atoms) if spaced else None
    return Compound(tuple(atom.token for atom in atoms), tuple(joined), whole, tuple(variants))


def _word(piece: list[_Atom], latin: bool) -> list[Token]:
    """The closed-up word, then its other spellings."""
    spelled = [_spanning("".join(atom.token.text for atom in piece), piece)]
    if len(piece) > 2:  # `email` finds `e-mail-address`
        spelled += [_spanning(a.token.text + b.token.text, [a, b]) for a, b in pairwise(piece)]
    for atom in piece:
        if "dj" in atom.token.text:
            spelled.append(_spanning(fold_bare(atom.raw, latin), [atom]))
    return spelled


def _number(piece: list[_Atom]) -> list[Token]:
    """The number in one spelling whatever its separators, then the parts that also find it."""
    if len(piece) == 1:
        return [piece[0].token]
    digits = [atom.token.text for atom in piece]
    links = ["'" if atom.link in _APOSTROPHES else atom.link for atom in piece[1:]]
    written = digits[0] + "".join(map(str.__add__, links, digits[1:]))
    if grouped := _THOUSANDS.fullmatch(written):
        if not grouped[3]:
            return [_spanning("".join(digits), piece)]
        integer = _spanning("".join(digits[:-1]), piece[:-1])
        return [_spanning(f"{integer.text}.{digits[-1]}", piece), integer]
    decimals = [
        _spanning(f"{left.token.text}.{right.token.text}", [left, right])
        for left, right in pairwise(piece)
        if right.link in ".,"
    ]
    if is_decimal(written):
        return decimals
    is_code = sum(map(len, digits)) >= DIGITS_IN_A_CODE
    return [_spanning(("" if is_code else "-").join(digits), piece), *decimals]


def _spanning(text: str, atoms: list[_Atom]) -> Token:
    return Token(text[:LONGEST_TOKEN], atoms[0].token.start, atoms[-1].token.end)
