"""Runs shared among real workers through Celery and Redis, and what they outlive."""

import json
import shutil
import signal
import subprocess
import sys
from contextlib import ExitStack, closing

import pytest

from jobs.broker.connection import RESEND_SECONDS, TASK, Broker
from jobs.broker.dispatch import dispatch
from jobs.ingest.abandoned import LEASE_SECONDS
from jobs.ingest.enqueue import IngestOptions, enqueue_paths
from store.catalog.records import State
from tests.documents import search
from tests.files import PAGEHOUND, ROOT, environment, pagehound, until, write_pdf
from tests.servers import ALL, broker, forget_queue, variables

FRAGILE = (sys.executable, "-m", "tests.jobs.fragile")
# Unlike each other, or they would be taken for a running head.
LINES = (
    *("opens with wheat", "was audited in spring", "lists barley twice", "mentions no debts"),
    *("belongs to the miller", "has coffee stains", "counts every sack", "closes for good"),
)


@pytest.fixture
def library(open_library):
    return open_library(*ALL)


@pytest.fixture
def start(library, tmp_path_factory):
    """Starts the command with a data folder of its own, as on another machine."""
    with ExitStack() as stack:

        def started(*arguments, command=(PAGEHOUND,), **more):
            data = tmp_path_factory.mktemp("machine")
            log = stack.enter_context((data / "log").open("w"))
            env = environment(data, workers=1, **variables(library.settings)) | more
            process = subprocess.Popen([*command, *arguments], env=env, stderr=log, cwd=ROOT)
            stack.callback(process.wait)
            stack.callback(process.kill)
            process.said = (data / "log").read_text
            return process

        yield started


def write_files(folder, count, pages=2):
    for n in range(count):
        write_pdf(folder / f"{n}.pdf", *[f"Ledger {n} {line}." for line in LINES[:pages]])
    return folder


def queue(library, folder):
    """Then the files go, so that only the catalog has them."""
    wanted = list(enqueue_paths(library, [folder], IngestOptions()))
    shutil.rmtree(folder)
    return [each.document_id for each in wanted]


def count(library, state):
    return library.catalog.totals().documents[state]


def assert_each_once(library, files, pages=2):
    assert library.catalog.totals().documents == dict.fromkeys(State, 0) | {State.INDEXED: files}
    found = [hit["text"] for hit in search(library, "ledger", limit=1000)["hits"]]
    assert len(found) == len(set(found)) == files * pages == library.catalog.totals().units


def unacknowledged(library):
    with broker(library.settings) as client:
        return client.hlen(f"{library.settings.namespace}:unacked")


def test_index_waits_for_a_worker_that_has_no_disk_in_common(library, start, tmp_path):
    run = start("index", write_files(tmp_path / "in", 4))
    until(lambda: "no worker is running" in run.said())
    shutil.rmtree(tmp_path / "in")
    doctor = pagehound("doctor", data=tmp_path, **variables(library.settings))
    assert doctor.returncode == 1 and "4 tasks waiting, and no worker" in doctor.stdout
    worker = start("worker")
    assert run.wait() == 0
    assert "4 indexed, 0 unchanged, 0 failed, 0 skipped; 8 pages read" in run.said()
    assert_each_once(library, 4)
    worker.send_signal(signal.SIGINT)
    assert worker.wait() == 0 and "Traceback" not in worker.said()


def test_a_killed_workers_tasks_were_not_acknowledged_and_go_to_another(library, start, tmp_path):
    queue(library, write_files(tmp_path / "in", 5))
    doomed = start("worker", command=FRAGILE, HOLD="1")
    until(lambda: count(library, State.WORKING) == unacknowledged(library) == 2)
    doomed.kill()
    start("worker")
    until(lambda: count(library, State.INDEXED) == 5)
    assert_each_once(library, 5)


def test_another_machines_lease_is_waited_out_within_two_minutes(library, start, tmp_path):
    queue(library, write_files(tmp_path / "in", 1))
    library.catalog.claim("elsewhere 1 1 a", 2)
    start("worker")
    until(lambda: count(library, State.INDEXED) == 1)
    assert max(LEASE_SECONDS, RESEND_SECONDS) < 120


def test_a_lost_queue_is_refilled_and_a_repeated_task_does_nothing(library, start, tmp_path):
    ids = queue(library, write_files(tmp_path / "in", 3))
    with closing(Broker(library.settings)) as sender:
        for _ in range(2):
            dispatch(library.catalog, sender)
        assert sender.waiting() == 3
        forget_queue(library.settings)
        for document_id in (ids[0], ids[0], "no such document"):
            sender.app.send_task(TASK, [document_id])
        worker = start("worker")
        until(lambda: count(library, State.INDEXED) == 3)
        until(lambda: sender.waiting() == unacknowledged(library) == 0)
    assert_each_once(library, 3)
    assert worker.said().count(" read ") == 3


def test_a_worker_that_celery_gives_nothing_turns_to_the_catalog(library, start, tmp_path):
    queue(library, write_files(tmp_path / "in", 2))
    worker = start("worker", command=FRAGILE, DEAF="1")
    until(lambda: count(library, State.INDEXED) == 2)
    assert "Celery brings no tasks" in worker.said()
    assert_each_once(library, 2)


def test_a_file_that_keeps_killing_workers_fails_and_its_neighbours_do_not(
    library, start, tmp_path
):
    write_pdf(write_files(tmp_path / "in", 1) / "killer.pdf", "Fatal.")
    queue(library, tmp_path / "in")
    deaths = 0
    while True:
        worker = start("worker", "--workers", "2", command=FRAGILE)
        until(lambda worker=worker: worker.poll() or count(library, State.FAILED))
        if not worker.poll():
            break
        deaths += 1
        forget_queue(library.settings)  # spares the wait for a task that was on its way
    until(lambda: count(library, State.INDEXED) == 1)
    (failed,) = library.all_records(State.FAILED)
    assert (failed.name, deaths <= 3) == ("killer.pdf", True)
    assert "died 3 times" in failed.failure.reason


class TestWhenEachServerRestartsInARun:
    @pytest.fixture
    def servers(self, servers):
        with servers.spare(*ALL) as own:
            own.script("up", *ALL)
            yield own

    def test_nothing_is_lost_or_doubled(self, library, start, servers, tmp_path):
        files, pages = 120, 8
        run = start("index", write_files(tmp_path / "in", files, pages))
        until(lambda: count(library, State.QUEUED) == files)
        worker = start("worker")
        catalog, index, queue_server = ALL
        # The search server goes last: reading goes on without it, and may leave nothing queued.
        outages = {queue_server: "Redis", catalog: "MongoDB", index: "The search server"}
        for name, called in outages.items():
            # Not the count of indexed files, which can lag until the whole queue has been read.
            queued = count(library, State.QUEUED)
            until(lambda queued=queued: count(library, State.QUEUED) < queued)
            worker.send_signal(signal.SIGSTOP)  # so that the run cannot end before the kill
            assert count(library, State.QUEUED)
            with servers.killed(name):
                worker.send_signal(signal.SIGCONT)
                until(lambda called=called: called in run.said() and called in worker.said())
                worker.send_signal(signal.SIGSTOP)
            worker.send_signal(signal.SIGCONT)
        assert run.wait() == 0, run.said()
        assert_each_once(library, files, pages)
        assert "Traceback" not in run.said() + worker.said()


@pytest.mark.parametrize("name", ALL)
def test_each_setting_works_alone(open_library, tmp_path, name):
    settings = open_library(name).settings
    given = {"data": settings.data, **variables(settings)}
    with subprocess.Popen([PAGEHOUND, "worker"], env=environment(**given, workers=1)) as worker:
        try:
            done = pagehound("index", write_files(tmp_path / "in", 2), **given)
        finally:
            worker.terminate()
    assert done.returncode == 0, done.stderr
    assert json.loads(pagehound("search", "ledger", "--json", **given).stdout)["total"] == 4
    doctor = pagehound("doctor", **given)
    assert doctor.returncode == 0 and f"{name} at " in doctor.stdout.lower()
