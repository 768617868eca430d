"""One disposable process, held to a time and a memory budget."""

from __future__ import annotations

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from multiprocessing.connection import Pipe

import psutil

from jobs.messages import Lost, Message, Task, Yielded
from store.settings import MEGABYTE

# Short enough that a runaway allocation is caught before the machine swaps.
CHECK_SECONDS = 0.2
# Native libraries leak and fragment, so a process that has grown is replaced between tasks.
RETIRE_ABOVE_MB = 700
# The pool gives each core a process; threads inside them would only fight over the cores.
_ONE_THREAD = dict.fromkeys(
    ("OMP_THREAD_LIMIT", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OPENCV_FOR_THREADS_NUM"), "1"
)


class Process:
    def __init__(self, memory_mb: int) -> None:
        self.connection, theirs = Pipe()
        with theirs:
            self._child = subprocess.Popen(
                # -P keeps the current folder, which may have a `jobs/` of its own, off sys.path.
                [sys.executable, "-P", "-m", "jobs.child", str(theirs.fileno())],
                pass_fds=[theirs.fileno()],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                env={**os.environ, **_ONE_THREAD},
                start_new_session=True,  # Ctrl-C is the parent's to handle
            )
        self._memory_mb = memory_mb
        self._seconds = 0.0
        self._deadline = 0.0

    def start(self, task: Task, seconds: float) -> None:
        """`seconds` is the longest that the task may go without yielding."""
        self._seconds = seconds
        self._deadline = time.monotonic() + seconds
        with suppress(ConnectionError):  # `poll` reports the death
            self.connection.send(task)

    def poll(self, timeout: float = 0.0) -> Message | None:
        """The task's next message. After `Lost` the process is gone."""
        if self.connection.poll(timeout):
            return self._receive()
        if time.monotonic() > self._deadline:
            return self._lose(f"took more than {self._seconds:g} seconds")
        if self._resident_mb() > self._memory_mb:
            return self._lose(f"needed more than {self._memory_mb} MB of memory")
        return None

    @property
    def reusable(self) -> bool:
        return self._child.poll() is None and self._resident_mb() < RETIRE_ABOVE_MB

    def close(self) -> None:
        if self._child.returncode is None:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._child.pid, signal.SIGKILL)  # with a `tesseract` that it started
        self._child.wait()
        if self._child.stdin:
            self._child.stdin.close()
        self.connection.close()

    def _receive(self) -> Message:
        try:
            message: Message = self.connection.recv()
        except (EOFError, OSError):
            return self._lose("crashed the process")
        if isinstance(message, Yielded):
            self._deadline = time.monotonic() + self._seconds
        return message

    def _lose(self, reason: str) -> Lost:
        self.close()
        return Lost(reason)

    def _resident_mb(self) -> float:
        try:
            return float(psutil.Process(self._child.pid).memory_info().rss) / MEGABYTE
        except psutil.Error:
            return 0.0
