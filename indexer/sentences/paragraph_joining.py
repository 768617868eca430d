"""Blocks to paragraphs: finds where each one goes on, past notes, floats and page breaks."""

from __future__ import annotations

from indexer.layout.cues import is_finished, is_hyphenated, is_wordy, starts_lower
from indexer.model.document import HEADING_ROLES, Role
from indexer.model.layout import TextBlock, same_size

# A run of full-page tables and figures can part a sentence by several pages.
_MAX_PAGES_APART = 8
_MAX_PARAGRAPHS_APART = 120
_FLOWING = (Role.BODY, Role.LIST, Role.FOOTNOTE)
_FRAGMENT_LETTERS = 8

# A link needs this much evidence. A small letter after an open sentence is enough by itself; a
# capital needs a full line before it and a reason for the break.
_GOOD_ENOUGH = 2.0
_SAME_ROW = 5.0
_SMALL_LETTER = 2.3
_FULL_LINE = 2.2
_OPEN_ENDING = 1.0  # a hyphen, a comma, or a word that no sentence ends on
_NEW_COLUMN = 1.8
_SAME_COLUMN = 0.9
_LIKE_PROSE = 0.5
_SAME_WIDTH = 0.4
_AFTER_ABBREVIATION = 3.0
_MISSING_INDENT = 2.1
# Evidence against.
_OTHER_SIZE = 2.0
_INDENT = 1.5
_TURNS_BOLD = 1.0
_OTHER_FONT = 0.8
# Against, for each paragraph in between: the more it is like the text, the less it is skipped.
_PAST_PROSE = 1.0
_PAST_HEADING = 0.7
_PAST_SIDEBAR = 0.3
_PAST_FRAGMENT = 0.05
_PAST_NOTE = 0.01
_TOO_FAR = 4.0


def join_paragraphs(blocks: list[TextBlock]) -> list[list[TextBlock]]:
    """`blocks` are in reading order. Each paragraph takes the place of its first block."""
    paragraphs: list[list[TextBlock]] = []
    recent: list[list[TextBlock]] = []  # by their last block, latest last
    for block in blocks:
        paragraph = _continued_by(block, recent)
        if paragraph is None:
            paragraph = []
            paragraphs.append(paragraph)
        paragraph.append(block)
        if block.role is not Role.FURNITURE and not (block.pinned or block.is_field):
            recent = [each for each in recent[-_MAX_PARAGRAPHS_APART:] if each is not paragraph]
            recent.append(paragraph)
    return paragraphs


def _continued_by(block: TextBlock, recent: list[list[TextBlock]]) -> list[TextBlock] | None:
    if block.role is Role.LIST:
        return recent[-1] if recent and _closes_bracket(recent[-1][-1], block) else None
    if block.pinned or block.is_field or block.role not in (*_FLOWING, Role.FORMULA, Role.HEADING):
        return None
    if recent and _is_one_formula(recent[-1], block):
        return recent[-1]
    best, best_score = None, _GOOD_ENOUGH
    distance = 0.0
    for paragraph in reversed(recent):
        last = paragraph[-1]
        if block.page - last.page > _MAX_PAGES_APART or distance > _TOO_FAR:
            break
        score = _fit(paragraph, block, adjacent=paragraph is recent[-1]) - distance
        if score > best_score:
            best, best_score = paragraph, score
        distance += _obstruction(last, block)
    return best


def _closes_bracket(last: TextBlock, block: TextBlock) -> bool:
    """ "(see page / 12) and so on" only looks like a numbered item."""
    left_open = last.text.rfind("(") > last.text.rfind(")")
    return left_open and last.runs_on and block.lines[0].words[0].text.endswith(")")


def _is_one_formula(paragraph: list[TextBlock], block: TextBlock) -> bool:
    """A displayed formula falls into many fragments, each of which would be a hit of its own."""
    is_fragment = block.role is Role.FORMULA or (
        len(block.text) <= _FRAGMENT_LETTERS and not is_wordy(block.lines[0], 2)
    )
    near = any(
        each.page == block.page and each.box.touches(block.box, 2 * block.size)
        for each in paragraph[-12:]
    )
    return paragraph[0].role is Role.FORMULA and is_fragment and near


def _obstruction(between: TextBlock, block: TextBlock) -> float:
    """How much it counts against a link that `between` stands in the way."""
    if between.role in HEADING_ROLES:
        return _PAST_HEADING
    if between.role not in (Role.BODY, Role.LIST) or not same_size(between, block):
        return _PAST_NOTE
    if not any(is_wordy(line, 4) for line in between.lines[:2]):
        return _PAST_FRAGMENT
    return _PAST_PROSE if between.font == block.font else _PAST_SIDEBAR


def _fit(paragraph: list[TextBlock], block: TextBlock, *, adjacent: bool) -> float:
    """The evidence that `block` carries on from the paragraph's last block."""
    last = paragraph[-1]
    same_row = adjacent and _is_same_row(last, block)
    if not _roles_allow(paragraph, block, adjacent=adjacent, same_row=same_row):
        return 0.0
    score = -_OTHER_FONT * (last.font != block.font) - _OTHER_SIZE * (not same_size(last, block))
    if len(last.lines) > 1 and len(block.lines) > 1:
        narrower, wider = sorted((last.box.width, block.box.width))
        score += _SAME_WIDTH * (narrower > 0.9 * wider)
    end = last.lines[-1]
    if is_finished(end):
        return score + _fit_after_stop(last, block)
    if same_row:
        return score + _SAME_ROW
    if not starts_lower(block.lines[0]):
        return score + _fit_at_capital(last, block, adjacent=adjacent)
    score += _SMALL_LETTER + _FULL_LINE * last.runs_on + _OPEN_ENDING * is_hyphenated(end)
    return score + _LIKE_PROSE * (is_wordy(end, 3) or len(last.lines) > 1)


def _roles_allow(
    paragraph: list[TextBlock], block: TextBlock, *, adjacent: bool, same_row: bool
) -> bool:
    """Roles are guesses, so the text itself may overrule them."""
    last, lower = paragraph[-1], starts_lower(block.lines[0])
    if paragraph[0].role not in _FLOWING and not (adjacent and lower and last.runs_on):
        return False
    if not adjacent and not last.runs_on and not is_wordy(last.lines[-1], 3):
        return False  # an entry of a list, not a line that was cut off
    if (last.role is Role.FOOTNOTE) != (block.role is Role.FOOTNOTE) and not lower:
        return False
    if not same_size(last, block) and not (lower and abs(last.size / block.size - 1) < 0.25):
        return False
    if block.role in (Role.FORMULA, Role.HEADING) and not same_row:
        cut_off = last.runs_on and not is_finished(last.lines[-1]) and len(last.lines) > 1
        return cut_off and is_finished(block.lines[-1]) and _is_elsewhere(last, block)
    return True


def _fit_at_capital(last: TextBlock, block: TextBlock, *, adjacent: bool) -> float:
    """The next word may be a name or a number, or in a script that has no small letters."""
    if not last.runs_on or not any(is_wordy(line, 4) for line in last.lines[-2:]):
        return 0.0
    word, first = last.lines[-1].words[-1], block.lines[0]
    sign = word.text[-1]
    caseless = sign.isalpha() and sign.upper() == sign.lower()
    score = _OPEN_ENDING * (word.text.islower() or sign in ",-–(、，" or caseless)
    score += _NEW_COLUMN if _is_elsewhere(last, block) or not adjacent else _SAME_COLUMN
    score += _LIKE_PROSE * ((len(last.lines) > 1) + is_wordy(first, 4))
    return score - _INDENT * block.indented - _TURNS_BOLD * (first.words[0].bold and not word.bold)


def _fit_after_stop(last: TextBlock, block: TextBlock) -> float:
    if not last.runs_on or block.indented or not _is_elsewhere(last, block):
        return 0.0
    if starts_lower(block.lines[0]):
        return _AFTER_ABBREVIATION
    # Where paragraphs are marked by an indent, a column that starts without one starts mid-way.
    return _MISSING_INDENT * (last.indented and len(block.lines) > 1)


def _is_elsewhere(last: TextBlock, block: TextBlock) -> bool:
    """In another column, on another page, or past something that interrupts the column."""
    gap = block.box.top - last.box.bottom
    return block.page != last.page or gap < -block.size or gap > 4 * block.size


def _is_same_row(last: TextBlock, block: TextBlock) -> bool:
    """One line that a wide space or a formula has cut in two."""
    end, start = last.lines[-1], block.lines[0]
    level = block.page == last.page and abs(end.baseline - start.baseline) < 0.6 * end.size
    return level and -end.size < start.box.left - end.box.right < 1.5 * end.size
