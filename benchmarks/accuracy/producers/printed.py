"""What a producer hands back."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple


class Place(NamedTuple):
    """In points from the top left of a page, which counts from 1."""

    page: int
    left: float
    top: float
    right: float
    bottom: float


@dataclass(frozen=True)
class Printed:
    pdf: bytes
    pages: int
    # By the index of the block: one place for a figure, and one for each cell of a table.
    places: dict[int, list[Place]]
