"""What `check` finds."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple


class Fault(NamedTuple):
    subject: Path | str
    text: str
    repair: Callable[[], object] | None = None  # without one, the text names the remedy
