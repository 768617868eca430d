"""The outline of a mark as text: SVG's path data, with absolute M, L, C and Z."""

from __future__ import annotations

import re

from indexer.cv.model import PathCommand

_POINTS = {"M": 1, "L": 1, "C": 3, "Z": 0}
_FURTHEST = 20_000


def number(value: float) -> str:
    return f"{round(value, 2) + 0.0:g}" if abs(value) < 10_000 else f"{value:.0f}"


def path_text(path: tuple[PathCommand, ...]) -> str:
    return " ".join(
        " ".join([step, *(number(each) for point in points for each in point)])
        for step, points in path
    )


def parse_path(text: str) -> tuple[PathCommand, ...]:
    """Raises ValueError."""
    steps: list[PathCommand] = []
    for step, rest in re.findall("([A-Za-z])([^A-Za-z]*)", text):
        values = [float(each) for each in rest.replace(",", " ").split()]
        if len(values) != 2 * _POINTS.get(step, -1) or any(abs(v) > _FURTHEST for v in values):
            raise ValueError(step + rest)
        steps.append((step, tuple(zip(values[::2], values[1::2], strict=True))))
    if not steps or steps[0][0] != "M":
        raise ValueError(text)
    return tuple(steps)
