"""Reads the JSON and YAML that users give, within limits."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Iterable
from functools import partial
from typing import Any

import yaml

from indexer.cv.errors import TemplateError
from indexer.cv.limits import check_size
from indexer.text.encodings import decode

_MOST_VALUES = 20_000
_DEEPEST = 20
# The fence around text that was copied from a chat, and a line of comment in JSON.
_NOT_DATA = re.compile(r"^(?:```\w*|[ \t]*// .*?)[ \r]*$", re.MULTILINE)
_SIGNS = (",", "\n", "[", "{")  # every value comes with one, so they can be counted unparsed


def parse_data(data: bytes, what: str) -> tuple[object, list[str]]:
    """The value and any warnings. Numbers stay text, so a phone number keeps its leading 0."""
    check_size(len(data), what)
    text, warning = decode(data)
    text = _NOT_DATA.sub("", text.lstrip("\ufeff").rstrip("\x1a\x00")).replace("\u00a0", " ")
    if sum(map(text.count, _SIGNS)) > 3 * _MOST_VALUES:
        raise _too_many(what)
    try:
        value = _parse(text, what)
    except RecursionError:
        raise _too_many(what) from None
    _count_values(value, what)
    return value, [warning] if warning else []


def _parse(text: str, what: str) -> object:
    complaint = None
    if text.lstrip().startswith(("{", "[")):
        try:
            hook = partial(_json_object, what)
            return json.loads(
                text, parse_int=str, parse_float=str, strict=False, object_pairs_hook=hook
            )
        except json.JSONDecodeError as error:
            complaint = f"JSON: {error.msg} at line {error.lineno}, column {error.colno}"
    try:
        # YAML also reads the JSON that people type, with single quotes or a last comma.
        return yaml.load(text.expandtabs(2), _Loader)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f" at line {mark.line + 1}, column {mark.column + 1}" if mark else ""
        problem = getattr(error, "problem", None) or "it holds characters that are not text"
        complaint = complaint or f"YAML: {problem}{place}"
        raise TemplateError(
            f"The {what} is not valid {complaint}. Fix it and try again."
        ) from error


class _Loader(yaml.BaseLoader):
    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        keys = [key for key, _ in node.value if isinstance(key.value, str)]
        if (name := _repeated(key.value for key in keys)) is not None:
            mark = [key.start_mark for key in keys if key.value == name][1]
            raise yaml.MarkedYAMLError(problem=f"{name[:40]!r} is given twice", problem_mark=mark)
        return super().construct_mapping(node, deep)


def _json_object(what: str, pairs: list[tuple[str, object]]) -> dict[str, object]:
    if (name := _repeated(key for key, _ in pairs)) is not None:
        raise TemplateError(f"In the {what}: {name[:40]!r} is given twice in one object. Keep one.")
    return dict(pairs)


def _repeated(keys: Iterable[str]) -> str | None:
    """The parsers would keep the last value, and lose the others without a word."""
    return next((key for key, count in Counter(keys).items() if count > 1), None)


def _count_values(value: object, what: str) -> None:
    """Counts a value each time an alias names it."""
    waiting, count = [(value, 0)], 0
    while waiting:
        each, depth = waiting.pop()
        inside = each.values() if isinstance(each, dict) else each if isinstance(each, list) else ()
        count += len(inside)
        if count > _MOST_VALUES or depth > _DEEPEST:
            raise _too_many(what)
        waiting += [(child, depth + 1) for child in inside]


def _too_many(what: str) -> TemplateError:
    return TemplateError(
        f"The {what} has more than {_MOST_VALUES:,} values, or nests them more than {_DEEPEST} "
        "deep, which is the limit. Shorten it."
    )
