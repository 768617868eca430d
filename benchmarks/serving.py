"""A running `pagehound serve`, and a client that searches it."""

from __future__ import annotations

import re
import subprocess
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlencode

import click
import orjson
import psutil

from benchmarks.measuring import PAGEHOUND, own_mb

TIMEOUT_SECONDS = 120


class Server(NamedTuple):
    port: int
    process: psutil.Process

    def web_mb(self) -> float:
        return max(map(own_mb, self.process.children(recursive=True)))


class Client:
    def __init__(self, server: Server) -> None:
        self._connection = HTTPConnection("127.0.0.1", server.port, timeout=TIMEOUT_SECONDS)

    def search(self, typed: str, match: str = "all", token: str = "") -> int:
        """Returns the total."""
        address = f"/api/v1/search?{urlencode({'q': typed, 'match': match})}"
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        self._connection.request("GET", address, headers=headers)
        response = self._connection.getresponse()
        body = response.read()
        if response.status != 200:
            raise HTTPException(f"{typed} gave {response.status}: {body[:200]!r}")
        return int(orjson.loads(body)["total"])

    def close(self) -> None:
        self._connection.close()


@contextmanager
def served(variables: Mapping[str, str]) -> Iterator[Server]:
    with tempfile.TemporaryDirectory() as folder, Path(folder, "log").open("wb") as log:
        command = [PAGEHOUND, "serve", "--no-worker", "--port=0"]
        with subprocess.Popen(command, env=variables, cwd=folder, stderr=log) as process:
            try:
                while not (port := re.search(r":(\d+)/", said := Path(log.name).read_text())):
                    if process.poll() is not None:
                        raise click.ClickException(f"The server did not start:\n{said}")
                    time.sleep(0.1)
                yield Server(int(port[1]), psutil.Process(process.pid))
            finally:
                process.terminate()
