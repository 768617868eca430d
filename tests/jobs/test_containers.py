"""A worker in a container that has this machine's host name, and processes of its own."""

import subprocess
import sys
from contextlib import closing, contextmanager

import pytest

from jobs.ingest.worker import Worker
from store.catalog.records import State
from tests.documents import id_of, location
from tests.files import environment, until
from tests.servers import variables

CONTAINER = ["unshare", "--map-root-user", "--pid", "--fork", "--mount-proc"]
HOLDER = """
import sys
from jobs.ingest.worker import Worker
from store.library import Library
from store.settings import Settings
library = Library.open(Settings.load())
with library.catalog.lock(None):
    print(Worker(library).claim().name, flush=True)
    sys.stdin.read()
    __import__("os")._exit(1)
"""


@contextmanager
def held_in_a_container(library):
    """It holds the one document and the lock, and dies at the end of the block."""
    if sys.platform != "linux" or subprocess.run([*CONTAINER, "true"], check=False).returncode:
        pytest.skip("This system allows no namespaces.")
    library.catalog.add(id_of("a.pdf"), location("a.pdf"))
    with subprocess.Popen(
        [*CONTAINER, sys.executable, "-c", HOLDER],
        env=environment(library.settings.data, **variables(library.settings)),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
    ) as holder:
        assert holder.stdout.readline() == b"a.pdf\n"
        yield


def state_after_a_look(library):
    with closing(Worker(library)) as worker:
        worker.advance(lambda: None)
    return library.record(id_of("a.pdf")).state


def test_it_keeps_its_lease_and_the_lock(open_library):
    library = open_library("mongodb")
    with held_in_a_container(library), library.catalog.lock(0.2) as is_locked:
        assert not is_locked()
        assert state_after_a_look(library) is State.WORKING


def test_on_a_shared_data_folder_its_death_is_seen_at_once(open_library):
    library = open_library()
    with held_in_a_container(library):
        assert state_after_a_look(library) is State.WORKING
    until(lambda: state_after_a_look(library) is State.QUEUED, seconds=30)
