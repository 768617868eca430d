"""Reads what was typed. It never fails: whatever is not syntax is text."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

from store.fields import FILTER_PARSERS
from store.query.conditions import bounds, column_query, total_query
from store.query.model import AllOf, AnyOf, Field, Query

# Nobody types deeper, and the engines recurse. Brackets past it are punctuation.
DEEPEST_BRACKETS = 12
# The name of a Filter that compares a column with a number.
CONDITION = "condition"


@dataclass(frozen=True, slots=True)
class Text:
    text: str
    start: int  # in the query
    quoted: bool = False
    required: bool = False  # as `+word`, which counts under `match=best`


@dataclass(frozen=True, slots=True)
class Filter:
    name: str
    query: Query


@dataclass(frozen=True, slots=True)
class Not:
    part: Node


@dataclass(frozen=True, slots=True)
class And:
    parts: tuple[Node, ...]


@dataclass(frozen=True, slots=True)
class Or:
    parts: tuple[Node, ...]


Node = Text | Filter | Not | And | Or
_Lexeme = Text | Filter | str  # a string is a bracket or the minus

_QUOTES = '"“”„‟«»＂'
_QUOTE = f"[{_QUOTES}]"
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_LEXEME = re.compile(
    r"(?P<sign>[()]|(?<![^\s(])-(?=[^\s)-]))"
    rf"|(?:(?P<name>[A-Za-z]+):)?"
    rf"(?:{_QUOTE}(?P<quoted>.*?){_QUOTE}|(?P<bare>[^\s()]+))"
)
_CONDITION = re.compile(
    rf"(?:{_QUOTE}(?P<words>[^{_QUOTES}]+){_QUOTE}|(?P<column>[^\s()<>:{_QUOTES}]+))"
    r"(?: ?(?P<operator>[<>]=?) ?|:)(?P<value>[^\s()<>]+)"
)


def without_controls(typed: str) -> str:
    """Keeps every other character in its place."""
    return _CONTROL.sub(" ", typed)


def parse(typed: str, has_rows: Callable[[Query], bool] = lambda _: False) -> And:
    """All parts are required. OR binds its neighbours: `a b OR c` is `a (b OR c)`.

    `has_rows` tells whether a condition's column exists. If not, the condition is text.
    """
    return _all(deque(_without_lone_brackets(_lexemes(without_controls(typed), has_rows))))


def _condition(match: re.Match[str], has_rows: Callable[[Query], bool]) -> Filter | None:
    column = match["column"] or match["words"]
    operator = match["operator"] or ":"
    if operator == ":" and (match["column"] or "").lower() in FILTER_PARSERS:
        return None
    is_total = column.lower() == Field.TOTAL
    between = bounds(operator, match["value"])
    if is_total and not between:  # one amount is a range too
        between = bounds(operator, f"{match['value']}..{match['value']}")
    if not (between and (any_value := column_query(column))):
        return None
    rows = column_query(column, *between) if has_rows(any_value) else None
    if not (is_total and has_rows(total_query())):
        return Filter(CONDITION, rows) if rows else None
    if not rows:
        return Filter(Field.TOTAL, total_query(*between))
    # A bill goes by its own total, whatever its items' are.
    return Filter(CONDITION, AnyOf((total_query(*between), AllOf((rows,), (total_query(),)))))


def _lexemes(typed: str, has_rows: Callable[[Query], bool]) -> list[_Lexeme]:
    lexemes: list[_Lexeme] = []
    at = 0
    while match := _LEXEME.search(typed, at):
        at = match.end()
        compared = None if match["sign"] else _CONDITION.match(typed, match.start())
        if compared and (condition := _condition(compared, has_rows)):
            lexemes.append(condition)
            at = compared.end()
            continue
        name, group = (match["name"] or "").lower(), "bare" if match["bare"] else "quoted"
        if match["sign"]:
            lexemes.append(match["sign"])
        elif name in FILTER_PARSERS and (query := FILTER_PARSERS[name](match[group].strip())):
            lexemes.append(Filter(name, query))
        elif match["bare"]:
            lexemes.append(Text(match[0], match.start(), required=match[0].startswith("+")))
        else:
            if name:
                lexemes.append(Text(match["name"], match.start()))
            lexemes.append(Text(match["quoted"], match.start("quoted"), quoted=True))
    return lexemes


def _without_lone_brackets(lexemes: list[_Lexeme]) -> list[_Lexeme]:
    opened: list[int] = []
    paired: set[int] = set()
    for index, lexeme in enumerate(lexemes):
        if lexeme == "(":
            opened.append(index)
        elif lexeme == ")" and opened:
            partner = opened.pop()
            if len(opened) < DEEPEST_BRACKETS:
                paired |= {partner, index}
    return [each for i, each in enumerate(lexemes) if each not in ("(", ")") or i in paired]


def _all(rest: deque[_Lexeme]) -> And:
    parts: list[Node] = []
    while rest and rest[0] != ")":
        if parts and _takes_operator(rest, "AND"):
            continue
        options = [_one(rest)]
        while _takes_operator(rest, "OR"):
            options.append(_one(rest))
        parts.append(Or(tuple(options)) if len(options) > 1 else options[0])
    return And(tuple(parts))


def _takes_operator(rest: deque[_Lexeme], word: str) -> bool:
    """An operator with nothing after it is a word."""
    if len(rest) < 2 or rest[1] == ")":
        return False
    if isinstance(rest[0], Text) and rest[0].text == word and not rest[0].quoted:
        rest.popleft()
        return True
    return False


def _one(rest: deque[_Lexeme]) -> Node:
    negated = False
    while rest and rest[0] == "-":
        negated = bool(rest.popleft())
    if not rest or rest[0] == ")":
        return And(())
    node = rest.popleft()
    part: Node = _all(rest) if isinstance(node, str) else node
    if isinstance(node, str):
        rest.popleft()
    return Not(part) if negated else part
