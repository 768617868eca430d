"""Lines to stacks: runs of lines, one under another, evenly spaced and of one size."""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from itertools import pairwise

from indexer.model.layout import Line, same_size
from indexer.text.characters import UNSPACED

# Between baselines, in ems: a double-spaced typescript has 2.4.
_MAX_PITCH = 2.7
# A step this much larger than the steps around it is a gap between paragraphs.
_GAP_RATIO = 1.22
# With nothing to compare it with, a step up to this is ordinary line spacing.
_USUAL_PITCH = 1.65


def stack_lines(lines: list[Line]) -> list[list[Line]]:
    lines = sorted(lines, key=lambda line: line.baseline)
    below = _lines_below(lines)
    claims = Counter(other for others in below.values() for other in others)
    following = {
        line: others[0]
        for line, others in below.items()
        if len(others) == 1 and claims[others[0]] == 1 and same_size(line, others[0])
    }
    followers = set(following.values())
    spacing = _usual_pitch(following)
    stacks = []
    for line in lines:
        if line not in followers:
            chain = [line]
            while chain[-1] in following:
                chain.append(following[chain[-1]])
            stacks += _split_at_gaps(chain, spacing)
    return stacks


def _lines_below(lines: list[Line]) -> dict[Line, list[Line]]:
    """For each line, those of the next row down that share some of its width."""
    baselines = [line.baseline for line in lines]
    below: dict[Line, list[Line]] = {}
    for line in lines:
        start = bisect_right(baselines, line.baseline + 0.6 * line.size)
        end = bisect_right(baselines, line.baseline + _MAX_PITCH * line.size)
        under = [other for other in lines[start:end] if other.box.overlap_x(line.box) > 0]
        below[line] = [o for o in under if o.baseline - under[0].baseline < 0.5 * line.size]
    # A short last line leaves the line above it looking past it, at the line after.
    nearest: dict[Line, float] = {}
    for line, others in below.items():
        nearest.update(dict.fromkeys(others, line.baseline))
    return {
        line: [other for other in others if nearest[other] - line.baseline < 0.5 * line.size]
        for line, others in below.items()
    }


def _usual_pitch(following: dict[Line, Line]) -> float:
    """The page's line spacing in ems, so that two double-spaced lines are seen to be a pair."""
    steps = sorted((b.baseline - a.baseline) / a.size for a, b in following.items() if _is_long(a))
    return max(_USUAL_PITCH, 1.1 * steps[len(steps) // 3]) if len(steps) >= 3 else _USUAL_PITCH


def _is_long(line: Line) -> bool:
    return line.box.width > 14 * line.size


def _split_at_gaps(chain: list[Line], spacing: float) -> list[list[Line]]:
    steps = [b.baseline - a.baseline for a, b in pairwise(chain)]
    stacks = [chain[:1]]
    for index, (step, line) in enumerate(zip(steps, chain[1:], strict=True)):
        around = sorted(steps[max(0, index - 3) : index] + steps[index + 1 : index + 4])
        usual = around[len(around) // 3] if around else step
        airy = 1.3 if UNSPACED.match(line.text) else 1.0  # Chinese and Japanese are set wider
        loose = step > airy * spacing * line.size and len(chain) < 4
        if loose or step > max(_GAP_RATIO * usual, 1.2 * line.size):
            stacks.append([])
        stacks[-1].append(line)
    return stacks
