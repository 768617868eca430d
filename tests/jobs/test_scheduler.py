"""The pool: long files are shared, and one bad page or file costs only itself."""

import re
import subprocess
import sys
from contextlib import closing
from functools import partial

import psutil
import pytest

from indexer import pipeline
from indexer.options import Options
from jobs.processes.messages import Done, Lost, Yielded
from jobs.processes.pool import MOST_KILLS, Pool
from jobs.processes.scheduler import Scheduler
from jobs.processes.tasks import Job
from store.settings import Settings
from tests.files import ROOT, numbered_pages, until, write_pdf
from tests.indexer.printing import TURKISH, page_of, saved, scanned
from tests.jobs.faults import Sabotaged, SlowToFree, count_to_three, the_document


def read(paths, finish=the_document, **settings):
    jobs = (Job(path, path.name, Options(), finish) for path in paths)
    with closing(Scheduler(Settings(**{"workers": 2, **settings}))) as reader:
        return {each.job.name: each for ended in reader.read_all(jobs) for each in ended}


def pages_in(reading):
    text = " ".join(paragraph.text for paragraph in reading.result.paragraphs)
    return sorted(map(int, re.findall(r"marker(\d+)x", text)))


def test_a_long_file_is_read_in_ranges_and_comes_out_the_same(tmp_path):
    path = write_pdf(tmp_path / "long.pdf", *numbered_pages(37))
    shared, alone = read([path])["long.pdf"], read([path], workers=1)["long.pdf"]
    assert shared.result == alone.result
    assert (pages_in(shared), shared.pages_read) == (list(range(1, 38)), 37)


def test_a_short_scan_is_shared_by_idle_readers_and_comes_out_the_same(tmp_path):
    pages = [scanned(page_of(tmp_path / "source.pdf", text)) for text in (TURKISH, "Muğla 12")]
    path = saved(pages[0], tmp_path / "scan.pdf", save_all=True, append_images=pages[1:])
    before = set(psutil.Process().children())
    with closing(Scheduler(Settings(workers=2))) as reader:
        jobs = iter([Job(path, path.name, Options(), the_document)])
        (reading,) = (each for ended in reader.read_all(jobs) for each in ended)
        assert len(set(psutil.Process().children()) - before) == 2
    assert reading.result == pipeline.read_document(path, Options())


def test_the_next_file_is_being_read_by_the_time_that_a_result_is_handed_over(tmp_path):
    paths = [write_pdf(tmp_path / f"{name}.pdf", *numbered_pages(1)) for name in "ab"]
    jobs = (Job(path, path.name, Options(), SlowToFree) for path in paths)
    with closing(Scheduler(Settings(workers=1))) as reader:
        (first,) = next(filter(None, reader.read_all(jobs)))
        assert first.result == "read"
        assert [each.job.name for each in reader.readings] == ["b.pdf"]


def test_a_crashing_page_costs_that_page_and_a_faulty_file_that_file(tmp_path):
    lengths = {
        "crash-2": 3,
        "crash-8-9": 20,
        "crash-1": 1,
        "crash-1-2-3-4": 6,
        "raise-1": 1,
        "fine": 2,
    }
    paths = [write_pdf(tmp_path / f"{name}.pdf", *numbered_pages(n)) for name, n in lengths.items()]
    read_files = read(paths, Sabotaged())
    assert pages_in(read_files["fine.pdf"]) == [1, 2]
    assert pages_in(read_files["crash-2.pdf"]) == [1, 3]
    assert "crashed" in read_files["crash-2.pdf"].result.warnings[0]
    assert pages_in(read_files["crash-8-9.pdf"]) == [*range(1, 8), *range(10, 21)]
    assert "page 1 crashed" in str(read_files["crash-1.pdf"].error)
    assert "page 4 crashed" in str(read_files["crash-1-2-3-4.pdf"].error)
    assert "KeyError" in str(read_files["raise-1.pdf"].error)


@pytest.mark.parametrize(
    ("how", "budget", "said"),
    [("hang", {"page_seconds": 8}, "8 seconds"), ("swell", {"worker_memory_mb": 800}, "800 MB")],
)
def test_a_page_is_held_to_its_budget(tmp_path, how, budget, said):
    path = write_pdf(tmp_path / f"{how}-2.pdf", *numbered_pages(3))
    reading = read([path], Sabotaged(), **budget)[path.name]
    assert pages_in(reading) == [1, 3]
    assert said in reading.result.warnings[0]


def test_no_process_outlives_a_killed_parent():
    program = (
        "import time; from jobs.processes.process import Process\n"
        "from tests.jobs.faults import report_and_hang\n"
        "child = Process(1000); child.start(report_and_hang, 600)\n"
        "print(child.poll(60).value, flush=True); time.sleep(600)"
    )
    with subprocess.Popen(
        [sys.executable, "-c", program], cwd=ROOT, stdout=subprocess.PIPE
    ) as parent:
        child = psutil.Process(int(parent.stdout.readline()))
        parent.kill()
    assert until(lambda: has_ended(child))


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize(
    ("kills", "end"),
    [(MOST_KILLS - 1, [Yielded(3), Done()]), (MOST_KILLS, [Lost("crashed the process", True)])],
)
def test_a_task_whose_process_is_killed_from_outside_goes_on_in_another(tmp_path, kills, end):
    heard = []
    with closing(Pool(1, 4096)) as pool:
        pool.start(partial(count_to_three, tmp_path, kills), 60, heard.append)
        while pool.busy:
            pool.listen()
    assert heard == [Yielded(1), Yielded(2), *end]
