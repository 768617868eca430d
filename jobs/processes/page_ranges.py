"""Cuts a long file into the ranges of pages that its readers take one after another."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator

USUAL_PAGES = 8  # or the square root of a longer file's, as it takes longer to open
# Opening a file and choosing its language again costs a part of a page's time.
FEWEST_PAGES = 2


def page_ranges(page_count: int, left_out: Collection[int], readers: int) -> Iterator[range]:
    """They get shorter towards the end, so that the readers finish together."""
    longest, start = max(USUAL_PAGES, math.isqrt(page_count)), 1
    fewest = FEWEST_PAGES if page_count >= FEWEST_PAGES * readers else 1
    for stop in [*sorted(left_out), page_count + 1]:
        while start < stop:
            share = (page_count - start) // (2 * readers) if readers > 1 else longest
            end = min(stop, start + max(fewest, min(longest, share)))
            yield range(start, end)
            start = end
        start = stop + 1
