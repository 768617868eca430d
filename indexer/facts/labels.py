"""Finds the words of data/labels.yaml in a text.

All languages are tried at once: a receipt has too few words to tell its own, and many invoices are
in two.
"""

from __future__ import annotations

import re
from collections import defaultdict
from enum import StrEnum, auto
from functools import cache, lru_cache
from importlib.resources import files
from typing import NamedTuple

import yaml

from indexer.text.folding import fold
from indexer.text.lexicon import is_common

# A few letters before a digit are part of a number, such as RE1001, unless they say "number".
_TOKEN = re.compile(r"(?<![^\W\d_])(?:[Nn][OoRr](?=\d)|(?![^\W\d_]{1,2}\d)[^\W\d_]+)|[#№]")
# A shorter word is one slip away from too many others.
SHORTEST_CORRECTED = 5
# Of the other part of a compound, so that "abend" does not end in a label.
SHORTEST_PART = 3


class Label(StrEnum):
    INVOICE = auto()  # what a document calls itself
    RECEIPT = auto()  # the same, in words that have other meanings too
    INVOICE_NUMBER = auto()
    DOCUMENT_NUMBER = auto()
    OWN_REFERENCE = auto()  # of a letter
    NUMBER = auto()  # "No."
    OTHER_REFERENCE = auto()  # makes a number another's than the document's
    CITED = auto()  # makes an invoice another than this one
    ISSUE_DATE = auto()
    DATE = auto()  # says no more than that a date follows
    OTHER_DATE = auto()
    TOTAL = auto()
    GROSS = auto()  # a total that says it is the whole
    INCLUSIVE = auto()
    NET = auto()
    TAX = auto()
    DUE = auto()
    TENDERED = auto()
    CHANGE = auto()
    ROUNDING = auto()
    NOT_TOTAL = auto()
    SELLER = auto()
    BUYER = auto()
    DETAIL = auto()  # of either, as in "Seller's address"
    SUBJECT = auto()
    SALUTATION = auto()
    STAMP = auto()
    GENERIC_HEADING = auto()
    LEGAL_FORM = auto()
    TRADE = auto()  # a word in the names of firms and offices
    ADDRESS = auto()
    CONTACT = auto()
    BANK = auto()


class Found(NamedTuple):
    labels: frozenset[Label]
    start: int
    end: int


class Labelled(NamedTuple):
    """A text's labels, and how many of its words belong to none."""

    found: tuple[Found, ...]
    labels: frozenset[Label]
    other_words: int

    def first(self, *labels: Label) -> Found | None:
        return next((each for each in self.found if not each.labels.isdisjoint(labels)), None)

    def has(self, *labels: Label) -> bool:
        return not self.labels.isdisjoint(labels)

    def is_only(self, *labels: Label) -> bool:
        whole = all(not each.labels.isdisjoint(labels) for each in self.found)
        return bool(self.found) and whole and not self.other_words


class _Vocabulary:
    def __init__(self) -> None:
        text = (files(__package__) / "data" / "labels.yaml").read_text("utf-8")
        self.phrases: dict[tuple[str, ...], set[Label]] = defaultdict(set)
        self.parts: dict[str, set[Label]] = defaultdict(set)
        self.words: dict[str, list[str]] = defaultdict(list)
        self.spellings: dict[tuple[str, ...], str] = {}
        self.longest: dict[str, int] = defaultdict(int)
        loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
        for language, lists in yaml.load(text, loader).items():
            for key, listed in lists.items():
                for entry in listed.split(", "):
                    self._add(language, Label(key), entry)
        self.starts = tuple(each[:-1] for each in self.parts if each.endswith("*"))
        self.ends = tuple(each[1:] for each in self.parts if each.startswith("*"))

    def _add(self, language: str, label: Label, entry: str) -> None:
        if "*" in entry:
            self.parts[fold(entry, latin=True)].add(label)
            return
        words = _words(entry)
        self.phrases[words].add(label)
        self.spellings.setdefault(words, entry)
        self.longest[words[0]] = max(self.longest[words[0]], len(words))
        self.words[language] += [word for word in words if len(word) >= SHORTEST_CORRECTED]

    def of_compound(self, word: str) -> set[Label]:
        if not (word.startswith(self.starts) or word.endswith(self.ends)):
            return set()
        keys = [f"{each}*" for each in self.starts if word.startswith(each)]
        keys += [
            f"*{each}" for each in self.ends if word == each or word[SHORTEST_PART:].endswith(each)
        ]
        return {label for key in keys for label in self.parts[key]}


_vocabulary = cache(_Vocabulary)


def _words(text: str) -> tuple[str, ...]:
    return tuple(map(_folded, _TOKEN.findall(text)))


@lru_cache(4096)
def _folded(token: str) -> str:
    return "#" if token == "№" else fold(token, latin=True)


@lru_cache(4096)
def labelled(text: str, scanned_in: str | None = None) -> Labelled:
    """`scanned_in` is the language of a text from OCR, whose words may be a letter off."""
    vocabulary = _vocabulary()
    tokens = list(_TOKEN.finditer(text))
    words = tuple(_folded(token[0]) for token in tokens)
    if scanned_in:
        words = tuple(_corrected(word, scanned_in) for word in words)
    found, others, at = [], 0, 0
    while at < len(words):
        sizes = range(min(vocabulary.longest.get(words[at], 0), len(words) - at), 0, -1)
        size = next((n for n in sizes if words[at : at + n] in vocabulary.phrases), 0)
        labels = vocabulary.phrases[words[at : at + size]] if size else None
        if labels := labels or vocabulary.of_compound(words[at]):
            last = tokens[at + max(size, 1) - 1]
            found.append(Found(frozenset(labels), tokens[at].start(), last.end()))
        else:
            others += 1
        at += max(size, 1)
    return Labelled(tuple(found), frozenset().union(*(each.labels for each in found)), others)


def spelling(printed: str) -> str:
    """The name of a kind of document, as a title shows it."""
    words = _words(printed)
    listed = _vocabulary().spellings.get(words) or _vocabulary().spellings.get(
        tuple(_corrected(word, "en") for word in words)
    )
    return listed if listed and printed.isascii() == listed.isascii() else printed.capitalize()


@lru_cache(4096)
def _corrected(word: str, language: str) -> str:
    vocabulary = _vocabulary()
    if len(word) < SHORTEST_CORRECTED or word in vocabulary.longest:
        return word
    from rapidfuzz import process  # only scans need it
    from rapidfuzz.distance import Levenshtein

    choices = vocabulary.words["en"] + vocabulary.words.get(language, [])
    near = process.extractOne(word, choices, scorer=Levenshtein.distance, score_cutoff=1)
    is_slip = near and not any(is_common(word, each) for each in {"en", language})
    return near[0] if near and is_slip else word
