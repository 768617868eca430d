"""What was found in a CV, as JSON: its fields and sections, and the boxes of an overlay."""

from __future__ import annotations

from typing import Any

from indexer.cv.learn.person import field_texts
from indexer.cv.learn.sheet import Token, box_of, runs_of, text_of
from indexer.cv.learn.tagger import Tagged, choices
from indexer.cv.model import Tag
from indexer.cv.rules import Rules
from indexer.model.geometry import Box, Frame

_FIELDS = (Tag.NAME, Tag.HEADLINE, Tag.STREET, Tag.CITY, Tag.PHONE, Tag.EMAIL)


def report(tagged: Tagged, rules: Rules) -> dict[str, Any]:
    """Boxes and counts are those of the first page that was read."""
    sheet = tagged.sheet
    frame = Frame.as_shown(sheet.first_page, sheet.width, sheet.height)
    segments = [each for each in (*sheet.front, *tagged.ignored) if each.y < sheet.height]
    kinds = {part.heading.tokens[0]: part.kind for part in tagged.parts if part.heading}
    read = [*tagged.header, *(each for part in tagged.parts for each in part.segments), *segments]
    runs = [run for s in dict.fromkeys(read) if s.y < sheet.height for run in runs_of(s.tokens)]
    boxes = {
        "characters": [box for s in segments for token in s.tokens for box in token.letters],
        "lines": [each.box for each in segments],
        "paragraphs": sheet.paragraphs,
        "columns": _columns(tagged),
    }

    def described(run: list[Token]) -> dict[str, Any]:
        numbers = [token.number for token in run]
        return {
            "id": f"{min(numbers)}-{max(numbers)}",
            "text": text_of(run),
            "tag": f"{Tag.HEADING}:{kinds[run[0]]}"
            if run[0] in kinds
            else run[0].tag and run[0].tag.value,
            "box": list(frame.shown(box_of(run))),
            "font": {
                "name": run[0].font.name,
                "size": run[0].font.size,
                "color": run[0].font.color,
            },
        }

    return {
        "page": sheet.first_page,
        "columns": tagged.column_count,
        "fields": {tag.value: tagged.value(tag) for tag in _FIELDS}
        | {"links": field_texts(tagged.personal, Tag.LINK)},
        "sections": [part.heading.text for part in tagged.parts if part.heading],
        "counts": {name: len(found) for name, found in boxes.items()}
        | {"tags": sum(bool(run[0].tag) for run in runs)},
        "runs": [
            described(run) for run in runs if run[0].tag or any(map(str.isalnum, text_of(run)))
        ],
        "boxes": {name: [list(frame.shown(box)) for box in found] for name, found in boxes.items()},
        "tags": choices(rules),
        "warnings": sheet.warnings + _doubts(tagged),
    }


def _columns(tagged: Tagged) -> list[Box]:
    return [
        Box(lane.left, min(box.top for box in boxes), lane.right, max(box.bottom for box in boxes))
        for lane in tagged.lanes
        if not lane.spanning
        if (boxes := [each.box for each in lane.segments if each.y < tagged.sheet.height])
    ]


def _doubts(tagged: Tagged) -> list[str]:
    missing = ["name"] * (not tagged.value(Tag.NAME)) + ["section heading"] * (
        not any(p.heading for p in tagged.parts)
    )
    return [f"No {what} was found. If this is a CV, correct its tags." for what in missing]
