"""Blocks to paragraphs: finds where each one goes on, past notes, floats and page breaks."""

from __future__ import annotations

from indexer.document import Role
from indexer.layout.cues import is_finished, is_hyphenated, is_wordy, starts_lower
from indexer.layout.model import Block, same_size

# A run of full-page tables and figures can part a sentence by several pages.
_MAX_PAGES_APART = 8
_MAX_PARAGRAPHS_APART = 120
_FLOWING = (Role.BODY, Role.LIST, Role.FOOTNOTE)
_GOOD_ENOUGH = 2.0


def join_paragraphs(blocks: list[Block]) -> list[list[Block]]:
    """`blocks` are in reading order. Each paragraph takes the place of its first block."""
    paragraphs: list[list[Block]] = []
    recent: list[list[Block]] = []  # by their last block, latest last
    for block in blocks:
        paragraph = _continued_by(block, recent)
        if paragraph is None:
            paragraph = []
            paragraphs.append(paragraph)
        paragraph.append(block)
        if block.role is not Role.FURNITURE:
            recent = [each for each in recent[-_MAX_PARAGRAPHS_APART:] if each is not paragraph]
            recent.append(paragraph)
    return paragraphs


def _continued_by(block: Block, recent: list[list[Block]]) -> list[Block] | None:
    if block.role is Role.LIST or block.role not in (*_FLOWING, Role.FORMULA, Role.HEADING):
        return None
    if recent and _is_one_formula(recent[-1], block):
        return recent[-1]
    best, best_score = None, _GOOD_ENOUGH
    distance = 0.0
    for paragraph in reversed(recent):
        last = paragraph[-1]
        if block.page - last.page > _MAX_PAGES_APART or distance > 4:
            break
        score = _fit(paragraph, block, adjacent=paragraph is recent[-1]) - distance
        if score > best_score:
            best, best_score = paragraph, score
        distance += _obstruction(last, block)
    return best


def _is_one_formula(paragraph: list[Block], block: Block) -> bool:
    """A displayed formula falls into many scraps, each of which would be a hit of its own."""
    is_scrap = block.role is Role.FORMULA or (
        len(block.text) <= 8 and not is_wordy(block.lines[0], 2)
    )
    near = any(
        each.page == block.page and each.box.touches(block.box, 2 * block.size)
        for each in paragraph[-12:]
    )
    return paragraph[0].role is Role.FORMULA and is_scrap and near


def _obstruction(between: Block, block: Block) -> float:
    """How much it counts against a link that `between` stands in the way."""
    if between.role in (Role.HEADING, Role.TITLE):
        return 0.7
    if between.role not in (Role.BODY, Role.LIST) or not same_size(between, block):
        return 0.01
    if not any(is_wordy(line, 4) for line in between.lines[:2]):
        return 0.05
    return 1.0 if between.font == block.font else 0.3


def _fit(paragraph: list[Block], block: Block, *, adjacent: bool) -> float:
    """The evidence that `block` carries on from the paragraph's last block."""
    last = paragraph[-1]
    end, start = last.lines[-1], block.lines[0]
    lower = starts_lower(start)
    if paragraph[0].role not in _FLOWING and not (adjacent and lower and last.runs_on):
        return 0.0
    if (last.role is Role.FOOTNOTE) != (block.role is Role.FOOTNOTE) and not lower:
        return 0.0
    resized = not same_size(last, block)
    if resized and not (lower and abs(last.size - block.size) < 0.25 * block.size):
        return 0.0
    same_row = adjacent and _is_same_row(last, block)
    if block.role in (Role.FORMULA, Role.HEADING) and not same_row:
        cut_off = last.runs_on and not is_finished(end) and len(last.lines) > 1
        if not (cut_off and is_finished(block.lines[-1]) and _is_elsewhere(last, block)):
            return 0.0
    score = 0.0 if last.font == block.font else -0.8
    score -= 2.0 * resized
    if len(last.lines) > 1 and len(block.lines) > 1:
        narrower, wider = sorted((last.box.width, block.box.width))
        score += 0.4 if narrower > 0.9 * wider else 0.0
    if is_finished(end):
        return score + _fit_after_stop(last, block)
    if same_row:
        return score + 5.0
    if lower:
        prose = is_wordy(end, 3) or len(last.lines) > 1
        return score + 2.3 + 2.2 * last.runs_on + 1.0 * is_hyphenated(end) + 0.5 * prose
    if not last.runs_on or not any(is_wordy(line, 4) for line in last.lines[-2:]):
        return 0.0
    caseless = end.text[-1].isalpha() and end.text[-1].upper() == end.text[-1].lower()
    score += 1.0 * (end.words[-1].text.islower() or end.text[-1] in ",-–(、，" or caseless)
    score += 1.8 if _is_elsewhere(last, block) or not adjacent else 0.9
    score += 0.6 * (len(last.lines) > 1) + 0.3 * is_wordy(start, 4)
    return score - 1.5 * block.indented - 1.0 * (start.words[0].bold and not end.words[-1].bold)


def _fit_after_stop(last: Block, block: Block) -> float:
    if not last.runs_on or block.indented or not _is_elsewhere(last, block):
        return 0.0
    if starts_lower(block.lines[0]):
        return 3.0  # the stop was an abbreviation's
    # Where paragraphs are marked by an indent, a column that starts without one starts mid-way.
    return 2.1 if last.indented and len(block.lines) > 1 else 0.0


def _is_elsewhere(last: Block, block: Block) -> bool:
    """In another column, on another page, or past something that interrupts the column."""
    gap = block.box.top - last.box.bottom
    return block.page != last.page or gap < -block.size or gap > 4 * block.size


def _is_same_row(last: Block, block: Block) -> bool:
    """One line that a wide space or a formula has cut in two."""
    end, start = last.lines[-1], block.lines[0]
    level = block.page == last.page and abs(end.baseline - start.baseline) < 0.6 * end.size
    return level and -end.size < start.box.left - end.box.right < 1.5 * end.size
