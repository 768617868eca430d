"""What a model is learnt from, and how much of it is needed and used."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

from indexer.errors import CategoryError

if TYPE_CHECKING:
    from indexer.categories.features import PageFeatures

# Documents in a category. With one held out to be tested, two are left to learn from.
FEWEST_EXAMPLES = 3
# The model grows with each, and must fit in one row of a database.
MOST_CATEGORIES = 100
# Learning takes time by the square of this, and gains little from more.
MOST_PAGES = 2000
_FIRST_PAGES = 2


class Example(NamedTuple):
    document: str  # anything that its pages share
    category: str
    page: PageFeatures


def pages_to_learn_from(count: int) -> list[int]:
    """The first ones, the middle one and the last: a long document is still one example."""
    return sorted({*range(1, min(count, _FIRST_PAGES) + 1), (count + 1) // 2, count} - {0})


def share_of_each(categories: int) -> int:
    return MOST_PAGES // max(1, min(categories, MOST_CATEGORIES))


def check_counts(documents: Mapping[str, int]) -> list[str]:
    """The categories that have enough documents to be learnt."""
    enough = sorted(name for name, count in documents.items() if count >= FEWEST_EXAMPLES)
    if len(enough) > MOST_CATEGORIES:
        raise CategoryError(
            f"There are {len(enough):,} categories, and the limit is {MOST_CATEGORIES}. Merge some."
        )
    if len(enough) < 2:
        commonest = sorted(documents.items(), key=lambda each: (-each[1], each[0]))[:10]
        held = ", ".join(f"{name} has {count:,}" for name, count in commonest)
        raise CategoryError(
            f"There are too few examples: {held or 'nothing that was read has a label'}. Label at "
            f"least {FEWEST_EXAMPLES} documents in each of two categories; 20 or more do better."
        )
    return enough
