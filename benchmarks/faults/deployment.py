"""A web server and two workers on one library, each started again when it is killed."""

from __future__ import annotations

import random
import socket
import subprocess
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import click
import psutil

from benchmarks.faults.disk import Disk
from benchmarks.faults.user import tries
from benchmarks.measuring import PAGEHOUND, environment

WORKERS = 2
READERS_IN_A_WORKER = 2
# Below those that the system hands to clients, so that it is still free at a restart.
_PORTS = range(20_000, 32_000)


class Supervised:
    def __init__(self, command: Sequence[str], variables: Mapping[str, str], log: Path) -> None:
        self._command = command
        self._variables = variables
        self.log = log
        self._start()

    def await_start(self) -> None:
        for _ in tries(f"the start of what writes {self.log}"):
            if self._process.poll() is not None:
                raise click.ClickException(f"A process ended by itself. See {self.log}.")
            if b"Ctrl-C" in self.log.read_bytes()[self._logged :]:
                return

    def descendants(self, depth: int) -> list[psutil.Process]:
        found = [psutil.Process(self._process.pid)]
        try:
            for _ in range(depth):
                found = [child for each in found for child in each.children()]
            return [each for each in found if each.status() != psutil.STATUS_ZOMBIE]
        except psutil.NoSuchProcess:
            return []

    def kill_and_restart(self) -> None:
        self._process.kill()
        self._process.wait()
        self._start()

    def stop(self) -> None:
        self._process.terminate()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(30)
        self._process.kill()
        self._process.wait()

    def _start(self) -> None:
        with self.log.open("ab") as log:
            self._logged = log.tell()
            self._process = subprocess.Popen(
                self._command, env=self._variables, cwd=self.log.parent, stderr=log
            )


class Deployment:
    """On servers, each process has a data folder of its own, as on a machine of its own."""

    def __init__(self, folder: Path, servers: Mapping[str, str]) -> None:
        self.watched = folder / "watched"
        self.watched.mkdir(parents=True)
        self.disk = Disk(folder / "disk")
        self.port = _free_port()
        self._folder = folder
        self._servers = servers
        self.server = self._start("server", "serve", "--no-worker", f"--port={self.port}")
        self.workers = [
            self._start(f"worker-{number}", "worker", *[str(self.watched)] * (number == 0))
            for number in range(WORKERS)
        ]

    @property
    def processes(self) -> list[Supervised]:
        return [self.server, *self.workers]

    def readers(self) -> list[psutil.Process]:
        return [each for worker in self.workers for each in worker.descendants(1)]

    def web_processes(self) -> list[psutil.Process]:
        return self.server.descendants(2)  # below gunicorn's own

    def check(self) -> list[str]:
        """What `pagehound check` finds."""
        done = subprocess.run(
            [*self.disk.entering, PAGEHOUND, "check"],
            env=self._variables("server"),
            cwd=self._folder,
            capture_output=True,
            text=True,
        )
        return (done.stdout or done.stderr).splitlines() if done.returncode else []

    def close(self) -> None:
        for each in self.processes:
            each.stop()
        self.disk.close()

    def _variables(self, name: str) -> dict[str, str]:
        return environment(
            data=self.disk.folder / (name if self._servers else "data"),
            workers=READERS_IN_A_WORKER,
            poll_seconds=1,
            namespace=self._folder.name,
            **self._servers,
        )

    def _start(self, name: str, *arguments: str) -> Supervised:
        command = [*self.disk.entering, PAGEHOUND, *arguments]
        return Supervised(command, self._variables(name), self._folder / f"{name}.log")


def _free_port() -> int:
    while True:
        with suppress(OSError), socket.create_server(("127.0.0.1", random.choice(_PORTS))) as free:
            return int(free.getsockname()[1])
