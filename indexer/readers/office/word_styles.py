"""What a Word paragraph is, by its style, and the number that Word prints before it."""

from __future__ import annotations

import re
from collections import defaultdict

from indexer.model.document import Role
from indexer.readers.zipped import Element, attribute, children, find, number

_BODY_LEVEL = 9  # the outline level of ordinary text
_DEEPEST_INHERITANCE = 20
_ROMAN = tuple(
    zip(
        (1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1),
        "m cm d cd c xc l xl x ix v iv i".split(),
        strict=True,
    )
)
_LARGEST_ROMAN = 3999


def role_of_style(name: str) -> tuple[Role, int | None] | None:
    """The built-in styles keep their English names in every language's files."""
    name = name.lower().strip()
    if heading := re.fullmatch(r"heading ?([1-9])", name):
        return Role.HEADING, int(heading[1])
    if name.startswith(("list bullet", "list number")):
        return Role.LIST, None
    role = {"title": Role.TITLE, "caption": Role.CAPTION}.get(name)
    return (role, None) if role else None


class WordStyles:
    def __init__(self, styles: Element, numbering: Element) -> None:
        self._styles = {attribute(each, "styleId"): each for each in children(styles, "style")}
        self._lists = {attribute(each, "numId"): each for each in children(numbering, "num")}
        self._levels = {
            attribute(each, "abstractNumId"): {number(lvl, "ilvl"): lvl for lvl in levels}
            for each in children(numbering, "abstractNum")
            if (levels := children(each, "lvl"))
        }
        self._counters: dict[str, dict[int, int]] = defaultdict(dict)
        self._begun: set[str] = set()

    def describe(self, settings: Element | None) -> tuple[Role, int | None, str]:
        """The role, the level and the printed number. Call it once for each paragraph, in order."""
        styles = self._inherited(attribute(find(settings, "pStyle"), "val"))
        layers = [settings, *(find(style, "pPr") for style in styles)]

        def value(path: str) -> str:
            return next(filter(None, (attribute(find(each, path), "val") for each in layers)), "")

        list_id, depth, outline = value("numPr/numId"), value("numPr/ilvl"), value("outlineLvl")
        listed = list_id not in ("", "0")
        label = self._label(list_id, int(depth) if depth.isdecimal() else 0) if listed else ""
        named = (role_of_style(attribute(find(style, "name"), "val")) for style in styles)
        if found := next(filter(None, named), None):
            return *found, label
        if outline.isdecimal() and int(outline) < _BODY_LEVEL:
            return Role.HEADING, int(outline) + 1, label
        return Role.LIST if listed else Role.BODY, None, label

    def _inherited(self, style_id: str) -> list[Element]:
        chain: list[Element] = []
        while style_id and style_id in self._styles and len(chain) < _DEEPEST_INHERITANCE:
            chain.append(self._styles[style_id])
            style_id = attribute(find(chain[-1], "basedOn"), "val")
        return chain

    def _label(self, list_id: str, depth: int) -> str:
        instance = self._lists.get(list_id)
        shared = attribute(find(instance, "abstractNumId"), "val")
        levels, counters = self._levels.get(shared, {}), self._counters[shared]
        if depth not in levels:
            return ""
        if list_id not in self._begun:
            self._begun.add(list_id)
            for override in children(instance, "lvlOverride"):
                if (start := find(override, "startOverride")) is not None:
                    counters[number(override, "ilvl")] = number(start, "val", 1) - 1

        def start_of(level: int) -> int:
            return number(find(levels.get(level), "start"), "val", 1)

        def spelled(match: re.Match[str]) -> str:
            level = int(match[1]) - 1
            kind = attribute(find(levels.get(level), "numFmt"), "val")
            return _numeral(counters.get(level, start_of(level)), kind)

        counters[depth] = counters.get(depth, start_of(depth) - 1) + 1
        for deeper in [level for level in counters if level > depth]:
            del counters[deeper]
        if attribute(find(levels[depth], "numFmt"), "val") == "bullet":
            return ""
        return re.sub(r"%(\d)", spelled, attribute(find(levels[depth], "lvlText"), "val"))


def _numeral(value: int, kind: str) -> str:
    text = "" if kind == "none" else str(value)
    if kind.endswith("Letter") and 0 < value <= _LARGEST_ROMAN:
        text = chr(ord("a") + (value - 1) % 26) * ((value + 25) // 26)
    elif kind.endswith("Roman") and 0 < value <= _LARGEST_ROMAN:
        text = ""
        for worth, letters in _ROMAN:
            times, value = divmod(value, worth)
            text += letters * times
    return text.upper() if kind.startswith("upper") else text
