"""Figures across a document: repeated logos, captions on a facing page, and citations."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from operator import attrgetter

from indexer.layout.caption_labels import cited_figures, leading_label
from indexer.model.document import Figure, Paragraph, Role, SentenceRef
from indexer.model.layout import Caption, CaptionKind, Compose, FigureRegion, TextBlock
from indexer.model.page_layout import PageLayout
from indexer.model.rejection import Rejection

# A picture in the same place on this many pages is part of the stationery, unless it is large:
# then it is one of a series of plates.
_REPEATS = 3
_LARGEST_LOGO = 0.12
_PLACE_STEPS = 50
_SAME_SHADE = 10  # of 255, on average: two scans of one logo differ by less


def resolve_across_pages(layouts: list[PageLayout]) -> None:
    _drop_repeated_logos(layouts)
    for index, layout in enumerate(layouts):
        for block in [block for block in layout.blocks if block.role is Role.CAPTION]:
            facing = [layouts[i] for i in (index + 1, index - 1) if 0 <= i < len(layouts)]
            if _move_caption_to_facing_page(block, facing):
                layout.blocks.remove(block)


def build_figures(
    layouts: list[PageLayout], compose: Compose, paragraphs: list[Paragraph]
) -> list[Figure]:
    regions = [region for layout in layouts for region in layout.figures]
    citations = _citations(regions, paragraphs)
    return [
        Figure(
            page=region.frame.page,
            box=region.frame.shown(region.box),
            caption=compose(region.caption.lines, region.caption_frame or region.frame)
            if region.caption
            else None,
            inside=compose(region.inside, region.frame),
            cited_by=tuple(citations[region]),
        )
        for region in regions
    ]


def _drop_repeated_logos(layouts: list[PageLayout]) -> None:
    by_place: dict[tuple[int, ...], list[tuple[PageLayout, FigureRegion]]] = defaultdict(list)
    for layout in layouts:
        for figure in layout.figures:
            box = figure.frame.shown(figure.box)
            if figure.caption is None and box.area < _LARGEST_LOGO:
                by_place[tuple(round(side * _PLACE_STEPS) for side in box)].append((layout, figure))
    for placed in by_place.values():
        model = placed[len(placed) // 2][1]
        repeats = [
            (layout, figure) for layout, figure in placed if _have_same_fingerprint(figure, model)
        ]
        if len(repeats) >= max(2, min(_REPEATS, len(layouts))):
            for layout, figure in repeats:
                layout.figures.remove(figure)
                if layout.rejected is not None:
                    box = figure.frame.shown(figure.box)
                    layout.rejected.append(Rejection("figure", box, "repeats on other pages"))
                if figure.inside:
                    layout.blocks.append(TextBlock(figure.frame, figure.inside, Role.FURNITURE))


def _have_same_fingerprint(one: FigureRegion, other: FigureRegion) -> bool:
    shades = zip(one.fingerprint, other.fingerprint, strict=False)
    return sum(abs(a - b) for a, b in shades) <= _SAME_SHADE * len(one.fingerprint)


def _move_caption_to_facing_page(block: TextBlock, facing: list[PageLayout]) -> bool:
    """Gives a caption that has no picture on its own page to a bare one on the next or the last."""
    label = leading_label(block.text)
    bare = [figure for layout in facing for figure in layout.figures if figure.caption is None]
    if label is None or label.kind is not CaptionKind.FIGURE or not bare:
        return False
    figure = max(bare, key=lambda figure: figure.box.area)
    figure.caption = Caption(label.kind, label.number, block.lines)
    figure.caption_frame = block.frame
    return True


def _citations(
    regions: list[FigureRegion], paragraphs: list[Paragraph]
) -> dict[FigureRegion, list[SentenceRef]]:
    by_number: dict[str, list[FigureRegion]] = defaultdict(list)
    for region in regions:
        if region.caption and region.caption.number:
            by_number[region.caption.number.rstrip("abcdefghABCDEFGH")].append(region)
    citations: dict[FigureRegion, list[SentenceRef]] = defaultdict(list)
    for index, paragraph in enumerate(paragraphs if by_number else ()):
        for place, sentence in enumerate(paragraph.sentences):
            if (
                paragraph.role is Role.FURNITURE
                or ". . ." in sentence.text
                or "...." in sentence.text
            ):
                continue  # a running head, or an entry in the list of figures
            for number in by_number.keys() & set(cited_figures(sentence.text)):
                # Numbers start again with each article of a bound volume.
                nearest = _nearest(by_number[number], paragraph.page)
                citations[nearest].append(SentenceRef(index, place))
    return citations


def _nearest(regions: list[FigureRegion], page: int) -> FigureRegion:
    """The first on the nearest page. `regions` are in the order of their pages."""
    page_of = attrgetter("frame.page")
    after = bisect_left(regions, page, key=page_of)
    around = map(page_of, regions[max(0, after - 1) : after + 1])
    return regions[bisect_left(regions, min(around, key=lambda x: abs(x - page)), key=page_of)]
