"""Readies a reader's blocks for setting: clean text, and each caption with its subject."""

from __future__ import annotations

import re

from indexer.layout.caption_labels import leading_label
from indexer.model.content import Block, Grid, Picture, Text
from indexer.model.document import Role
from indexer.model.layout import CaptionKind
from indexer.structured.text import tidy

# What programs put where the author wrote no description.
_NO_ALT = re.compile(
    r".*\.(?:png|jpe?g|gif|bmp|tiff?|[ew]mf|svg|webp)|(?:image|picture) ?\d*", re.I
)
# Without a caption's style, a longer paragraph that starts "Table 2" is prose about it.
_LONGEST_UNSTYLED_CAPTION = 300


def prepared(blocks: list[Block]) -> list[Block]:
    kept: list[Block] = []
    for block in blocks:
        if isinstance(block, Text):
            block.text = tidy(block.text)
            if not block.text:
                continue
        elif isinstance(block, Grid):
            _tidy_grid(block)
            if not any(block.rows):
                continue
        elif isinstance(block, Picture):
            block.caption, block.text, alt = map(tidy, (block.caption, block.text, block.alt))
            block.alt = "" if _NO_ALT.fullmatch(alt) else alt
        kept.append(block)
    return [block for index, block in enumerate(kept) if not _given_as_caption(kept, index)]


def _tidy_grid(grid: Grid) -> None:
    grid.caption = tidy(grid.caption)
    for row in grid.rows:
        for col, text in list(row.items()):
            if cleaned := tidy(text):
                row[col] = cleaned
            else:
                del row[col]


def _given_as_caption(blocks: list[Block], index: int) -> bool:
    text = blocks[index]
    if not isinstance(text, Text) or text.role not in (Role.CAPTION, Role.BODY):
        return False
    before = blocks[index - 1] if index else None
    after = blocks[index + 1] if index + 1 < len(blocks) else None
    # A figure's caption is usually under it, and a table's over it.
    subjects = [each for each in (before, after) if isinstance(each, Picture)]
    grids = [each for each in (after, before) if isinstance(each, Grid)]
    if not (subjects or grids):
        return False
    label = leading_label(text.text)
    if text.role is Role.BODY and (
        not label or len(text.text) > _LONGEST_UNSTYLED_CAPTION or label.rest.strip()[:1].islower()
    ):
        return False
    candidates: list[Picture | Grid] = [*subjects, *grids]
    if label:
        candidates = [*grids] if label.kind is CaptionKind.TABLE else [*subjects]
    for subject in candidates:
        if not subject.caption or (label and not leading_label(subject.caption)):
            subject.caption = f"{text.text} {subject.caption}".strip()
            return True
    return False
