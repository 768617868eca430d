"""Conditions on a table's rows, such as `tonnes>10000`: their tokens in the index, and their query.

A number in a cell gives a token for each run of up to three words in its column's name.
The token ends in the number, written so that tokens sort as their numbers do.
"""

from __future__ import annotations

import math
import struct
from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import lru_cache

from indexer.text.quantities import quantity
from store.query.filter_values import label_tokens
from store.query.model import AllOf, AnyOf, Between, Field, Query, TokenRange

# Of a column's name. A header with more is a sentence.
MOST_WORDS = 12
# A longer name is asked for as all its runs, which two columns of a row seldom share between them.
LONGEST_RUN = 3
# Its thousandths fit the 63 bits of an engine's numbers.
LARGEST_TOTAL = 1e15
_SIGN_BIT = 1 << 63


def cell_tokens(cells: Iterable[tuple[str, str]], decimal_comma: bool) -> Iterator[str]:
    """Takes each cell's column name and text."""
    for column, text in cells:
        if column and (value := quantity(text, decimal_comma)) is not None:
            number = _sortable(value)
            yield from (f"{key}={number}" for key in _indexed_keys(column))


def column_query(column: str, low: float = -math.inf, high: float = math.inf) -> Query | None:
    """The rows with a number between those, both included, in a column that has these words."""
    if not (words := label_tokens(column)[:MOST_WORDS]):
        return None
    return AllOf(
        tuple(
            TokenRange(Field.CELL_VALUES, f"{key}=", _sortable(low), _sortable(high))
            for key in _runs(words, min(len(words), LONGEST_RUN))
        )
    )


def in_thousandths(amount: str) -> int:
    return int(Decimal(amount) * 1000)


def total_query(low: float = -math.inf, high: float = math.inf) -> Query:
    """The units of the documents whose total lies between those, both included."""
    first = math.ceil(Decimal(repr(min(max(low, -LARGEST_TOTAL), LARGEST_TOTAL))) * 1000)
    last = math.floor(Decimal(repr(min(max(high, -LARGEST_TOTAL), LARGEST_TOTAL))) * 1000)
    return Between(Field.TOTAL, first, last) if first <= last else AnyOf()


def bounds(operator: str, typed: str) -> tuple[float, float] | None:
    """Of `>`, `>=`, `<` or `<=` and a number, or of `:` and `900..1000`, `900..` or `..1000`."""
    if operator == ":":
        first, dots, last = typed.partition("..")
        low = quantity(first, False) if first else -math.inf
        high = quantity(last, False) if last else math.inf
        is_range = dots and (first or last)
        return (low, high) if is_range and low is not None and high is not None else None
    if (value := quantity(typed, False)) is None:
        return None
    end = math.inf if operator.startswith(">") else -math.inf
    value = value if operator.endswith("=") else math.nextafter(value, end)
    return min(value, end), max(value, end)


@lru_cache(256)
def _indexed_keys(column: str) -> tuple[str, ...]:
    words = label_tokens(column)[:MOST_WORDS]
    return tuple(dict.fromkeys(x for size in range(LONGEST_RUN) for x in _runs(words, size + 1)))


def _runs(words: tuple[str, ...], size: int) -> list[str]:
    return ["_".join(words[at : at + size]) for at in range(len(words) - size + 1)]


def _sortable(value: float) -> str:
    """A float's bits sort as it does, once a negative one's are inverted."""
    (bits,) = struct.unpack(">Q", struct.pack(">d", value + 0.0))  # the sum makes -0 into 0
    return f"{bits ^ (2 * _SIGN_BIT - 1) if bits & _SIGN_BIT else bits | _SIGN_BIT:016x}".rstrip(
        "0"
    )
