"""One disposable process, held to a time and a memory budget."""

from __future__ import annotations

import logging
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from multiprocessing.connection import Pipe

import psutil

from jobs.processes.messages import Failed, Lost, Message, Task, Yielded
from store.display import counted
from store.settings import MEGABYTE

log = logging.getLogger(__name__)

# Short enough that a runaway allocation is caught before the machine swaps.
CHECK_SECONDS = 0.2
# From closing its pipe to its end. That is a moment, but a long one on a machine that is swapping.
EXIT_SECONDS = 10.0
# Native libraries leak and fragment, so a process that has grown is replaced between tasks.
RETIRE_ABOVE_MB = 350
# The pool gives each core a process; threads inside them would only fight over the cores.
_ONE_THREAD = dict.fromkeys(
    ("OMP_THREAD_LIMIT", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OPENCV_FOR_THREADS_NUM"), "1"
)
# Left alone, glibc hands each page-sized array back to the system, which must clear it again for
# the next: a twentieth of a scan's time. Other C libraries ignore these.
_KEEP_FREED_MEMORY = {
    "MALLOC_MMAP_THRESHOLD_": str(32 * MEGABYTE),
    "MALLOC_TRIM_THRESHOLD_": str(64 * MEGABYTE),
}


def start_module(module: str, descriptor: int, *arguments: str) -> subprocess.Popen[bytes]:
    """Runs one of our modules, which gets the descriptor and must call `die_with_parent`."""
    return subprocess.Popen(
        # -P keeps the current folder, which may have a `jobs/` of its own, off sys.path.
        [sys.executable, "-P", "-m", module, str(descriptor), *arguments],
        pass_fds=[descriptor],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        env={**_KEEP_FREED_MEMORY, **os.environ, **_ONE_THREAD},
        start_new_session=True,  # Ctrl-C is the parent's to handle
    )


def end_group(child: subprocess.Popen[bytes]) -> None:
    """Ends what `start_module` started, with whatever that started in turn."""
    if child.returncode is None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(child.pid, signal.SIGKILL)
    child.wait()
    if child.stdin:
        child.stdin.close()


class Process:
    def __init__(self, memory_mb: int) -> None:
        self.connection, theirs = Pipe()
        with theirs:
            self._child = start_module("jobs.processes.child", theirs.fileno())
        self._memory_mb = memory_mb
        self._seconds = 0
        self._deadline = 0.0

    def start(self, task: Task, seconds: int) -> None:
        """`seconds` is the longest that the task may go without yielding."""
        self._seconds = seconds
        self._deadline = time.monotonic() + seconds
        with suppress(ConnectionError):  # `poll` reports the death
            self.connection.send(task)

    def run(self, task: Task, seconds: int) -> tuple[object, Message]:
        """Waits for the task. Returns the last thing that it yielded, and how it ended."""
        self.start(task, seconds)
        last = None
        while (message := self.poll(CHECK_SECONDS)) is None or isinstance(message, Yielded):
            last = message.value if message else last
        return last, message

    def poll(self, timeout: float = 0.0) -> Message | None:
        """The task's next message. After `Lost` the process is gone."""
        if self.connection.poll(timeout):
            return self._receive()
        if time.monotonic() > self._deadline:
            return self._lose(f"took more than {counted(self._seconds, 'second')}")
        if self._resident_mb() > self._memory_mb:
            return self._lose(f"needed more than {self._memory_mb} MB of memory")
        return None

    @property
    def reusable(self) -> bool:
        return self._child.poll() is None and self._resident_mb() < RETIRE_ABOVE_MB

    def close(self) -> None:
        end_group(self._child)
        self.connection.close()

    def _receive(self) -> Message:
        try:
            message: Message = self.connection.recv()
        except (EOFError, OSError):
            with suppress(subprocess.TimeoutExpired):  # its pipe closes just before it ends
                self._child.wait(EXIT_SECONDS)
            was_killed = self._child.returncode in (-signal.SIGKILL, -signal.SIGTERM)
            with suppress(ProcessLookupError, PermissionError):  # what it had started
                os.killpg(self._child.pid, signal.SIGKILL)
            return self._lose("crashed the process", was_killed)
        if isinstance(message, Yielded):
            self._deadline = time.monotonic() + self._seconds
        elif isinstance(message, Failed) and message.traceback:
            log.error("Fault in a task:\n%s", message.traceback)
        return message

    def _lose(self, reason: str, was_killed: bool = False) -> Lost:
        self.close()
        return Lost(reason, was_killed)

    def _resident_mb(self) -> float:
        try:
            return float(psutil.Process(self._child.pid).memory_info().rss) / MEGABYTE
        except psutil.Error:
            return 0.0
