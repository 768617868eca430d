"""What was found in a CV, as JSON: its fields and sections, and the boxes of an overlay."""

from __future__ import annotations

from typing import Any

from indexer.cv.learn.sample import StyledToken, box_of, runs_of, text_of
from indexer.cv.learn.tag.person import field_texts
from indexer.cv.learn.tag.tagger import TaggedCv, choices
from indexer.cv.model import Tag
from indexer.cv.rules import TaggingRules
from indexer.model.geometry import Box, Frame

_FIELDS = (Tag.NAME, Tag.HEADLINE, Tag.STREET, Tag.CITY, Tag.PHONE, Tag.EMAIL)


def report(tagged: TaggedCv, rules: TaggingRules) -> dict[str, Any]:
    """Boxes and counts are those of the first page that was read."""
    sample = tagged.sample
    frame = Frame.as_shown(sample.first_page, sample.width, sample.height)
    segments = [each for each in (*sample.front, *tagged.ignored) if each.y < sample.height]
    kinds = {
        section.heading.tokens[0]: section.kind for section in tagged.sections if section.heading
    }
    read = [
        *tagged.header,
        *(each for section in tagged.sections for each in section.segments),
        *segments,
    ]
    runs = [run for s in dict.fromkeys(read) if s.y < sample.height for run in runs_of(s.tokens)]
    boxes = {
        "characters": [box for s in segments for token in s.tokens for box in token.letters],
        "lines": [each.box for each in segments],
        "paragraphs": sample.paragraphs,
        "columns": _columns(tagged),
    }

    def described(run: list[StyledToken]) -> dict[str, Any]:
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
        "page": sample.first_page,
        "columns": tagged.column_count,
        "fields": {tag.value: tagged.value(tag) for tag in _FIELDS}
        | {"links": field_texts(tagged.personal, Tag.LINK)},
        "sections": [section.heading.text for section in tagged.sections if section.heading],
        "counts": {name: len(found) for name, found in boxes.items()}
        | {"tags": sum(bool(run[0].tag) for run in runs)},
        "runs": [
            described(run) for run in runs if run[0].tag or any(map(str.isalnum, text_of(run)))
        ],
        "boxes": {name: [list(frame.shown(box)) for box in found] for name, found in boxes.items()},
        "tags": choices(rules),
        "warnings": sample.warnings + _warnings(tagged),
    }


def _columns(tagged: TaggedCv) -> list[Box]:
    return [
        Box(
            column.left,
            min(box.top for box in boxes),
            column.right,
            max(box.bottom for box in boxes),
        )
        for column in tagged.columns
        if not column.spanning
        if (boxes := [each.box for each in column.segments if each.y < tagged.sample.height])
    ]


def _warnings(tagged: TaggedCv) -> list[str]:
    missing = ["name"] * (not tagged.value(Tag.NAME)) + ["section heading"] * (
        not any(p.heading for p in tagged.sections)
    )
    return [f"No {what} was found. If this is a CV, correct its tags." for what in missing]
