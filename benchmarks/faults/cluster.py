"""The servers of `scripts/services up --cluster`, in a folder of their own."""

from __future__ import annotations

import os
import shlex
import shutil
import subprocess
import tempfile
from contextlib import closing
from pathlib import Path
from typing import Any

import click
from pymongo import MongoClient

from store.settings import PREFIX

_SCRIPT = Path(__file__).parents[2] / "scripts" / "services"
SEARCH_NODES = ("elasticsearch-1", "elasticsearch-2")


class Cluster:
    def __init__(self) -> None:
        # Where the search server's user may enter.
        self._folder = Path(tempfile.mkdtemp(prefix="pagehound-services.", dir="/tmp"))
        self.settings: dict[str, str] = {}

    def up(self) -> None:
        """Starts what is not running, and waits until each cluster is whole."""
        for line in self._run("up", "--cluster").splitlines():
            name, _, value = shlex.split(line)[1].partition("=")
            self.settings[name.removeprefix(PREFIX).lower()] = value

    def primary(self) -> str:
        client: MongoClient[dict[str, Any]] = MongoClient(self.settings["mongodb_url"])
        with closing(client):
            port = client.admin.command("hello")["me"].rpartition(":")[2]
        (file,) = (x for x in self._folder.glob("*/port") if x.read_text().strip() == port)
        return file.parent.name

    def kill(self, name: str) -> None:
        self._run("kill", name)

    def close(self) -> None:
        self._run("kill")
        shutil.rmtree(self._folder)

    def _run(self, *arguments: str) -> str:
        variables = os.environ | {"SERVICES_DIR": str(self._folder)}
        done = subprocess.run([_SCRIPT, *arguments], env=variables, capture_output=True, text=True)
        if done.returncode:
            raise click.ClickException(f"scripts/services {arguments[0]} failed:\n{done.stderr}")
        return done.stdout
