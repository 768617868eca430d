"""Measures of words, sentences and phrases."""

from __future__ import annotations

import re
from collections import Counter

from benchmarks.accuracy.scoring.sample import (
    Sample,
    Scores,
    Tally,
    alphabetic_words,
    alphanumeric,
    average,
    folded,
)

_WHOLE = 0.99  # leaves room for a word on which the labels are wrong
_LISTED = 12  # lost words in one message
_LINE_END_HYPHEN = re.compile(r"-[ \t]*\n\s*")


def running_text(samples: list[Sample]) -> Scores:
    tally = Tally()
    for sample in samples:
        labelled, extracted = _counted(sample.gold["text"]), _counted(sample.text)
        tally.add(labelled, extracted)
        _note_lost(sample, list((labelled - extracted).elements()))
    return {"word_recall": tally.recall, "word_precision": tally.precision}


def distinct_words(samples: list[Sample]) -> Scores:
    kept = []
    for sample in samples:
        read, words = set(alphabetic_words(sample.text)), sample.gold["words"]
        lost = [word for word in words if word not in read]
        kept.append(1 - len(lost) / max(len(words), 1))
        _note_lost(sample, lost)
    return {"words_kept": average(kept), "files_whole": average(each >= _WHOLE for each in kept)}


def sentences(samples: list[Sample]) -> Scores:
    intact, exact = [], []
    for sample in samples:
        paragraphs = [_spelled(each["text"]) for each in sample.paragraphs]
        given = set(map(_spelled, sample.sentences))
        for sentence in sample.gold["sentences"]:
            wanted = _spelled(sentence)
            intact.append(any(wanted in paragraph for paragraph in paragraphs))
            if not intact[-1]:
                sample.misses.append(f"sentence broken: {sentence}")
            # With a stop inside it, the labels' own split is open to dispute.
            if set(sentence[:-1]).isdisjoint(".?!:"):
                exact.append(wanted in given)
                if intact[-1] and not exact[-1]:
                    sample.misses.append(f"sentence split wrongly: {sentence}")
    return {"sentences_intact": average(intact), "sentences_exact": average(exact)}


def whole_files(samples: list[Sample]) -> Scores:
    right = []
    for sample in samples:
        gold, error, text = sample.gold, sample.extraction.get("error"), alphanumeric(sample.text)
        phrases = [each["text"] for each in gold.get("phrases", [])]
        faults = [f"phrase lost: {each}" for each in phrases if alphanumeric(each) not in text]
        if "refusal" in gold and gold["refusal"] not in folded(error or ""):
            faults.append(f"not refused for '{gold['refusal']}'")
        pages = len(sample.extraction.get("pages", []))
        if gold.get("pages", pages) != pages:
            faults.append(f"{pages} pages in place of {gold['pages']}")
        right.append(not faults)
        sample.misses += faults
    return {"files_read_right": average(right)}


def _counted(text: str) -> Counter[str]:
    return Counter(re.findall(r"\w+", folded(_LINE_END_HYPHEN.sub("", text))))


def _spelled(text: str) -> str:
    """Without digits, so that a footnote's mark or a citation does not count."""
    return f" {' '.join(alphabetic_words(text))} "


def _note_lost(sample: Sample, words: list[str]) -> None:
    if words:
        sample.misses.append(f"words lost ({len(words)}): {' '.join(words[:_LISTED])}")
