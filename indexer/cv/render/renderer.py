"""Renders content with a template, from start to end."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

from indexer.cv.content import ResumeContent
from indexer.cv.model import Template
from indexer.cv.render.fonts import FontResolver
from indexer.cv.render.page_layout import compose
from indexer.cv.render.pdf import draw
from indexer.cv.rules import TaggingRules
from indexer.text.characters import RIGHT_TO_LEFT


@dataclass(frozen=True, slots=True)
class RenderedCv:
    pdf: bytes
    pages: int
    warnings: list[str]


def render(
    template: Template, content: ResumeContent, rules: TaggingRules, font_folders: Sequence[Path]
) -> RenderedCv:
    warnings = list(content.warnings)
    said = repr(replace(content, photo=None))
    if RIGHT_TO_LEFT.search(said):
        warnings.append("Arabic and Hebrew are set from left to right, so they will be unreadable.")
    if content.language and content.language not in rules.months:
        warnings.append(f"meta.language: the rules lack {content.language!r}, so English is used.")
    items = [
        i
        for cell in (*template.cells(), template.footer)
        if cell
        for i in (*cell.items, cell.marker)
        if i
    ]
    own = "".join(item.text + item.separator + item.before + item.after for item in items)
    with closing(FontResolver(font_folders, said + own + repr(rules))) as fonts:
        composed = compose(template, content, fonts, rules)
        if content.photo and not composed.photo:
            warnings.append("basics.image is left out, as this layout has no place for a photo.")
        pdf = draw(composed, template, content.name, content.photo)
        return RenderedCv(pdf, len(composed.pages), warnings + composed.warnings + fonts.messages())
