"""How far a run has come, and how long the rest will take."""

from __future__ import annotations

import time
from collections.abc import Iterable
from dataclasses import dataclass, field

from jobs.reading import Reading

# Before this, start-up would dominate any estimate.
SETTLED_SECONDS = 2.0


@dataclass(slots=True)
class Progress:
    files: int = 0
    files_done: int = 0
    pages_done: int = 0
    _pages_ended: int = 0
    _pages_unread: int = 0
    _files_surveyed: int = 0
    _started: float = field(default_factory=time.monotonic)

    def update(self, ended: Iterable[Reading], running: Iterable[Reading]) -> None:
        for reading in ended:
            self.files_done += 1
            self._pages_ended += reading.pages_read
        surveyed = [reading for reading in running if reading.surveyed]
        self.pages_done = self._pages_ended + sum(each.pages_read for each in surveyed)
        self._pages_unread = sum(each.page_count - each.pages_read for each in surveyed)
        self._files_surveyed = self.files_done + len(surveyed)

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    @property
    def pages_per_second(self) -> float:
        return self.pages_done / max(self.seconds, 1e-3)

    @property
    def seconds_left(self) -> float | None:
        """Takes the files not yet opened to be as long as those that were."""
        if not self.pages_done or self.seconds < SETTLED_SECONDS:
            return None
        pages_in_a_file = (self.pages_done + self._pages_unread) / self._files_surveyed
        unopened = max(0, self.files - self._files_surveyed)
        return (self._pages_unread + unopened * pages_in_a_file) / self.pages_per_second
