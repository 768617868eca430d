"""The hits of a search by year, or by month where they are all of one year."""

from __future__ import annotations

import calendar
from typing import NamedTuple

from server.pages.formatting import link
from store.query.model import Field
from store.search.hit import Overview

# Over a longer time the years without hits are left out, or the bars would be too thin to hit.
MOST_BARS = 40
# More do not fit a phone's width.
MOST_LABELS = 6
# Of the tallest bar, so that one hit among thousands still shows.
LOWEST_PERCENT = 8


class Bar(NamedTuple):
    name: str
    label: str  # under it; most have none
    hits: int
    percent: int
    href: str


def timeline(overview: Overview) -> list[Bar]:
    """Empty where it would offer no choice."""
    years, months = overview.facets[Field.YEAR], overview.facets[Field.MONTH]
    if len(years) > 1:
        span = range(min(map(int, years)), max(map(int, years)) + 1)
        shown = map(str, span if len(span) <= MOST_BARS else sorted(map(int, years)))
        periods = [(each, each, years.get(each, 0), link(year=each)) for each in shown]
    elif len(months) > 1:
        year = next(iter(months)).partition("-")[0]
        keys = {number: f"{year}-{number:02}" for number in range(1, 13)}
        periods = [
            (
                f"{calendar.month_name[n]} {year}",
                calendar.month_abbr[n],
                months.get(key, 0),
                link(month=key),
            )
            for n, key in keys.items()
        ]
        periods[0] = (periods[0][0], f"{periods[0][1]} {year}", *periods[0][2:])
    else:
        return []
    most, step = max(each[2] for each in periods), -(-len(periods) // MOST_LABELS)
    return [
        Bar(name, "" if at % step else label, hits, max(LOWEST_PERCENT, 100 * hits // most), href)
        for at, (name, label, hits, href) in enumerate(periods)
    ]
