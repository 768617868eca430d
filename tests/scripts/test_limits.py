"""Past a limit, input is refused under a cap on memory and processor time."""

import itertools
import json
import os
import re
import resource
import struct
import subprocess
import zlib

import pytest

from jobs.ingest import run
from jobs.ingest.enqueue import QueuedFile
from jobs.ingest.progress import Progress
from jobs.ingest.run import IndexRun
from store.catalog.records import Failure, State
from store.settings import MEGABYTE, Settings
from tests.documents import id_of, location
from tests.files import PAGEHOUND, environment, numbered_pages, pagehound, write_pdf

MOST_MEMORY_MB, MOST_CPU_SECONDS = 1000, 30


def cap():
    resource.setrlimit(resource.RLIMIT_DATA, (MOST_MEMORY_MB * MEGABYTE,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (MOST_CPU_SECONDS,) * 2)


def capped(*arguments, data, stdin=None):
    return subprocess.run(
        [PAGEHOUND, *map(str, arguments)],
        env=environment(data, workers=1) | {"OPENBLAS_NUM_THREADS": "1"},
        preexec_fn=cap,
        input=stdin,
        capture_output=True,
        text=True,
        check=False,
    )


def blank_png(side):
    """Small on the disk, and gigabytes once it is decoded."""

    def chunk(data):
        return struct.pack(">I", len(data) - 4) + data + struct.pack(">I", zlib.crc32(data))

    header = b"IHDR" + struct.pack(">IIBBBBB", side, side, 8, 2, 0, 0, 0)
    chunks = header, b"IDAT" + zlib.compress(bytes(3 * side + 1)), b"IEND"
    return b"\x89PNG\r\n\x1a\n" + b"".join(map(chunk, chunks))


def test_files_past_the_default_limits_fail_alone_and_name_the_setting(tmp_path):
    folder, limits = tmp_path / "in", Settings()
    os.truncate(write_pdf(folder / "large.pdf", "Wheat."), (limits.max_file_mb + 1) * MEGABYTE)
    write_pdf(folder / "long.pdf", *[""] * (limits.max_pages + 1))
    (folder / "wide.png").write_bytes(blank_png(40_000))
    write_pdf(folder / "fine.pdf", "Rye.")
    said = capped("index", folder, data=tmp_path / "data").stderr
    assert "1 indexed, 0 unchanged, 3 failed" in said, said
    for name, setting in {"large": "FILE_MB", "long": "PAGES", "wide": "PIXELS"}.items():
        assert re.search(rf"{name}\.\w+: .*PAGEHOUND_MAX_{setting}", said), said


@pytest.mark.parametrize(
    ("arguments", "stdin", "setting"),
    [
        (["x" * 100_000], None, "MAX_QUERY_LENGTH"),
        (["a b " * 200], None, "MAX_QUERY_TERMS"),
        (["--batch", "-"], "wheat\n" * 10_001, "MAX_BATCH_QUERIES"),
    ],
    ids=["length", "terms", "batch"],
)
def test_queries_past_the_default_limits_are_refused(tmp_path, arguments, stdin, setting):
    done = capped("search", *arguments, data=tmp_path, stdin=stdin)
    assert (done.returncode, setting in done.stderr) == (2, True), done.stderr


def test_a_word_on_the_last_of_2000_pages_is_found_and_the_log_says_how_long_it_took(tmp_path):
    path, data = write_pdf(tmp_path / "long.pdf", *numbered_pages(2000)), tmp_path / "data"
    log = pagehound("index", path, "--verbose", data=data).stderr
    assert re.search(r"read long.pdf, 2,000 pages in [\d.]+ s", log), log
    assert re.search(r"indexed long.pdf, [\d,]+ units? in [\d.]+ s", log), log
    (hit,) = json.loads(pagehound("search", "marker2000x", "--json", data=data).stdout)["hits"]
    assert hit["page"] == 2000


def test_a_run_holds_only_so_many_files_at_once(open_library, monkeypatch):
    monkeypatch.setattr(run, "MOST_AHEAD", 5)
    monkeypatch.setattr(run, "ENQUEUE_SECONDS", 0)
    library, progress, ahead = open_library(), Progress(), []
    for number in range(20):
        library.catalog.add(id_of(str(number)), location(str(number)))
    held = [library.catalog.claim("elsewhere 1 1 a", 600) for _ in range(20)]

    def files():
        for count, record in enumerate(held):
            ahead.append(count - progress.files_done)
            yield QueuedFile(record.id, record.name)

    turns = itertools.count(1)

    def end_one_at_times(progress):
        if (turn := next(turns)) > 15 and turn - 16 < len(held):
            failure = Failure(State.SKIPPED, "No.")
            library.catalog.fail(held[turn - 16].id, "elsewhere 1 1 a", failure)

    assert len(list(IndexRun(library, progress).outcomes(files(), end_one_at_times))) == 20
    assert max(ahead) < 5
