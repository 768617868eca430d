"""Finds the signatures of one page."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from indexer.model.document import Signature, SignatureKind
from indexer.model.geometry import Box
from indexer.model.layout import CaptionKind, FigureRegion, Line
from indexer.model.page import Page, ShapeKind
from indexer.scan.ink import crop
from indexer.scan.thumbnail import thumbnail_of
from indexer.signatures.context import SignatureContext
from indexer.signatures.cues import asks_for_signature
from indexer.signatures.model import LEAST_FURTHER_SCORE, best_of, load_model, runners_up
from indexer.signatures.stamps import erase_stamp
from indexer.signatures.strokes import find_strokes
from indexer.signatures.trees import Floats
from indexer.text.numbers import is_number

if TYPE_CHECKING:
    from indexer.model.page import Pixels

# In points: the picture of a signature, with any white around it.
_WIDTHS, _HEIGHTS = (35, 360), (12, 180)
_NARROWEST = 0.9  # width by height
_LETTERHEAD = 0.1  # of the page's height
# A signature drawn as curves is looked for only this near to words that ask for one.
_CUE_REACH = 50
_MOST_CURVES = 300
# A figure up to this many times a signature's size is that signature, with its name or its stamp.
_SIGNATURE_BLOCK = 6
_INSIDE = 0.7
_TICKS = 4  # a date has three numbers
# A scan's unnumbered figure with so sure a signature in it is no figure.
_OVERRULING_SCORE = 0.6


def digital_signatures(page: Page) -> list[Signature]:
    kind, turns = SignatureKind.DIGITAL, page.frame.turns
    return [Signature(page.number, box, 1.0, kind, turns) for box in page.signed_fields]


def find_signatures(
    page: Page, lines: list[Line], figures: list[FigureRegion], thumbnail: Pixels | None
) -> tuple[list[Signature], list[FigureRegion]]:
    """The handwritten ones, and those of the figures that did not turn out to be one.

    `thumbnail` is a scan's. A digital page is drawn only if something on it could be a signature.
    """
    if thumbnail is None:
        thumbnail = _suspects_drawn(page, lines, [f.box for f in figures if _is_numbered(f)])
    if thumbnail is None:
        return [], figures
    scored = _scored_without_stamps(page, lines, thumbnail)
    found = []
    for box, score in best_of(*scored):
        if reason := _rejection_reason(box, score, figures, page):
            page.reject("signature", box, reason)
        else:
            found.append((box, score))
    for box, score in runners_up(*scored) if page.rejected is not None else ():
        page.reject("signature", box, f"score too low ({score:.2f})")
    found.sort(key=lambda each: (each[0].top, each[0].left))
    frame = page.frame
    kept = []
    for figure in figures:
        if any(_explains(box, score, figure) for box, score in found):
            page.reject("figure", figure.box, "a signature")
        else:
            kept.append(figure)
    turns = frame.turns
    return [
        Signature(page.number, frame.shown(b), round(s, 3), turns=turns) for b, s in found
    ], kept


def _scored(page: Page, lines: list[Line], thumbnail: Pixels) -> tuple[Floats, Floats]:
    strokes = find_strokes(page, thumbnail)
    return load_model().score(strokes, SignatureContext(page, lines, strokes))


def _scored_without_stamps(
    page: Page, lines: list[Line], thumbnail: Pixels
) -> tuple[Floats, Floats]:
    """A stamp is erased rather than rejected, as people sign across it."""
    scored, erased = _scored(page, lines, thumbnail), thumbnail.copy()
    stamps = [stamp for box, _ in best_of(*scored) if (stamp := erase_stamp(page, erased, box))]
    for stamp in stamps:
        page.reject("signature", stamp, "a stamp")
    return _scored(page, lines, erased) if stamps else scored


def _rejection_reason(box: Box, score: float, figures: list[FigureRegion], page: Page) -> str:
    """Empty for a signature."""
    # The model has seen few icons, and a signature that is pasted in is clean.
    if not page.scan and score < LEAST_FURTHER_SCORE:
        return f"score too low for a digital page ({score:.2f})"
    for figure in figures:
        if score < LEAST_FURTHER_SCORE and _is_all_of(box, figure):
            return f"more likely a figure ({score:.2f})"
        if _is_chart(figure) and figure.box.holds_center_of(box):
            return "part of a chart"
        if _is_sure(figure, page) and _is_detail(box, figure):
            return "part of a figure"
    return ""


def _is_numbered(figure: FigureRegion) -> bool:
    """Any other caption may be the name that is typed under a signature, or "Exhibit A"."""
    caption = figure.caption
    return caption is not None and caption.number is not None and caption.kind is CaptionKind.FIGURE


def _is_chart(figure: FigureRegion) -> bool:
    """A chart's curve is much like a signature, but no signature has numbers along its axes."""
    numbers = sum(is_number(word.text) for word in figure.words)
    return numbers >= _TICKS and 2 * numbers > len(figure.words)


def _is_sure(figure: FigureRegion, page: Page) -> bool:
    """On a scan, dirt or a black surround can pass for a picture, with a whole letter in it."""
    return page.scan is None or _is_numbered(figure)


def _explains(box: Box, score: float, figure: FigureRegion) -> bool:
    return _is_all_of(box, figure) or (score >= _OVERRULING_SCORE and _is_detail(box, figure))


def _is_detail(box: Box, figure: FigureRegion) -> bool:
    """Such as a curve of a chart, or the engraver's name."""
    return box.share_inside(figure.box) > _INSIDE and not _is_all_of(box, figure)


def _is_all_of(box: Box, figure: FigureRegion) -> bool:
    if _is_numbered(figure):
        return False
    shared = max(box.share_inside(figure.box), figure.box.share_inside(box))
    return shared > _INSIDE and figure.box.area < _SIGNATURE_BLOCK * box.area


def _suspects_drawn(page: Page, lines: list[Line], figures: list[Box]) -> Pixels | None:
    """The page with nothing on it but its words and what may be a signature."""
    suspects = [each.box for each in page.pictures if _fits_a_signature(each.box, page)]
    suspects += [each.box for each in page.text_pictures] + _curves_at_cues(page, lines)
    suspects += page.marks
    suspects = [box for box in suspects if not any(f.holds_center_of(box) for f in figures)]
    if not suspects or (whole := thumbnail_of(page)) is None:
        return None
    thumbnail, scale = np.full_like(whole, 255), whole.shape[1] / page.width
    for box in (*suspects, *(word.box for word in page.words)):
        pixels = box.grown(1).scaled(scale)
        crop(thumbnail, pixels)[:] = crop(whole, pixels)
    return thumbnail


def _fits_a_signature(box: Box, page: Page) -> bool:
    sized = _WIDTHS[0] < box.width < _WIDTHS[1] and _HEIGHTS[0] < box.height < _HEIGHTS[1]
    return (
        sized and box.width > _NARROWEST * box.height and box.center_y > _LETTERHEAD * page.height
    )


def _curves_at_cues(page: Page, lines: list[Line]) -> list[Box]:
    curves = [each.box for each in page.shapes if each.kind is ShapeKind.FREEFORM]
    if not 0 < len(curves) <= _MOST_CURVES:
        return []
    around = Box.around(curves)
    near = (line for line in lines if line.box.touches(around, _CUE_REACH))
    cues = [line.box for line in near if asks_for_signature(line)]
    groups = ([box for box in curves if box.touches(cue, 2 * _CUE_REACH)] for cue in cues)
    return [box for box in map(Box.around, filter(None, groups)) if box.height > _HEIGHTS[0]]
