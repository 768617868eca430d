"""How far a run has come, and how long the rest will take."""

from __future__ import annotations

import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from jobs.processes.scheduler import JobState

# Before this, start-up would dominate any estimate.
WARM_UP_SECONDS = 2.0


@dataclass(slots=True)
class Progress:
    files: int = 0
    files_done: int = 0
    pages_done: int = 0
    _files_read: int = 0
    _pages_of_files_read: int = 0
    _files_open: int = 0
    _pages_unread: int = 0
    _started: float = field(default_factory=time.monotonic)

    def update(self, ended: Iterable[JobState], running: Iterable[JobState]) -> None:
        """Counts pages. The caller counts `files_done`, as some files end without being read."""
        opened = [(each.pages_read, each.page_count) for each in running if each.surveyed]
        self.count((reading.pages_read for reading in ended), opened)

    def count(self, ended: Iterable[int], opened: Sequence[tuple[int, int]]) -> None:
        """Takes the pages read of each file, and of one that is open also all that it has."""
        for pages in ended:
            self._files_read += 1
            self._pages_of_files_read += pages
        self.pages_done = self._pages_of_files_read + sum(read for read, _ in opened)
        self._pages_unread = sum(pages - read for read, pages in opened)
        self._files_open = len(opened)

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    @property
    def pages_per_second(self) -> float:
        return self.pages_done / max(self.seconds, 1e-3)

    @property
    def seconds_left(self) -> float | None:
        """Takes the files not yet opened to be as long as those that were."""
        if not self.pages_done or self.seconds < WARM_UP_SECONDS:
            return None
        pages_in_a_file = (self.pages_done + self._pages_unread) / (
            self._files_read + self._files_open
        )
        unopened = max(0, self.files - self.files_done - self._files_open)
        return (self._pages_unread + unopened * pages_in_a_file) / self.pages_per_second
