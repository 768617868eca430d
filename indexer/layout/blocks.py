"""Stacks of lines to blocks, cut where a paragraph, a list item or a heading ends."""

from __future__ import annotations

from itertools import pairwise
from statistics import median_high

from indexer.layout.cues import (
    has_bullet,
    has_item_number,
    is_finished,
    is_hyphenated,
    is_wordy,
    starts_lower,
)
from indexer.layout.lines import is_right_to_left
from indexer.layout.stacks import stack_lines
from indexer.model.geometry import Box, Frame
from indexer.model.layout import Line, TextBlock

# In ems. Paragraph indents are 1 to 5; a scan's margin wavers by less than half of one.
_INDENT = 0.6
# The margin is judged from this many lines either way, since it shifts around a picture.
_MARGIN_LINES = 4
# A line that stops mid-sentence must leave this much of the width empty to be a line of its own.
_UNFINISHED_ROOM = 0.22
# In points, about 40 letters: nobody wraps a text file narrower.
_PLAIN_WIDTH = 240
_FRAGMENT_LETTERS = 10


def group_blocks(lines: list[Line], frame: Frame) -> list[TextBlock]:
    blocks = []
    for stack in stack_lines(_with_fragments_absorbed(lines)):
        edges = _Edges(stack)
        itemised = edges.plain and _is_itemised(stack)
        starts = [0]
        for index in range(1, len(stack)):
            if itemised or _starts_block(stack, index, starts[-1], edges):
                starts.append(index)
        for start, end in pairwise([*starts, len(stack)]):
            indented, runs_on = edges.is_indented(start), not itemised and edges.is_full(end - 1)
            blocks.append(TextBlock(frame, stack[start:end], indented=indented, runs_on=runs_on))
    return blocks


def _with_fragments_absorbed(lines: list[Line]) -> list[Line]:
    """The limits of a sum, or a tall bracket, overlap their line and would cut its stack."""
    kept = sorted(lines, key=lambda line: -line.box.width)
    for fragment in [line for line in reversed(kept) if len(line.text) <= _FRAGMENT_LETTERS]:
        hosts = [
            line
            for line in kept
            if line.box.left - line.size < fragment.box.center_x < line.box.right + line.size
            and line.box.overlap_y(fragment.box) > 0.1 * fragment.box.height
            and line.box.width > 2 * fragment.box.width
            and fragment.size < 1.5 * line.size
        ]
        if hosts:
            host = max(hosts, key=lambda line: line.box.overlap_y(fragment.box))
            place = sum(word.box.left <= fragment.box.left for word in host.words)
            host.words[place:place] = fragment.words
            host.text = " ".join(word.text for word in host.words)
            kept.remove(fragment)
    return kept


def _is_itemised(stack: list[Line]) -> bool:
    """A log or a list has a record on each line; wrapped prose starts most lines mid-sentence."""
    fresh = all(line.text[0].isupper() or not line.text[0].isalpha() for line in stack)
    return len(stack) >= 4 and fresh and not stack[0].text.isupper()


class _Edges:
    """Where each line of a stack starts and ends, mirrored for scripts that run leftwards."""

    def __init__(self, stack: list[Line]) -> None:
        self._stack = stack
        self.plain = stack[0].is_plain
        backward = not self.plain and is_right_to_left(stack[0].text)
        self.boxes = [
            Box(-box.right, box.top, -box.left, box.bottom) if backward else box
            for box in (line.box for line in stack)
        ]

    def around(self, index: int) -> Box:
        return Box.around(self.boxes[max(0, index - _MARGIN_LINES) : index + _MARGIN_LINES + 1])

    def room_after(self, index: int) -> float:
        margin = self.around(index).right
        if self.plain:
            # Lines that were set in proportional type vary in letters, and converters join some.
            near = self.boxes[max(0, index - _MARGIN_LINES) : index + _MARGIN_LINES + 1]
            margin = max(median_high(box.right for box in near), near[0].left + _PLAIN_WIDTH)
        return margin - self.boxes[index].right

    def is_indented(self, index: int) -> bool:
        other = index + 1 if index + 1 < len(self.boxes) else index - 1
        return self.boxes[index].left - self.boxes[other].left > _INDENT * self._stack[index].size

    def is_full(self, index: int) -> bool:
        line = self._stack[index]
        if len(self._stack) == 1:
            return is_wordy(line, 5) or is_hyphenated(line)
        ragged = (
            self.plain
            or sum(self.room_after(i) > line.size for i in range(max(0, index - 4), index)) > 1
        )
        allowed = _UNFINISHED_ROOM * self.around(index).width if ragged else 0
        return self.room_after(index) < max(2 * line.size, allowed)

    def is_centred(self, index: int) -> bool:
        before, box, size = self.boxes[index - 1], self.boxes[index], self._stack[index].size
        return abs(before.center_x - box.center_x) < 0.5 * size < abs(before.left - box.left)


def _starts_block(stack: list[Line], index: int, start: int, edges: _Edges) -> bool:
    before, line = stack[index - 1], stack[index]
    size = line.size
    if is_hyphenated(before):
        return False
    finished = is_finished(before)
    room = edges.room_after(index - 1)
    ended_early = room > line.words[0].box.width + size
    shift = edges.boxes[index].left - edges.boxes[index - 1].left
    in_list = has_bullet(stack[start]) or has_item_number(stack[start])
    if has_bullet(line) and (in_list or finished or ended_early or line.text[0] not in "*+–—-"):
        return True
    if has_item_number(line) and (
        ended_early or (in_list and (finished or shift < -_INDENT * size))
    ):
        return True
    if starts_lower(line):
        return False
    if _changes_weight(before, line, finished=finished, ended_early=ended_early):
        return True
    if edges.is_centred(index) and not finished:
        return False
    if ended_early and (finished or room > _UNFINISHED_ROOM * (before.box.width + room)):
        return finished or not _is_mid_sentence(before)
    if not finished:
        return not is_wordy(before, 5) and _is_capitals(before) and not _is_capitals(line)
    if shift > _INDENT * size:
        # A first line is indented; so is the second of a hanging item, but the third stays there.
        hanging = index - 1 == start and (in_list or not edges.is_indented(index))
        return not hanging
    return shift < -_INDENT * size and index - 1 > start


def _changes_weight(before: Line, line: Line, *, finished: bool, ended_early: bool) -> bool:
    """A heading set close to its text differs from it in every word."""
    if all(word.bold for word in before.words) and not any(word.bold for word in line.words[:2]):
        return True
    both_short = max(len(before.words), len(line.words)) <= 5 and before.bold != line.bold
    if (ended_early or both_short) and before.words[0].font not in {
        word.font for word in line.words
    }:
        return len({word.font for word in before.words}) == 1
    starts_bold = line.words[0].bold and not before.words[-1].bold
    return starts_bold and (ended_early or (finished and all(word.bold for word in line.words)))


def _is_mid_sentence(line: Line) -> bool:
    """Prose that stops short beside a picture, or before a word too long to fit."""
    last = line.words[-1].text
    return is_wordy(line, 4) and (last[-1] == "," or (last.islower() and len(last) <= 4))


def _is_capitals(line: Line) -> bool:
    return line.text.isupper() and sum(map(str.isalpha, line.text)) > 4
