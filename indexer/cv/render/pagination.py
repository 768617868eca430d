"""Breaks each column into pages."""

from __future__ import annotations

from dataclasses import dataclass, field

from indexer.cv.errors import TemplateError
from indexer.cv.model import Mark, MarkRole, Template
from indexer.cv.render.blocks import RenderedBlock

MOST_PAGES = 40
# An entry moves whole to the next page if that leaves no more than this share of the page empty.
_MOST_EMPTY = 0.12


@dataclass(slots=True)
class Paginator:
    template: Template
    pages: list[RenderedBlock] = field(default_factory=list)

    def page(self, index: int) -> RenderedBlock:
        if index >= MOST_PAGES:
            raise TemplateError(
                f"The result would have more than {MOST_PAGES} pages, which is the limit. "
                "Shorten the content, or widen the template's columns."
            )
        self.pages += [RenderedBlock() for _ in range(index + 1 - len(self.pages))]
        return self.pages[index]

    def flow(self, block: RenderedBlock, index: int) -> tuple[int, RenderedBlock]:
        """Puts a column on the pages from `index` on. Returns its last page and its part there."""
        limit = self.template.height - self.template.bottom
        while block.box.bottom > limit:
            cut = self._cut(block, limit)
            here, rest = _split(block, cut, limit + 2)
            if not rest:
                break
            self.page(index).add(here)
            index += 1
            self.page(index)
            block = RenderedBlock().add(rest, 0, self.template.top - rest.box.top)
        self.page(index).add(block)
        return index, block

    def pin(self, block: RenderedBlock) -> None:
        """Puts a band at the foot of the last page, or of one more."""
        index = len(self.pages) - 1
        after = max((text.box.bottom for text in self.pages[index].texts), default=0)
        down = self.template.height - max(mark.box.bottom for mark in block.marks)
        top = min(mark.box.top for mark in block.marks) + down
        if top < self.template.top:
            self.flow(RenderedBlock().add(block, 0, self.template.top - block.box.top), index + 1)
        else:
            self.page(index + (top < after + 6)).add(block, 0, down)

    def _cut(self, block: RenderedBlock, limit: float) -> float:
        boxes = [t.box for t in block.texts] + [
            m.box for m in block.marks if m.role is not MarkRole.STRETCH
        ]
        latest = min(box.top for box in boxes if box.bottom > limit)
        start = min(box.top for box in boxes)
        # A column that starts low on its page may move to the next one whole.
        lowest = start if start < self.template.top + 1 else start - 1
        hard = max((y for y in block.breaks if lowest < y <= latest), default=None)
        soft = max((y for y in block.soft_breaks if start < y <= latest), default=None)
        if hard is not None and (
            soft is None or soft < hard or limit - hard < _MOST_EMPTY * self.template.height
        ):
            return hard
        return latest if soft is None else soft


def _split(block: RenderedBlock, cut: float, foot: float) -> tuple[RenderedBlock, RenderedBlock]:
    here, rest = RenderedBlock(), RenderedBlock(breaks=block.breaks, soft_breaks=block.soft_breaks)
    for text in block.texts:
        (here if text.y - 0.3 * text.font.size < cut else rest).texts.append(text)
    for mark in block.marks:
        box = mark.box
        if mark.role is MarkRole.STRETCH and box.top + 8 < cut < box.bottom - 8:
            here.marks.append(mark.fitted(box._replace(bottom=min(cut, foot))))
            rest.marks.append(mark.fitted(box._replace(top=cut)))
        else:
            (here if box.center_y < cut else rest).marks.append(mark)
    return here, rest


def later_backdrop(template: Template) -> list[Mark]:
    """Sidebars and dividers reach up to the top where no header stands above them."""
    marks = []
    for mark in template.backdrop:
        if mark.role is MarkRole.REPEAT:
            box = mark.box
            top = 0 if box.width > 20 and box.bottom > template.height - 2 else template.top - 8
            is_tall = box.height > 0.15 * template.height
            marks.append(mark.fitted(box._replace(top=min(top, box.top))) if is_tall else mark)
    return marks
