"""MongoDB as a replica set of three, from `scripts/services up --cluster`."""

import io
import shlex
from contextlib import ExitStack, closing, contextmanager

import pytest
from pymongo import MongoClient

from store.settings import Settings
from store.system.retry import ServiceDownError
from tests.documents import id_of, put, search, texts
from tests.files import NO_MODELS, until


@pytest.fixture(scope="module")
def replica_set(servers):
    with servers.spare("mongodb") as own:
        url = shlex.split(own.script("up", "--cluster", "mongodb"))[1].partition("=")[2]
        with closing(MongoClient(url)) as client:
            until(lambda: client.primary and len(client.secondaries) == 2)
            yield own, url, client


@pytest.fixture
def library_at(open_library, replica_set, tmp_path):
    def opened(options=""):
        url = replica_set[1] + options
        return open_library(like=Settings(tmp_path, mongodb_url=url, models=NO_MODELS))

    return opened


@contextmanager
def no_replication(client):
    with ExitStack() as stack:
        for host, port in client.secondaries:
            member = stack.enter_context(MongoClient(host, port, directConnection=True))
            member.admin.command("fsync", lock=True)
            stack.callback(member.admin.command, "fsyncUnlock")
        yield


def test_only_what_a_majority_has_is_accepted_unless_the_url_says_otherwise(
    replica_set, library_at
):
    library, hasty = library_at("&wTimeoutMS=1000"), library_at("&w=1")
    put(library, "a.pdf", "Wheat.")
    with no_replication(replica_set[2]):
        for change in (
            lambda: library.upload(io.BytesIO(b"Rye."), "rye.txt"),
            lambda: library.label(id_of("a.pdf"), {"category": "grain"}),
        ):
            with pytest.raises(ServiceDownError):
                change()
        assert library.catalog.outbox(1) == []  # or the index could keep what is rolled back
        assert hasty.upload(io.BytesIO(b"Oats."), "oats.txt")
    until(library.flush)
    assert search(library, "category:grain")["total"] == 1


def test_an_accepted_upload_outlives_the_primary(replica_set, library_at, tmp_path):
    servers, _, client = replica_set
    library = library_at("&readPreference=secondary")
    record = library.upload(io.BytesIO(b"Barley."), "barley.txt")
    ports = {int(file.read_text()): file.parent.name for file in servers.folder.glob("*/port")}
    servers.script("kill", ports[client.primary[1]])
    with library.retry_policy.waiting(lambda seconds: seconds < 120):
        assert library.original(library.record(record.id)).read_bytes() == b"Barley."
        put(library, "b.pdf", "Millet.")
    assert texts(library, "millet") == ["Millet."]
