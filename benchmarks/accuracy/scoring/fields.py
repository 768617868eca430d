"""Measures of an invoice's facts and a form's pairs."""

from __future__ import annotations

from itertools import zip_longest

from benchmarks.accuracy.scoring.sample import Sample, Scores, average, similarity
from benchmarks.accuracy.scoring.tables import extracted_rows

_SAME_ISSUER = 0.8  # allows for a legal form left out
_SAME_PAIR = 0.85  # allows for the misread letters of a noisy form


def facts(samples: list[Sample]) -> Scores:
    dates, right, not_wrong = [], [], []
    for sample in samples:
        given = sample.extraction.get("facts") or {}
        for name, wanted in sample.gold["facts"].items():
            value = given.get(name)
            right.append(value is not None and _same_fact(name, wanted, str(value)))
            not_wrong.append(right[-1] or value is None)
            if name == "date":
                dates.append(right[-1])
            if not right[-1]:
                sample.misses.append(f"{name} is {value!r} in place of {wanted!r}")
    return {
        "date_right": average(dates),
        "facts_right": average(right),
        "facts_not_wrong": average(not_wrong),
    }


def pairs(samples: list[Sample]) -> Scores:
    together = []
    for sample in samples:
        hits = sample.sentences
        for row in extracted_rows(sample):
            hits += map("".join, zip_longest(row, row[1:], fillvalue=""))
        for label, value in sample.gold["pairs"]:
            together.append(any(similarity(label + value, hit) >= _SAME_PAIR for hit in hits))
            if not together[-1]:
                sample.misses.append(f"pair parted: {label} | {value}")
    return {"pairs_together": average(together)}


def _same_fact(name: str, wanted: str, given: str) -> bool:
    if name == "issuer":
        return similarity(wanted, given) >= _SAME_ISSUER
    # A credit note's total is labelled with or without its sign.
    return wanted.removeprefix("-") == given.removeprefix("-")
