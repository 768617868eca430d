"""What the index holds about where a document lies, and the queries that keep a user to that.

Every entry has the key of each folder at or above its copies, so a grant is one term, and a change
of rights touches no entry. Where copies in different folders go by different names, each name is
also indexed under those keys, and the document has an entry for each set of names that one can see.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, combinations

from store.catalog.folders import Copy, folder_key, lineage
from store.fields import FieldValues
from store.query.analyzer import GAP
from store.query.filter_values import label_tokens
from store.query.model import (
    COPY_KIND,
    AllOf,
    AnyOf,
    Field,
    Kind,
    Phrase,
    Prefix,
    Query,
    Term,
    TermSet,
    Weighted,
    one_of,
)

# Each set of them repeats all the document's words. Further ones are found by `name:` alone.
MOST_NAMES = 3
# In one value of a facet, which an engine limits to 32 kB.
MOST_KEYS = 1000
# An engine skips through single terms, but reads all entries of a set. It limits their number.
MOST_SINGLE_TERMS = 20
# In `Field.ACCESS`: its copies' names or labels differ.
_DIFFERS = "differs"
DIFFERING_COPIES = Term(Field.ACCESS, _DIFFERS)
# Before a folder's key there: its readers see a name that this entry lacks.
_SEES_MORE = "!"
# Alone there: the entry has a second or third name. Before a key: that folder shows this name.
_FURTHER = tuple(f"{number}:" for number in range(2, MOST_NAMES + 1))
_BY_COPY = (Field.NAME, Field.PATH, Field.FOLDER)


def access_values(copies: Sequence[Copy]) -> dict[str, FieldValues]:
    """For all entries of a document."""
    by_label: dict[str, list[Copy]] = defaultdict(list)
    for each in (each for each in copies if each.label):
        by_label[each.label].append(each)
    values: dict[str, FieldValues] = {
        Field.ACCESS: [" ".join(_keys(copies) + [_DIFFERS] * _differ(copies))],
        Field.COPY_FOLDER: [
            f"{' '.join(_keys(its)[:MOST_KEYS])}/{label}" for label, its in by_label.items()
        ],
    }
    return values | ({Field.COPY_WORDS: [GAP.join(_copy_words(copies))]} if _differ(copies) else {})


def copy_entries(
    copies: Sequence[Copy],
) -> Iterator[tuple[tuple[str, ...], dict[str, FieldValues]]]:
    """The names and the values of each entry that stands in for the document's own, if any must."""
    if not (_differ(copies) and len({each.name for each in copies}) > 1):
        return
    names = list(dict.fromkeys(each.name for each in copies))[:MOST_NAMES]
    keys = {name: _keys(x for x in copies if x.name == name) for name in names}
    further = _keys(each for each in copies if each.name not in names)
    for shown in chain.from_iterable(combinations(names, n) for n in range(len(names) + 1)):
        first, *others = [keys[name] for name in shown] or [further]
        more = dict.fromkeys(key for name in names if name not in shown for key in keys[name])
        if any(set(each) <= more.keys() for each in (first, *others)):
            continue  # nobody sees just these
        tokens = [*first, _DIFFERS, *(_SEES_MORE + key for key in more)]
        for mark, its in zip(_FURTHER, others, strict=False):
            tokens += [mark + key for key in ("", *its)]
        yield shown, {Field.KIND: [COPY_KIND], Field.ACCESS: [" ".join(tokens)]}


class FolderScope:
    """Rewrites queries for someone who may read these folders."""

    def __init__(self, folders: Iterable[str]) -> None:
        self._keys = tuple(sorted(map(folder_key, folders)))
        self.readable: Query = self._marked("")
        sees_fewer = (AllOf((Term(Field.ACCESS, x),), (self._marked(x),)) for x in _FURTHER)
        self._for_others = AnyOf((self._marked(_SEES_MORE), *sees_fewer))

    def query(self, asked: Query) -> Query:
        return AllOf((self._rewritten(asked), Weighted(self.readable, 0)), (self._for_others,))

    def folder_counts(self, counts: Mapping[str, int]) -> dict[str, int]:
        """From those of `Field.COPY_FOLDER`, commonest first."""
        sums: dict[str, int] = defaultdict(int)
        own = set(self._keys)
        for value, count in counts.items():
            keys, _, label = value.partition("/")
            if not own.isdisjoint(keys.split()):
                sums[label] += count
        return dict(sorted(sums.items(), key=lambda pair: (-pair[1], pair[0])))

    def _marked(self, mark: str) -> Query:
        tokens = tuple(mark + key for key in self._keys)
        is_few = len(tokens) <= MOST_SINGLE_TERMS
        return one_of(Field.ACCESS, tokens) if is_few else TermSet(Field.ACCESS, tokens)

    def _rewritten(self, query: Query) -> Query:
        match query:
            case Term(Field.KIND, Kind.DOCUMENT):
                return AnyOf((query, Term(Field.KIND, COPY_KIND)))
            case Term(Field.KIND, kind) if kind == COPY_KIND:
                return AnyOf()
            case Term() | Phrase() | Prefix() if query.field in _BY_COPY:
                alike = AllOf((query,), (DIFFERING_COPIES,))
                return AnyOf((alike, *self._in_own_copies(query)))
            case AllOf(required, excluded, lifts):
                return AllOf(self._all(required), self._all(excluded), lifts)
            case AnyOf(options):
                return AnyOf(self._all(options))
            case Weighted(inner):
                return replace(query, query=self._rewritten(inner))
        return query

    def _all(self, queries: tuple[Query, ...]) -> tuple[Query, ...]:
        return tuple(map(self._rewritten, queries))

    def _in_own_copies(self, leaf: Term | Phrase | Prefix) -> Iterator[Query]:
        starts = [_start(key, leaf.field) for key in self._keys]
        if isinstance(leaf, Term):
            token = folder_key(leaf.token) if leaf.field == Field.FOLDER else leaf.token
            yield TermSet(Field.COPY_WORDS, tuple(start + token for start in starts))
        elif isinstance(leaf, Prefix):
            yield from (Prefix(Field.COPY_WORDS, start + leaf.start) for start in starts)
        else:
            yield from (Phrase(Field.COPY_WORDS, tuple(x + y for y in leaf.tokens)) for x in starts)


def _keys(copies: Iterable[Copy]) -> list[str]:
    return list(dict.fromkeys(folder_key(x) for each in copies for x in lineage(each.folder)))


def _differ(copies: Sequence[Copy]) -> bool:
    return len({x.folder for x in copies}) > 1 and len({(x.name, x.label) for x in copies}) > 1


def _start(key: str, field: str) -> str:
    return f"{key}{field[0]}"


def _copy_words(copies: Sequence[Copy]) -> Iterable[str]:
    return dict.fromkeys(
        " ".join(_start(key, field) + token for token in tokens)
        for each in copies
        for field, tokens in zip(
            _BY_COPY,
            (label_tokens(each.name), label_tokens(each.label), [folder_key(each.label)]),
            strict=True,
        )
        for key in _keys([each])
    )
