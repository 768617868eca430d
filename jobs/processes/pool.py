"""Runs tasks side by side in disposable processes."""

from __future__ import annotations

from collections.abc import Callable
from multiprocessing.connection import wait

from jobs.processes.messages import Message, Task, Yielded
from jobs.processes.process import CHECK_SECONDS, Process

Listener = Callable[[Message], None]


class Pool:
    """Processes start when they are first needed, so a run with nothing to do starts none."""

    def __init__(self, size: int, memory_mb: int) -> None:
        self.size = size
        self._memory_mb = memory_mb
        self._idle: list[Process] = []
        self._busy: dict[Process, Listener] = {}

    @property
    def has_room(self) -> bool:
        return len(self._busy) < self.size

    @property
    def busy(self) -> bool:
        return bool(self._busy)

    def start(self, task: Task, seconds: int, listener: Listener, *, fresh: bool = False) -> None:
        """A `fresh` process holds nothing of earlier tasks, such as OCR models and word lists."""
        if fresh and self._idle:
            self._idle.pop().close()
        process = Process(self._memory_mb) if fresh else self._take()
        self._busy[process] = listener
        process.start(task, seconds)

    def listen(self) -> None:
        """Waits a moment for the running tasks, and tells their listeners what happened."""
        wait([process.connection for process in self._busy], CHECK_SECONDS)
        for process, listener in list(self._busy.items()):
            while process in self._busy and (message := process.poll()):
                if not isinstance(message, Yielded):
                    del self._busy[process]
                    self._idle.append(process)
                listener(message)

    def close(self) -> None:
        """Ends every process. The pool can be used again afterwards."""
        for process in [*self._idle, *self._busy]:
            process.close()
        self._idle.clear()
        self._busy.clear()

    def _take(self) -> Process:
        while self._idle:
            process = self._idle.pop()
            if process.reusable:
                return process
            process.close()
        return Process(self._memory_mb)
