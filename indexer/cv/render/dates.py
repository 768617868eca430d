"""Writes dates as the sample wrote its own."""

from __future__ import annotations

import re

from indexer.cv.content import ResumeEntry
from indexer.cv.rules import TaggingRules
from indexer.text.folding import fold_phrase


def write_dates(entry: ResumeEntry, examples: list[str], language: str, rules: TaggingRules) -> str:
    """The first example is the item's own; the others show what it may not."""
    if entry.end is None:
        return _date(entry.start, examples, language, rules)
    joins = (
        re.search(r"(?<=[\dX])\.?( ?[–—] ?| - |-(?=\d{4})| to | bis | do )", each)
        for each in examples
    )
    join = next((match[1] for match in joins if match), " – ")
    join = " – " if join.strip().isalpha() and language != "en" else join
    join = f" {join.strip()} " if " " in join else join
    end = _date(entry.end, examples, language, rules) or _present(examples, language, rules)
    start = _date(entry.start, examples, language, rules)
    return start if start == end else start + join + end


def _present(examples: list[str], language: str, rules: TaggingRules) -> str:
    words = rules.present.get(language) or rules.present["en"]
    used = (
        word
        for each in examples
        for word in re.findall(r"\w+", each)
        if fold_phrase(word) in map(fold_phrase, words)
    )
    return next(used, words[0])


def _date(date: str, examples: list[str], language: str, rules: TaggingRules) -> str:
    if not (match := re.fullmatch(r"(\d{4})-(0[1-9]|1[0-2])", date)):
        return date
    year, month = match.groups()
    name = (rules.months.get(language) or rules.months["en"])[int(month) - 1]
    example = next((each for each in examples if re.search(r"\d", each)), "Jan 2000")
    if numeric := re.search(r"\d\d?([./])\d{4}", example):
        return f"{month}{numeric[1]}{year}"
    if re.search(r"\d{4}-[01]\d\b", example):
        return date
    months = [fold_phrase(each) for names in rules.months.values() for each in names]
    words = [
        w
        for w in fold_phrase(example).split()
        if len(w) > 2 and any(m.startswith(w) for m in months)
    ]
    if not words:
        return year
    is_short = all(len(word) <= 4 for word in words)
    dot = "." * bool(re.search(r"[^\W\d]\.", example) and len(name) > 3)
    return f"{name[:3]}{dot} {year}" if is_short else f"{name} {year}"
