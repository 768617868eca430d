"""Chooses a bill's total among its amounts, by their labels and by which of them add up."""

from __future__ import annotations

from collections import defaultdict
from decimal import Decimal
from itertools import pairwise

from indexer.facts.amounts import Amount, Meaning

# What a label alone says for an amount. What is due may be less than the total, after a deposit.
_BY_LABEL = {Meaning.GROSS: 5.0, Meaning.ROUNDED: 4.5, Meaning.DUE: 4.0, Meaning.TOTAL: 3.5}
# A sum that works out is as good as a label, and outweighs a misread one.
ADDS_UP = 3.0
PAID_EXACTLY = 2.0
REPEATED, MOST_REPEATS = 0.5, 3
LARGEST = 0.5
LEAST_SCORE = 2.5
# Two amounts that are this close in score leave the total in doubt.
LEAST_LEAD = 0.25
# No country's tax on a sale is a larger share of the net amount.
HIGHEST_TAX_RATE = Decimal("0.28")
# Cash is rounded to the smallest coin.
LARGEST_ROUNDING = Decimal("0.05")


def find_total(amounts: list[Amount]) -> Amount | None:
    money = [each for each in amounts if each.is_money] or amounts
    by_value: dict[Decimal, list[Amount]] = defaultdict(list)
    for each in (each for each in money if each.value):
        by_value[abs(each.value)].append(each)
    labelled = {value: score for value, its in by_value.items() if (score := _by_labels(its))}
    sums, largest = _Sums(money, by_value), max(labelled, default=None)
    scores = {
        value: labelled.get(value, 0.0)
        + REPEATED * min(len(its) - 1, MOST_REPEATS)
        + LARGEST * (value == largest)
        + ADDS_UP * (sums.is_net_and_tax(value) + sums.is_cash_less_change(value))
        + PAID_EXACTLY * sums.is_paid_exactly(value)
        - 2 * ADDS_UP * any(sums.is_part_of(value, whole) for whole in labelled)
        for value, its in by_value.items()
    }
    for value in scores:
        if value in labelled or sums.is_cash_less_change(value) or sums.is_paid_exactly(value):
            exact = (scores[each] + 1 for each in labelled if sums.is_rounded(each, value))
            scores[value] = max((scores[value], *exact))
    best, second, *_ = *sorted(scores.values(), reverse=True), 0.0, 0.0
    if best < LEAST_SCORE or best - second < LEAST_LEAD:
        return None
    return max(by_value[max(scores, key=scores.__getitem__)], key=_weight)


def _weight(amount: Amount) -> float:
    if amount.meaning is Meaning.ROUNDED and abs(amount.value) < 1:
        return 0.0  # the adjustment itself
    return _BY_LABEL.get(amount.meaning or Meaning.OTHER, 0.0) / (1 + amount.shares_label)


def _by_labels(amounts: list[Amount]) -> float:
    first, second, *_ = *sorted(map(_weight, amounts), reverse=True), 0.0
    return first + second / 4


class _Sums:
    def __init__(self, amounts: list[Amount], by_value: dict[Decimal, list[Amount]]) -> None:
        self._by_value = by_value
        self._all = set(by_value)
        self._of: dict[Meaning | None, set[Decimal]] = defaultdict(set)
        rows: dict[object, list[Decimal]] = defaultdict(list)
        for each in amounts:
            self._of[each.meaning].add(abs(each.value))
            rows[each.phrase.line].append(abs(each.value))
        self._taxes = self._of[Meaning.TAX] - {Decimal(0)}
        self._taxes |= {sum(self._taxes, Decimal(0))} - {Decimal(0)}
        for before, each in pairwise(amounts):  # whatever it is called, or OCR has made of that
            if each.meaning is Meaning.CHANGE and not before.meaning:
                self._of[Meaning.TENDERED].add(abs(before.value))
        self._changes = self._of[Meaning.CHANGE] - {Decimal(0)}
        self._in_rows = {
            net + tax
            for row in rows.values()
            for net in row[-4:]
            for tax in row[-4:]
            if _is_tax(tax, net)
        }

    def is_net_and_tax(self, value: Decimal) -> bool:
        taxed = any(_is_tax(tax, value - tax) and value - tax in self._all for tax in self._taxes)
        nets = self._of[Meaning.NET]
        netted = any(_is_tax(value - net, net) and value - net in self._all for net in nets)
        return taxed or netted or (value in self._in_rows and value not in nets)

    def is_cash_less_change(self, value: Decimal) -> bool:
        return any(value + change in self._of[Meaning.TENDERED] for change in self._changes)

    def is_paid_exactly(self, value: Decimal) -> bool:
        return not self._changes and self._of[Meaning.TENDERED] == {value}

    def is_part_of(self, value: Decimal, whole: Decimal) -> bool:
        """It is that total's tax, a sum on the way to it, or what a deposit leaves of it."""
        rest = whole - value
        if rest <= 0:
            return False
        is_net = rest in self._taxes and _is_tax(rest, value)
        is_tax = value in self._taxes and _is_tax(value, rest)
        is_on_the_way = rest in self._all - self._changes and self._is_later(whole, value)
        is_left = value in self._of[Meaning.DUE] and rest in self._of[Meaning.TENDERED]
        return is_net or is_tax or is_left or (is_on_the_way and rest > LARGEST_ROUNDING)

    def is_rounded(self, exact: Decimal, value: Decimal) -> bool:
        is_round = not value % LARGEST_ROUNDING and bool(exact % LARGEST_ROUNDING)
        return is_round and abs(value - exact) < LARGEST_ROUNDING and self._is_later(value, exact)

    def _is_later(self, value: Decimal, other: Decimal) -> bool:
        last, first = self._by_value[value][-1].phrase.line, self._by_value[other][0].phrase.line
        return (last.page, last.index) > (first.page, first.index)


def _is_tax(tax: Decimal, net: Decimal) -> bool:
    return 0 < tax <= HIGHEST_TAX_RATE * net
