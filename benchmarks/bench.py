"""What every benchmark is given."""

from __future__ import annotations

import tempfile
from dataclasses import dataclass
from pathlib import Path

from benchmarks.inputs import Batch


@dataclass(frozen=True, slots=True)
class Bench:
    digital: Batch
    scans: Batch
    scratch: Path
    kept: Path  # for what takes long to make: the peers and the large libraries
    scale: float  # of the inputs that are made
    search_server: str | None

    def sized(self, count: int) -> int:
        return max(1, round(count * self.scale))

    def new_folder(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self.scratch))
