"""Reads files on the pool. Long files are shared by page range; a bad page costs one page."""

from __future__ import annotations

import logging
import tempfile
import time
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from indexer.errors import ExtractionError
from jobs.processes import tasks
from jobs.processes.messages import Done, Failed, Lost, Message, Task, Yielded
from jobs.processes.page_ranges import USUAL_PAGES, page_ranges
from jobs.processes.pool import Listener, Pool
from jobs.processes.tasks import FileOpened, Finished, Job, PageRead
from jobs.processes.unpacking import Unpacked, unpack
from store.settings import Settings

log = logging.getLogger(__name__)

# Each range opens the file again, which only pays from about two ranges of the usual size.
SHARE_ABOVE_PAGES = 2 * USUAL_PAGES
# A lone worker gains nothing by ranges, until the readers' caches of a long file get large.
SHARE_ALONE_ABOVE_PAGES = 200
# Past this the file is at fault, and waiting out the budget on every page would stall the run.
MOST_LOST_PAGES = 3
# Joining pages costs far less than reading them: this many get the time of one.
PAGES_JOINED_IN_ONE_BUDGET = 100
# Joining so many takes as much memory as a reader has gathered, so the two are not added up.
JOIN_AFRESH_ABOVE_PAGES = 500

_REMEDY = (
    "The file may be damaged: save it again from a viewer, or raise PAGEHOUND_PAGE_SECONDS or "
    "PAGEHOUND_WORKER_MEMORY_MB."
)


@dataclass(slots=True, eq=False)
class JobState:
    """A file on its way through the pool, and in the end its result or its error."""

    job: Job
    surveyed: FileOpened | None = None
    pages_read: int = 0
    result: object = None
    has_result: bool = False
    error: ExtractionError | None = None
    ended: bool = False
    started: float = field(default_factory=time.monotonic)
    lost: dict[int, str] = field(default_factory=dict)
    open_ranges: int = 0
    spool: tempfile.TemporaryDirectory[str] | None = None
    inner_files: list[Unpacked] = field(default_factory=list)
    unpacking_error: ExtractionError | None = None  # those before it stand

    @property
    def page_count(self) -> int:
        return self.surveyed.page_count if self.surveyed else 0


@dataclass(slots=True)
class _Range:
    reading: JobState
    unread: range


@dataclass(frozen=True, slots=True)
class _Step:
    reading: JobState
    task: Task
    seconds: int
    listener: Listener
    fresh: bool = False


class Scheduler:
    def __init__(self, settings: Settings, scratch: str | None = None) -> None:
        self._scratch = scratch
        self._settings = settings
        self._pool = Pool(settings.workers, settings.worker_memory_mb)
        self._steps: deque[_Step] = deque()
        self.readings: list[JobState] = []

    def advance(self, next_job: Callable[[], Job | None]) -> list[JobState]:
        """Works for a moment, asking for a job whenever a process is free. Returns what ended."""
        self._fill(next_job)
        if self._pool.busy:
            self._pool.listen()
        ended = [reading for reading in self.readings if reading.ended]
        self.readings = [reading for reading in self.readings if not reading.ended]
        self._fill(next_job)  # so that no process waits while the caller stores the results
        return ended

    def read_all(self, jobs: Iterator[Job]) -> Iterator[list[JobState]]:
        """What has ended, several times a second, until every job has."""
        while (ended := self.advance(lambda: next(jobs, None))) or self._pool.busy:
            yield ended

    def close(self) -> None:
        self._pool.close()
        for reading in self.readings:
            self._end(reading)
        self.readings.clear()
        self._steps.clear()

    def _fill(self, next_job: Callable[[], Job | None]) -> None:
        while self._pool.room:
            if self._steps:
                step = self._steps.popleft()
                if not step.reading.ended:
                    self._pool.start(step.task, step.seconds, step.listener, fresh=step.fresh)
            elif job := next_job():
                self._begin(job)
            else:
                return

    def _begin(self, job: Job) -> None:
        reading = JobState(job)
        self.readings.append(reading)
        is_shared = self._pool.size > 1
        share_above = SHARE_ABOVE_PAGES if is_shared else SHARE_ALONE_ABOVE_PAGES
        task = partial(tasks.read_file, job, self._settings.max_file_mb, share_above, is_shared)
        self._pool.start(task, self._settings.page_seconds, partial(self._on_file, reading))

    def _on_file(self, reading: JobState, message: Message) -> None:
        match message:
            case Yielded(FileOpened() as surveyed):
                reading.surveyed = surveyed
            case Yielded(PageRead()):
                reading.pages_read += 1
            case Done() if not (reading.ended or reading.has_result):
                self._share(reading)
            case Lost(reason) if reading.pages_read < reading.page_count:
                self._lose_page(reading, reading.pages_read + 1, reason)
                self._share(reading)
            case _:
                self._on_last_step(reading, message)

    def _on_range(self, part: _Range, message: Message) -> None:
        reading = part.reading
        if reading.ended:
            return
        if isinstance(message, Yielded):
            part.unread = part.unread[1:]
            reading.pages_read += 1
        elif isinstance(message, Failed):
            self._on_last_step(reading, message)
        else:
            reading.open_ranges -= 1
            if isinstance(message, Lost) and part.unread:
                self._lose_page(reading, part.unread[0], message.reason)
                self._queue_range(reading, part.unread[1:])
            self._join_when_read(reading)

    def _on_last_step(self, reading: JobState, message: Message) -> None:
        match message:
            case Yielded(Finished(result)):
                # It ends with the task, or the process would stand idle while this is stored.
                reading.result, reading.has_result = result, True
            case Done() | Lost() if reading.has_result:
                self._unpack(reading)
            case Failed(error, traceback):
                if traceback:
                    log.error("That fault was while reading %s.", reading.job.name)
                self._end(reading, error)
            case Lost(reason):
                self._end(reading, ExtractionError(f"Reading the file {reason}. {_REMEDY}"))

    def _unpack(self, reading: JobState) -> None:
        """As a step of its own, so that whatever happens in it, the file's own text stands."""
        job = reading.job
        if not (job.unpack_to and reading.surveyed and reading.surveyed.may_have_inner_files):
            self._end(reading)
            return
        task = partial(unpack, job, job.unpack_to, self._settings.max_file_mb)
        listener = partial(self._on_unpacking, reading)
        self._steps.appendleft(_Step(reading, task, self._settings.page_seconds, listener))

    def _on_unpacking(self, reading: JobState, message: Message) -> None:
        match message:
            case Yielded(Unpacked() as file):
                reading.inner_files.append(file)
                return
            case Failed(error):
                reading.unpacking_error = error
            case Lost(reason):
                reading.unpacking_error = ExtractionError(f"Unpacking {reason}. {_REMEDY}")
        self._end(reading)

    def _share(self, reading: JobState) -> None:
        """Queues, in ranges, every page that is not known to be bad."""
        if reading.ended:
            return
        reading.spool = tempfile.TemporaryDirectory(
            prefix="pagehound-", dir=self._scratch, ignore_cleanup_errors=True
        )
        reading.pages_read = len(reading.lost)
        # Each range has its cost, so a short file is cut up only for readers that stand idle.
        is_short = reading.page_count <= SHARE_ABOVE_PAGES
        readers = self._pool.room if is_short else self._pool.size
        for numbers in page_ranges(reading.page_count, reading.lost, readers):
            self._queue_range(reading, numbers)
        self._join_when_read(reading)

    def _queue_range(self, reading: JobState, numbers: range) -> None:
        if numbers and reading.spool:
            reading.open_ranges += 1
            task = partial(tasks.read_range, reading.job, numbers, Path(reading.spool.name))
            listener = partial(self._on_range, _Range(reading, numbers))
            self._steps.append(_Step(reading, task, self._settings.page_seconds, listener))

    def _join_when_read(self, reading: JobState) -> None:
        if reading.open_ranges or not reading.spool or not reading.surveyed:
            return
        spool = Path(reading.spool.name)
        task = partial(tasks.join_pages, reading.job, reading.surveyed, spool, reading.lost)
        budgets = 1 + reading.page_count // PAGES_JOINED_IN_ONE_BUDGET
        listener = partial(self._on_last_step, reading)
        seconds = budgets * self._settings.page_seconds
        fresh = reading.page_count > JOIN_AFRESH_ABOVE_PAGES
        self._steps.appendleft(_Step(reading, task, seconds, listener, fresh))

    def _lose_page(self, reading: JobState, number: int, reason: str) -> None:
        reading.lost[number] = reason
        reading.pages_read += 1
        if len(reading.lost) > MOST_LOST_PAGES or len(reading.lost) == reading.page_count:
            number, reason = max(reading.lost.items())  # not whichever reader was the slowest
            self._end(reading, ExtractionError(f"Reading page {number} {reason}. {_REMEDY}"))

    def _end(self, reading: JobState, error: ExtractionError | None = None) -> None:
        if reading.ended:
            return
        reading.ended, reading.error = True, error
        if reading.spool:
            reading.spool.cleanup()
            reading.spool = None
