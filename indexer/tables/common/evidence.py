"""What speaks for a table candidate."""

from __future__ import annotations

from enum import IntEnum


class Evidence(IntEnum):
    """What found a candidate. The weaker it is, the more the cells must look like a table's."""

    ALIGNMENT = 0
    HEADER = 1
    RULES = 2
    LATTICE = 3
