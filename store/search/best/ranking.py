"""Scores chunks by their words and their meaning.

The engine only proposes candidates. BM25 is worked out here, so that a chunk is judged with its
heading, its page and its document's title, and the same way on every engine.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from statistics import fmean, median

from indexer.pretrained.folder import InstalledModel
from store.catalog.records import Record
from store.index.base import IndexView
from store.index.chunks import model_text, title_text
from store.index.unit import Unit
from store.library import Library
from store.query.model import (
    ALL_CHUNKS,
    AllOf,
    AnyOf,
    Field,
    Kind,
    Query,
    Sort,
    Term,
    TermSet,
    Weighted,
)
from store.search.best.meaning import NEAREST, Neighbour, Probe
from store.search.best.terms import QueryTerm, Terms, tokens_in

CANDIDATES = 150
# BM25's k1 and b, and the usual length of a chunk in characters.
SATURATION, LENGTH_SHARE, USUAL_LENGTH = 2.0, 0.75, 650
# A word in a heading or a caption counts as this many in the text.
CONTEXT_WEIGHT = 2.0
# The share of a chunk's score that is its page's: a page about the subject beats a passing mention.
PAGE_SHARE = 0.6
# Against the words, whose best score counts 1. Similarities of good hits lie about 0.25 apart.
MEANING_WEIGHT = 2.5
# What is like the best passage is likely to answer too.
FEEDBACK_WEIGHT = 1.0
FEEDBACK_DEPTH = 50
# To be a hit, a chunk needs two of the words, or this share of their weight, or a close meaning.
LEAST_SHARE = 0.2
# And this share of the best one's score.
LEAST_OF_THE_BEST = 0.1


@dataclass(slots=True)
class Candidate:
    chunk: Unit
    record: Record
    counts: dict[int, float] = field(default_factory=dict)  # of the terms, with its context
    in_title: set[int] = field(default_factory=set)
    is_close: bool = False  # in meaning
    score: float = 0.0

    @property
    def length(self) -> int:
        return len(self.chunk.passage.text) + len(self.chunk.details.caption or "")


def by_words(
    view: IndexView, terms: Sequence[QueryTerm], within: Query | None, needs_a_word: bool
) -> list[Unit]:
    words: list[Query] = [
        Weighted(Term(Field.CHUNK_TEXT, token), worth * term.rarity)
        for term in terms
        for token, worth in term.tokens.items()
    ]
    titles = [Term(Field.CHUNK_TITLE, token) for term in terms for token in term.title_tokens]
    if needs_a_word and not words:
        return []
    first: Query = AnyOf(tuple(words)) if needs_a_word else Weighted(ALL_CHUNKS, 0)
    lifts = (*([] if needs_a_word else words), *dict.fromkeys(titles))
    query = AllOf((first, *([Weighted(within, 0)] if within else [])), lifts=lifts)
    return [match.unit for match in view.search(query, Sort.RELEVANCE, CANDIDATES).matches]


def rank(
    library: Library,
    terms: Terms,
    found: Iterable[Unit],
    neighbours: Sequence[Sequence[Neighbour]],
    admit_all: bool,
) -> list[Candidate]:
    """Best first, and only those that are good enough. `neighbours` has a list for each model."""
    near = [each for of_model in neighbours for each in of_model]
    chunks = {each.id: each for each in [*found, *(each.chunk for each in near)]}
    records = library.catalog.records({each.document_id for each in chunks.values()})
    candidates = {
        key: Candidate(chunk, records[chunk.document_id])
        for key, chunk in chunks.items()
        if chunk.document_id in records
    }
    if not candidates:
        return []
    _score_words(list(candidates.values()), terms)
    # Those beyond the nearest are no nearer than the last of them, so only the lead counts.
    floor = max([0.0, *(each[-1].similarity for each in neighbours if len(each) >= NEAREST)])
    for chunk, similarity, is_close in near:
        if candidate := candidates.get(chunk.id):
            candidate.is_close = is_close
            candidate.score += MEANING_WEIGHT * max(0.0, similarity - floor)
    rarities = {at: term.rarity for at, term in enumerate(terms.all) if not term.only_ranks}
    kept = [each for each in candidates.values() if admit_all or _is_a_hit(each, rarities)]
    least = 0.0 if admit_all else LEAST_OF_THE_BEST * max((x.score for x in kept), default=0.0)
    return _in_order(each for each in kept if each.score >= least)


def with_feedback(
    ranked: list[Candidate],
    view: IndexView,
    model_for: Callable[[str | None], InstalledModel | None],
) -> list[Candidate]:
    """Only for prose: tables on different matters, such as two firms' accounts, look alike."""
    prose = [each for each in ranked[:FEEDBACK_DEPTH] if each.chunk.kind is Kind.SENTENCE]
    if len(prose) < 3 or prose[0] is not ranked[0]:
        return ranked
    best = prose[0]
    if not (model := model_for(best.record.language)):
        return ranked
    text = model_text(best.chunk.kind, best.chunk.details.caption or "", best.chunk.passage.text)
    keys = TermSet(Field.CHUNK, tuple(each.chunk.chunk_key or "" for each in prose))
    found = Probe.of(model, text).neighbours(view, keys, len(prose))
    alike = {chunk.id: similarity for chunk, similarity, _ in found}
    usual = median(alike.values()) if alike else 0.0
    for each in prose:
        each.score += FEEDBACK_WEIGHT * (alike.get(each.chunk.id, usual) - usual)
    return _in_order(ranked)


def _in_order(candidates: Iterable[Candidate]) -> list[Candidate]:
    return sorted(candidates, key=lambda x: (-x.score, x.record.number, x.chunk.number))


def _score_words(candidates: list[Candidate], terms: Terms) -> None:
    """The best gets 1."""
    titles: dict[str, set[int]] = {}
    pages: dict[tuple[str, int], list[Candidate]] = defaultdict(list)
    for each in candidates:
        chunk, language = each.chunk, each.record.language
        each.counts = terms.counts(tokens_in(chunk.passage.text, language))
        for at, count in terms.counts(tokens_in(chunk.details.caption, language)).items():
            each.counts[at] = each.counts.get(at, 0.0) + CONTEXT_WEIGHT * count
        if chunk.document_id not in titles:
            title = set(tokens_in(title_text(each.record), language))
            named = (at for at, x in enumerate(terms.all) if not title.isdisjoint(x.title_tokens))
            titles[chunk.document_id] = set(named)
        each.in_title = titles[chunk.document_id]
        pages[chunk.document_id, chunk.page].append(each)
    usual_page = fmean(on_page[0].chunk.details.page_length or 1 for on_page in pages.values())
    for on_page in pages.values():
        counts: dict[int, float] = defaultdict(float)
        for at, count in (pair for each in on_page for pair in each.counts.items()):
            counts[at] += count
        of_page = _bm25(terms, counts, (on_page[0].chunk.details.page_length or 1) / usual_page)
        for each in on_page:
            own = _bm25(terms, each.counts, each.length / USUAL_LENGTH)
            of_title = terms.weight_of(each.in_title)
            each.score = (1 - PAGE_SHARE) * own + PAGE_SHARE * of_page + of_title
    best = max(each.score for each in candidates) or 1.0
    for each in candidates:
        each.score /= best


def _bm25(terms: Terms, counts: dict[int, float], relative_length: float) -> float:
    half = SATURATION * (1 - LENGTH_SHARE + LENGTH_SHARE * relative_length)
    return sum(
        terms.all[at].weight * count * (SATURATION + 1) / (count + half)
        for at, count in sorted(counts.items())
    )


def _is_a_hit(candidate: Candidate, rarities: dict[int, float]) -> bool:
    if candidate.is_close:
        return True
    if rarities.keys().isdisjoint(candidate.counts):
        return False
    has = [x for at, x in rarities.items() if at in candidate.counts or at in candidate.in_title]
    # By the language's frequencies: in a small library, a word that is absent would outweigh all.
    return len(has) > 1 or sum(has) >= LEAST_SHARE * sum(rarities.values())
