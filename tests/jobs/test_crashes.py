"""Whatever stops a run, the next one ends as an undisturbed one does."""

import io
import json
import random
import resource
import signal
import subprocess
import sys
import zipfile
from contextlib import closing
from functools import partial

import psutil
import pytest

from benchmarks.faults.disk import Disk
from jobs.ingest import intake
from jobs.maintenance.check import faults
from store.catalog.extractions import pack
from store.library import Library
from store.record_json import record_json
from store.settings import Settings
from tests.documents import document, search
from tests.files import (
    PAGEHOUND,
    ROOT,
    environment,
    get_json,
    numbered_pages,
    pagehound,
    serving,
    until,
    write_pdf,
)
from tests.jobs.faults import fill_the_disk
from tests.jobs.test_scheduler import has_ended, read
from tests.servers import variables

# Where a kill may land: a function, and at most how many passes a run is sure to make there.
FIRST_POINTS = [("_migrate", 1), (".mark_all_pending", 1), ("Writer.start_rebuild", 1)]
POINTS = [
    *(("._place", 2), ("._job", 2), ("Scheduler._join_when_read", 2), (".finish", 2)),
    *(("Writer.replace", 2), (".clear_outbox", 1), ("Database.run", 40), ("Worker.close", 1)),
]
ON_SERVERS = (".mark_all_pending", "._place", ".finish", "Writer.replace")


def add_files(folder, turn):
    write_pdf(folder / f"long-{turn}.pdf", f"Ledger {turn}.", *numbered_pages(17))
    (folder / f"note-{turn}.txt").write_text(f"This sheet is note {turn}.")
    (folder / "changing.txt").write_text(f"This sheet changed{' again' * turn}.")
    (folder / "cut.pdf").write_bytes(b"%PDF-1.7\n")


def outcome(settings):
    with closing(Library.open(settings)) as library:
        assert library.catalog.outbox(1) == [] == list(faults(library))
        assert list(settings.data.glob("incoming/*")) == []
        records = {each.id: record_json(each) | {"added": ""} for each in library.all_records()}
        hits = search(library, "sheet", limit=1000)["hits"]
        return records, sorted((hit["id"], hit["text"]) for hit in hits), library.catalog.totals()


def index(folder, settings, **more):
    return pagehound("index", folder, data=settings.data, workers=2, **variables(settings), **more)


def start(folder, data, **options):
    command = [PAGEHOUND, "index", folder, "--workers=2"]
    return subprocess.Popen(
        command, env=environment(data), stderr=subprocess.PIPE, text=True, **options
    )


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    """A folder, and what an undisturbed run makes of it."""
    folder, settings = tmp_path_factory.mktemp("in"), Settings(tmp_path_factory.mktemp("calm"))
    for turn in range(4):
        add_files(folder, turn)
    index(folder, settings)
    return folder, outcome(settings)


def test_seeded_kills_one_after_another(backend, tmp_path):
    settings, folder, chance = backend(tmp_path / "data"), tmp_path / "in", random.Random(9)
    points = FIRST_POINTS + chance.sample(POINTS, len(POINTS))
    # A run on the servers is slow to start, so they get only the points where they write.
    chosen = [each for each in points if not settings.mongodb_url or each[0] in ON_SERVERS]
    for turn, (function, passes) in enumerate(chosen):
        add_files(folder, turn)
        point = function, chance.choice(["call", "return"]), str(chance.randint(1, passes))
        done = subprocess.run(
            [sys.executable, "-m", "tests.jobs.killed", *point, "index", folder, "--workers=2"],
            env=environment(settings.data, **variables(settings)),
            cwd=ROOT,
            capture_output=True,
            timeout=80,  # less than a lease
            check=False,
        )
        assert done.returncode == -signal.SIGKILL, (point, done.stderr)
    index(folder, settings)
    index(folder, calm := Settings(tmp_path / "calm"))
    assert outcome(settings) == outcome(calm)


def test_ctrl_c_frees_everything(archive, tmp_path):
    folder, expected = archive
    with start(
        folder, tmp_path, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as run:
        children = until(psutil.Process(run.pid).children)
        run.send_signal(signal.SIGINT)
        assert "Traceback" not in run.stderr.read()
    assert until(lambda: all(map(has_ended, children)))
    with closing(Library.open(Settings(tmp_path))) as library:
        assert library.catalog.owners() == {}
    index(folder, Settings(tmp_path))
    assert outcome(Settings(tmp_path)) == expected


def test_a_disk_that_fills_up_at_one_point_after_another(archive, tmp_path):
    folder, expected = archive
    for most in (0, 1000, 40_000, 100_000, 200_000):
        limit = partial(resource.setrlimit, resource.RLIMIT_FSIZE, (most, most))
        with start(folder, tmp_path, preexec_fn=limit) as run:
            said = run.stderr.read()
        assert (run.returncode, "Traceback" in said) == (1, False), said
        assert "the disk has room" in said or "Fix it" in said
    index(folder, Settings(tmp_path))
    assert outcome(Settings(tmp_path)) == expected


def test_a_file_whose_reading_met_a_full_disk_is_tried_again(tmp_path):
    reading = read([write_pdf(tmp_path / "a.pdf", "Wheat.")], fill_the_disk)["a.pdf"]
    assert intake.failure_for(reading.error).transient


def test_two_runs_and_a_server_work_together_and_none_outlives_a_kill(archive, tmp_path):
    (folder, expected), data = archive, tmp_path / "data"
    with (
        start(folder, data) as one,
        start(folder, data) as other,
        serving(folder, data=data) as server,
    ):
        for run in (one, other):
            assert "1 failed" in (said := run.stderr.read()), said
        answer = get_json(f"{server.url}/api/v1/search?q=sheet")
        assert answer["total"] == len(expected[1])
        family = psutil.Process(server.pid).children(recursive=True)
        server.kill()
    assert family and until(lambda: all(map(has_ended, family)))
    assert "0 indexed" in index(folder, Settings(data)).stderr
    assert outcome(Settings(data)) == expected


def test_a_nearly_full_disk_leaves_files_queued_rather_than_failing_them(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("large.bin", random.Random(1).randbytes(8 * 2**20))
    with closing(Disk(tmp_path / "disk")) as disk:
        if not disk.can_fill:
            pytest.skip("This system allows no namespaces.")
        run = partial(subprocess.run, env=environment(disk.folder), capture_output=True, text=True)
        with disk.full(but_for_mb=4):
            said = run([*disk.entering, PAGEHOUND, "index", tmp_path / "a.zip"]).stderr
        status = json.loads(run([*disk.entering, PAGEHOUND, "status", "--json"]).stdout)
    assert "No space left" in said
    assert (status["documents"]["queued"], status["documents"]["failed"]) == (1, 0)


def test_an_upload_whose_removal_was_killed_halfway_does_not_stay(open_library):
    library = open_library()
    record = library.upload(io.BytesIO(b"Wheat."), "a.txt")
    library.catalog.claim("test 1 1 a", 60)
    library.catalog.finish(record.id, "test 1 1 a", *pack(document("Wheat.")))
    remove = "remove", record.id
    done = subprocess.run(
        [sys.executable, "-m", "tests.jobs.killed", "._drop_stale_copies", "call", "1", *remove],
        env=environment(library.settings.data),
        cwd=ROOT,
        check=False,
    )
    assert done.returncode == -signal.SIGKILL and not list(library.all_records())
    library.flush_all()
    assert list(library.settings.data.glob("uploads/*/*")) == []
