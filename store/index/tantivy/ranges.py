"""A range of tokens as a regular expression, as Tantivy's binding has ranges only for numbers.

Tantivy runs it as an automaton over its sorted tokens, so it visits only those in the range.
"""

from __future__ import annotations

from os.path import commonprefix

_DIGITS = "0123456789abcdef"
_REST = f"[{_DIGITS}]*"


def range_pattern(start: str, low: str, high: str) -> str:
    """`start`, and then the hexadecimal digits that sort from `low` to `high`."""
    shared = commonprefix([low, high])  # noqa: RUF071 (these are no paths)
    low, high = low.removeprefix(shared), high.removeprefix(shared)
    literal = "".join(x if x.isalnum() else f"\\U{ord(x):08x}" for x in start) + shared
    if not low:
        return literal + _at_most(high)
    inside = [each for each in _DIGITS if low[0] < each < high[0]]
    return literal + _either(inside, low[0] + _at_least(low[1:]), high[0] + _at_most(high[1:]))


def _at_least(low: str) -> str:
    if not low:
        return _REST
    return _either([each for each in _DIGITS if each > low[0]], low[0] + _at_least(low[1:]))


def _at_most(high: str) -> str:
    if not high:
        return ""
    return _either([x for x in _DIGITS if x < high[0]], high[0] + _at_most(high[1:])) + "?"


def _either(first_digits: list[str], *others: str) -> str:
    free = [f"[{''.join(first_digits)}]{_REST}"] if first_digits else []
    return f"({'|'.join([*free, *others])})"
