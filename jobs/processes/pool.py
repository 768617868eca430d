"""Runs tasks side by side in disposable processes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import wait

from jobs.processes.messages import Lost, Message, Task, Yielded
from jobs.processes.process import CHECK_SECONDS, Process

Listener = Callable[[Message], None]

# A process that is killed from outside says little about its file, until that keeps happening.
MOST_KILLS = 3


@dataclass(slots=True)
class _Run:
    task: Task
    seconds: int
    listener: Listener
    kills: int = 0
    told: int = 0  # values that the listener has had
    repeats: int = 0  # of those, the ones that a new process is still to yield


class Pool:
    """Processes start when they are first needed, so a run with nothing to do starts none."""

    def __init__(self, size: int, memory_mb: int) -> None:
        self.size = size
        self._memory_mb = memory_mb
        self._idle: list[Process] = []
        self._busy: dict[Process, _Run] = {}

    @property
    def room(self) -> int:
        """How many more tasks could start."""
        return self.size - len(self._busy)

    @property
    def busy(self) -> bool:
        return bool(self._busy)

    def start(self, task: Task, seconds: int, listener: Listener, *, fresh: bool = False) -> None:
        """A `fresh` process holds nothing of earlier tasks, such as OCR models and word lists."""
        if fresh and self._idle:
            self._idle.pop().close()
        process = Process(self._memory_mb) if fresh else self._take()
        self._busy[process] = _Run(task, seconds, listener)
        process.start(task, seconds)

    def listen(self) -> None:
        """Waits a moment for the running tasks, and tells their listeners what happened."""
        wait([process.connection for process in self._busy], CHECK_SECONDS)
        for process in list(self._busy):
            while process in self._busy and (message := process.poll()):
                self._pass_on(process, message)

    def close(self) -> None:
        """Ends every process. The pool can be used again afterwards."""
        for process in [*self._idle, *self._busy]:
            process.close()
        self._idle.clear()
        self._busy.clear()

    def _pass_on(self, process: Process, message: Message) -> None:
        run = self._busy[process]
        if not isinstance(message, Yielded):
            del self._busy[process]
            self._idle.append(process)
        elif run.repeats:
            run.repeats -= 1
            return
        else:
            run.told += 1
        if isinstance(message, Lost) and message.was_killed and run.kills + 1 < MOST_KILLS:
            run.kills, run.repeats = run.kills + 1, run.told
            self._busy[process := self._take()] = run
            process.start(run.task, run.seconds)
        else:
            run.listener(message)

    def _take(self) -> Process:
        while self._idle:
            process = self._idle.pop()
            if process.reusable:
                return process
            process.close()
        return Process(self._memory_mb)
