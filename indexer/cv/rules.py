"""The tagging rules: ours, from `data/rules.yaml`, and whatever the user adds to them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from pathlib import Path

from indexer.cv.errors import TemplateError
from indexer.cv.inputs import parse_data
from indexer.cv.limits import read_limited
from indexer.text.folding import fold_phrase

DATA = Path(__file__).parent / "data"

_KIND = re.compile("[a-z][a-z0-9-]{0,39}")
_LONGEST_HEADING = 5  # words


def fold_compact(text: str) -> str:
    return fold_phrase(text).replace(" ", "")


@dataclass
class TaggingRules:
    sections: dict[str, dict[str, list[str]]] = field(default_factory=dict)
    words: dict[str, list[str]] = field(default_factory=dict)
    months: dict[str, list[str]] = field(default_factory=dict)
    present: dict[str, list[str]] = field(default_factory=dict)
    levels: dict[str, list[str]] = field(default_factory=dict)

    @staticmethod
    def load(extra: Path | None = None) -> TaggingRules:
        rules = TaggingRules()
        for path in filter(None, (DATA / "rules.yaml", extra)):
            given, warnings = parse_data(read_limited(path, "rules file"), "rules file")
            if warnings:
                raise TemplateError("The rules file's encoding is unclear. Save it as UTF-8.")
            rules._add(given)
        return rules

    def named_kind(self, heading: str) -> str | None:
        """The kind of section that has just this heading."""
        return self._headings.get(fold_compact(heading))

    def kind(self, heading: str) -> str | None:
        """Also from a part of it: "Selected projects", "Honors & Awards"."""
        words = fold_phrase(heading).split()
        if (named := self.named_kind(heading)) or len(words) > _LONGEST_HEADING:
            return named
        joined = re.search(r"[&/,]| (and|und|ve|i) ", heading, re.IGNORECASE)
        pairs = map("".join, pairwise(words))
        parts = [*pairs, *(words if joined else reversed(words))]
        return next((self._headings[part] for part in parts if part in self._headings), None)

    def language(self, headings: list[str]) -> str:
        votes = {"en": 0.5}
        wanted = set(map(fold_compact, headings))
        for _, language, title in self._titles():
            votes[language] = votes.get(language, 0) + (fold_compact(title) in wanted)
        return max(votes, key=lambda language: votes[language])

    def title(self, kind: str, language: str) -> str:
        titles = self.sections.get(kind, {})
        return (titles.get(language) or titles.get("en") or [kind.capitalize()])[0]

    def found(self, group: str, text: str) -> list[str]:
        """The words of a group that stand in the text."""
        padded = f" {fold_phrase(text)} "
        return [word for word in self._words[group] if f" {word} " in padded]

    def level(self, text: str) -> float | None:
        """From 0 to 1, for "Advanced", "B2", "4/5" or "80%"."""
        if match := re.fullmatch(r"(\d{1,3}(?:\.\d+)?) *(?:/ *([1-9]\d{0,2})|(%))?", text.strip()):
            value = float(match[1])
            most = match[2] or (100 if match[3] or value > 10 else 10 if value > 5 else 5)
            return min(1.0, value / float(most))
        padded = f" {fold_phrase(text)} "
        for fifths, words in sorted(self.levels.items()):
            if any(f" {fold_phrase(word)} " in padded for word in words):
                return int(fifths) / 5
        return None

    @cached_property
    def dates(self) -> re.Pattern[str]:
        """Matches a date or a span of time, in text that went through `fold_letters`."""
        names = {fold_phrase(month) for months in self.months.values() for month in months}
        names |= {name[:length] for name in names for length in (3, 4)}
        names |= {"month", "spring", "summer", "fall", "autumn", "winter"}
        month = rf"(?:{'|'.join(map(re.escape, sorted(names, key=len, reverse=True)))})\b\.?"
        now = "|".join(
            re.escape(fold_phrase(word)) for words in self.present.values() for word in words
        )
        year = r"(?:1[89]|20)(?:\d\d|xx)"
        day = rf"(?:\d\d?\.? )?{month},? ?(?:\d\d?, )?|(?:\d\d? ?[./] ?){{1,2}}"
        date = rf"(?:(?:{day})?{year}(?:[-/.][01]\d(?:[-/.][0-3]\d)?(?!\d))?\.?|{month} ['’]\d\d)"
        to = r" ?(?:[-–—−~→|]+|to|bis|do|until) ?"
        since = "(?:since|from|seit|od|expected) "
        return re.compile(
            rf"(?<![\w.])(?:{since})?(?:{month}{to})?{date}"
            rf"(?:(?:{to}| )(?:{date}|{now})|[-–]\d\d| ?[-–—]+$)?(?!\w)"
        )

    @cached_property
    def _headings(self) -> dict[str, str]:
        return {fold_compact(title): kind for kind, _, title in self._titles()}

    @cached_property
    def _words(self) -> dict[str, list[str]]:
        return {group: list(map(fold_phrase, words)) for group, words in self.words.items()}

    def _titles(self) -> Iterator[tuple[str, str, str]]:
        for kind, languages in self.sections.items():
            for language, titles in languages.items():
                yield from ((kind, language, title) for title in titles)

    def _add(self, given: object) -> None:
        parts = _mapping(given or {}, "The rules file")
        for kind, titles in _mapping(parts.pop("sections", {}), "sections").items():
            if not _KIND.fullmatch(kind):
                raise _bad(f"sections.{kind}", "a name in small letters a to z, such as patents")
            titles = {"en": titles} if isinstance(titles, list) else titles
            _extend(self.sections.setdefault(kind, {}), titles, f"sections.{kind}")
        groups = set(self.words)
        for name, lists in parts.items():
            if name not in ("words", "months", "present", "levels"):
                raise _bad(name, "one of sections, words, months, present and levels")
            _extend(getattr(self, name), lists, name)
        if groups and (unknown := set(self.words) - groups):
            raise _bad(f"words.{min(unknown)}", f"one of {', '.join(sorted(groups))}")
        if unknown := set(self.levels) - set("12345"):
            raise _bad(f"levels.{min(unknown)}", "a number from 1 to 5")
        if short := [language for language, names in self.months.items() if len(names) < 12]:
            raise _bad(f"months.{short[0]}", "a list of twelve names")


def fold_letters(text: str) -> str:
    """Like `fold_phrase`, but each character keeps its place."""
    return "".join(fold_phrase(char)[:1] or char if char.isalpha() else char for char in text)


def _extend(target: dict[str, list[str]], given: object, place: str) -> None:
    for key, words in _mapping(given, place).items():
        if not isinstance(words, list) or not all(
            isinstance(w, str) and fold_phrase(w) for w in words
        ):
            raise _bad(f"{place}.{key}", "a list of words, such as [One, Two]")
        target.setdefault(key, []).extend(words)


def _mapping(value: object, place: str) -> dict[str, object]:
    if not isinstance(value, dict):
        raise _bad(place, "a mapping of names to lists")
    return {str(key).strip().lower(): each for key, each in value.items()}


def _bad(place: str, wanted: str) -> TemplateError:
    return TemplateError(f"In the rules: {place} must be {wanted}.")
