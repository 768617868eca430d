"""A cached property for objects that many threads each have one of."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import TypeVar

Owner = TypeVar("Owner")
Value = TypeVar("Value")


def cached(compute: Callable[[Owner], Value]) -> Callable[[Owner], Value]:
    """Goes under `@property`.

    In Python 3.11, `cached_property` has one lock for all instances, so that a slow search would
    hold up every other.
    """
    name = f"{compute.__name__}_value"

    @wraps(compute)
    def get(owner: Owner) -> Value:
        known: dict[str, Value] = vars(owner)
        if name not in known:
            known[name] = compute(owner)
        return known[name]

    return get
