"""The cause of a long run's growth in memory. The benchmarks measure the memory itself."""

import platform
import subprocess
import sys

import pytest

from tests.files import ROOT

WRITE = """
import ctypes, os, pathlib, sys
from store.library import Library
from store.settings import Settings
from tests.documents import put
from tests.files import until

def others_are_asleep():
    tasks = [each for each in pathlib.Path("/proc/self/task").iterdir() if each.name != OWN]
    try:
        return all(") S " in (each / "stat").read_text() for each in tasks)
    except OSError:  # one has just ended
        return False

OWN = str(os.getpid())
library = Library.open(Settings(pathlib.Path(sys.argv[1])))
# Opening starts Tantivy's file watcher, which starts another thread. Each takes a heap when it
# first runs, and on a busy machine that can be after the first count.
until(lambda: others_are_asleep() and others_are_asleep())
ctypes.CDLL(None).malloc_stats()
print("then", file=sys.stderr, flush=True)
put(library, "a.pdf", "Wheat.")
ctypes.CDLL(None).malloc_stats()
"""


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="only glibc has these heaps")
def test_the_threads_that_write_the_index_get_no_heaps_of_their_own(tmp_path):
    command = [sys.executable, "-c", WRITE, tmp_path]
    said = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stderr
    before, after = (part.count("Arena") for part in said.split("then"))
    assert 0 < after == before
