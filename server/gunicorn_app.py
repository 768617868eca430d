"""Runs the app on gunicorn, on a socket that `pagehound serve` has opened."""

from __future__ import annotations

import logging
import sys

from flask import Flask
from gunicorn.app.base import BaseApplication

from jobs.page_images import MOST_WAITING, PROCESSES
from jobs.processes.child import die_with_parent
from server.app import create_app
from store.library import Library
from store.settings import Settings

# Left for searches even when every other thread waits for a picture.
SPARE_THREADS = 8


class _Gunicorn(BaseApplication):  # type: ignore[misc]  # gunicorn has no types
    def __init__(self, descriptor: int, settings: Settings) -> None:
        self._descriptor = descriptor
        self._settings = settings
        super().__init__()

    def load_config(self) -> None:
        config = {
            "bind": f"fd://{self._descriptor}",
            "workers": self._settings.web_workers,
            "worker_class": "gthread",
            "threads": PROCESSES + MOST_WAITING + SPARE_THREADS,
            "graceful_timeout": 2,
            "limit_request_line": 0,  # the limit on a query is ours, and explains itself
            "forwarded_allow_ips": "",
            "control_socket_disable": True,
            "loglevel": "warning",
        }
        for name, value in config.items():
            self.cfg.set(name, value)

    def load(self) -> Flask:
        return create_app(Library.open(self._settings))


if __name__ == "__main__":
    die_with_parent()
    logging.basicConfig(format="%(asctime)s %(message)s", datefmt="%H:%M:%S")
    _Gunicorn(int(sys.argv[1]), Settings.load()).run()
