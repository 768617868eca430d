"""Tagged words to the items and cells of a template."""

from __future__ import annotations

import re
from dataclasses import replace

from indexer.cv.learn.sample import StyledToken, box_of, by_style, runs_of, text_of, typical
from indexer.cv.learn.tag.person import SEPARATOR
from indexer.cv.model import Font, Tag, TemplateItem
from indexer.cv.rules import TaggingRules
from indexer.text.folding import fold_phrase

_LONGEST_LABEL = 3  # words
# Addresses are written as they are, and short words may be acronyms.
_KEEP_CASE = (Tag.EMAIL, Tag.LINK, Tag.PHONE, Tag.KEYWORDS, Tag.LEVEL, Tag.BULLET)
_FEWEST_CAPITALS = 6


def item_of(tokens: list[StyledToken], tag: Tag) -> TemplateItem:
    first = [
        each for each in tokens if abs(each.baseline - tokens[0].baseline) < each.font.size / 2
    ]
    box, text = box_of(first), text_of(tokens)
    font = _cased(typical(tokens).font, text, tag)
    return TemplateItem(tag, text, font, box.left, typical(first).baseline, box.width)


def items_of(tokens: list[StyledToken], rules: TaggingRules) -> list[TemplateItem]:
    """One for each field, with the punctuation between them as their separators."""
    items: list[TemplateItem] = []
    between: list[StyledToken] = []
    last: StyledToken | None = None
    for run in _fields(tokens, rules):
        tag = run[0].tag
        if tag is None or tag is Tag.IGNORE:
            between += run
            continue
        item = _with_brackets(item_of(run, tag))
        if last:
            signs = [
                each
                for each in between
                if SEPARATOR.fullmatch(each.text) or each.text in ("at", "bei")
            ]
            own = last.text[-1] if last.text[-1] in ",:;" and last.tag is not Tag.LABEL else ""
            gap = run[0].box.left - last.box.right + 0.25 * last.font.size * bool(own)
            if len(signs) < len(between) or abs(run[0].baseline - last.baseline) > 3 or gap < -1:
                gap = (0.9 if signs else 0.55 if own else 0.3) * item.font.size
            item = replace(item, space=max(0, gap), separator=own or text_of(signs[:1]))
        items.append(item)
        between, last = [], run[-1]
    return items


def _fields(tokens: list[StyledToken], rules: TaggingRules) -> list[list[StyledToken]]:
    """A name in two styles is two fields. Words such as "Phone:" become labels."""
    fields: list[list[StyledToken]] = []
    for run in runs_of(tokens):
        if run[0].tag is Tag.NAME and len(styles := by_style(run)) == 2 and not styles[1][0].glued:
            fields += styles
            continue
        if fields and fields[-1][0].tag is None and run[0].tag:
            words = fields[-1]
            start = max(
                (i + 1 for i, t in enumerate(words[:-1]) if SEPARATOR.fullmatch(t.text)), default=0
            )
            if is_label(text_of(words[start:]), rules):
                for token in words[start:]:
                    token.tag = Tag.LABEL
                fields[-1:] = filter(None, (words[:start], words[start:]))
        fields.append(run)
    return fields


def is_label(text: str, rules: TaggingRules) -> bool:
    return len(text.split()) <= _LONGEST_LABEL and fold_phrase(text) in rules.found("label", text)


def _with_brackets(item: TemplateItem) -> TemplateItem:
    if match := re.fullmatch(r"([(\[])[^()]*([)\]])[,.]?", item.text):
        return replace(item, before=match[1], after=match[2])
    return item


def _cased(font: Font, text: str, tag: Tag) -> Font:
    letters = sum(map(str.isalpha, text))
    least = 3 if tag in (Tag.NAME, Tag.HEADING) else _FEWEST_CAPITALS
    if tag in _KEEP_CASE or letters < least:
        return font
    if text.isupper():
        return replace(font, case="upper")
    return replace(font, case="lower") if text.islower() and least == 3 else font
