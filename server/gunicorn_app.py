"""Runs the app on gunicorn, on a socket that `pagehound serve` has opened."""

from __future__ import annotations

import logging
import sys

from flask import Flask
from gunicorn.app.base import BaseApplication
from gunicorn.glogging import Logger

from jobs.page_images import MOST_WAITING, PROCESSES
from jobs.processes.child import die_with_parent
from server.app import create_app
from store.library import Library
from store.settings import Settings
from store.system import logs

# Left for searches even when every other thread waits for a picture.
SPARE_THREADS = 8


class _Logger(Logger):  # type: ignore[misc]
    """Its lines go to our log, in that one's format."""

    def setup(self, cfg: object) -> None:
        super().setup(cfg)
        self.error_log.handlers.clear()
        self.error_log.propagate = True


class _Gunicorn(BaseApplication):  # type: ignore[misc]  # gunicorn has no types
    def __init__(self, descriptor: int, settings: Settings) -> None:
        self._descriptor = descriptor
        self._settings = settings
        self._library: Library | None = None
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
            "logger_class": _Logger,
            "worker_exit": lambda _, worker: self._save_counters(),
        }
        for name, value in config.items():
            self.cfg.set(name, value)

    def load(self) -> Flask:
        self._library = Library.open(self._settings)
        return create_app(self._library)

    def _save_counters(self) -> None:
        if self._library:  # only a worker has one
            self._library.counters.save()


if __name__ == "__main__":
    die_with_parent()
    loaded = Settings.load()
    logs.configure(loaded.log_format, logging.WARNING)
    _Gunicorn(int(sys.argv[1]), loaded).run()
