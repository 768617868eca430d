"""Gives every measure that a set's labels allow."""

from __future__ import annotations

from collections.abc import Callable

from benchmarks.accuracy.scoring import fields, regions, tables, text
from benchmarks.accuracy.scoring.sample import Sample, Scores

# By the keys of a gold file, any one of which calls for the measure.
_MEASURES: dict[tuple[str, ...], Callable[[list[Sample]], Scores]] = {
    ("pages", "phrases", "refusal"): text.whole_files,
    ("text",): text.running_text,
    ("words",): text.distinct_words,
    ("sentences",): text.sentences,
    ("tables",): tables.tables,
    ("rows",): tables.listed_rows,
    ("figures",): regions.figures,
    ("signatures",): regions.signatures,
    ("facts",): fields.facts,
    ("pairs",): fields.pairs,
}
_NOT_LABELS = {"labelled_pages", "generated", "what"}


def score(samples: list[Sample]) -> Scores:
    """Also notes each sample's misses. A measure with nothing to count is left out."""
    scores: Scores = {}
    for keys, measure in _MEASURES.items():
        scores |= measure([each for each in samples if not each.gold.keys().isdisjoint(keys)])
    return {name: each for name, each in scores.items() if each.items}


def unscored_keys(samples: list[Sample]) -> list[str]:
    return sorted(
        {key for each in samples for key in each.gold}.difference(_NOT_LABELS, *_MEASURES)
    )
