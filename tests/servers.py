"""The real MongoDB, search servers and Redis, as `scripts/services` runs them."""

import json
import os
import secrets
import shutil
import subprocess
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.request import Request, urlopen

import pytest
import redis
from pymongo import MongoClient

from store.settings import Settings
from tests.files import NO_MODELS, ROOT

ALL = ("mongodb", "elasticsearch", "redis")
_SETTINGS = {
    "mongodb": ("mongodb_url", "mongodb://127.0.0.1:{}"),
    "elasticsearch": ("elasticsearch_url", "http://127.0.0.1:{}"),
    "opensearch": ("elasticsearch_url", "http://127.0.0.1:{}"),
    "redis": ("broker_url", "redis://127.0.0.1:{}/0"),
}


class Servers:
    def __init__(self, folder):
        self.folder = folder and Path(folder)
        self._in_use = {}

    def script(self, *arguments):
        done = subprocess.run(
            [ROOT / "scripts" / "services", *arguments],
            env=os.environ | {"SERVICES_DIR": str(self.folder)},
            capture_output=True,
            text=True,
            check=False,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    def url(self, name):
        if not (self.folder and (self.folder / name / "pid").exists()):
            give_up = pytest.fail if os.environ.get("CI") else pytest.skip
            give_up(f"{name} is not running. scripts/test starts it where it can.")
        return _SETTINGS[name][1].format((self.folder / name / "port").read_text().strip())

    def settings(self, data, *names):
        urls = {_SETTINGS[name][0]: self.url(name) for name in names}
        namespace = f"test-{secrets.token_hex(6)}"
        made = Settings(data=data, workers=2, namespace=namespace, models=NO_MODELS, **urls)
        if made.mongodb_url:
            with database(made) as db:  # makes any query that has no index an error
                db.client.admin.command("setParameter", 1, notablescan=True)
        self._in_use[made.namespace] = made
        return made

    @contextmanager
    def spare(self, *names):
        """Another set, not yet started, for a test that must not disturb those beside it."""
        for name in names:
            self.url(name)  # where that could not be started, neither can a second
        # Not under pytest's folder, which the servers' user may not enter.
        own = Servers(tempfile.mkdtemp(prefix="pagehound-services.", dir="/tmp"))
        try:
            yield own
        finally:
            own.script("kill")
            shutil.rmtree(own.folder)

    @contextmanager
    def killed(self, name):
        """Only for spare ones."""
        self.script("kill", name)
        try:
            yield
        finally:
            self.script("up", name)

    def drop(self, settings):
        made = self._in_use.pop(settings.namespace)
        if made.mongodb_url:
            with database(made) as db:
                db.client.drop_database(db)
        if made.elasticsearch_url:
            for name in indexes(made):
                ask(made, "DELETE", f"/{name}")
        if made.broker_url:
            forget_queue(made)

    def drop_all(self):
        for settings in list(self._in_use.values()):
            self.drop(settings)


@contextmanager
def database(settings):
    with closing(MongoClient(settings.mongodb_url)) as client:
        yield client[settings.namespace]


def ask(settings, method, path, body=None):
    data = None if body is None else json.dumps(body).encode()
    headers = {"content-type": "application/json"}
    with urlopen(Request(settings.elasticsearch_url + path, data, headers, method=method)) as got:
        return json.load(got)


def indexes(settings):
    """Each index of the library, with its aliases."""
    found = ask(settings, "GET", f"/{settings.namespace}.*/_alias")
    return {name: list(about["aliases"]) for name, about in found.items()}


def broker(settings):
    return closing(redis.Redis.from_url(settings.broker_url))


def forget_queue(settings):
    with broker(settings) as client:
        for key in client.scan_iter(f"*{settings.namespace}*"):
            client.delete(key)


def variables(settings):
    """As `tests.files.pagehound` takes them."""
    names = ("mongodb_url", "elasticsearch_url", "broker_url", "namespace")
    return {name: value for name in names if (value := getattr(settings, name))}
