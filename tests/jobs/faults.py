"""Tasks that misbehave in a disposable process, as native code does on a bad file."""

import errno
import os
import re
import resource
import signal
import time


def misbehave(how):
    if how == "crash":
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        os.kill(os.getpid(), signal.SIGSEGV)
    _hoard = b"x" * (900 * 2**20) if how == "swell" else b""
    if how == "raise":
        raise KeyError("oops")
    time.sleep(600)


def hang(*arguments):
    yield misbehave("hang")


def count_to_three(notes, kills):
    """Is killed after the second number, that many times."""
    yield from (1, 2)
    if (done := len(list(notes.iterdir()))) < kills:
        (notes / str(done)).touch()
        os.kill(os.getpid(), signal.SIGKILL)
    yield 3


def report_and_hang():
    yield os.getpid()
    misbehave("hang")


class Sabotaged:
    """A finisher whose arrival makes the process fail on a file named like `crash-3-5.pdf`."""

    def __reduce__(self):
        return _sabotage, ()


def _sabotage():
    from indexer import pipeline

    read_pages = getattr(pipeline.read_pages, "real", pipeline.read_pages)

    def faulty(path, numbers, options, **named):
        bad = set(map(int, re.findall(r"\d+", path.stem)))
        for number, layout in zip(
            numbers, read_pages(path, numbers, options, **named), strict=True
        ):
            if number in bad:
                misbehave(path.stem.partition("-")[0])
            yield layout

    faulty.real = read_pages
    pipeline.read_pages = faulty
    return the_document


def fill_the_disk(path, document, layouts):
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


def the_document(path, document, layouts):
    return document


class SlowToFree:
    """A finisher, and a result that keeps its process busy for a moment after it is sent."""

    def __init__(self, *arguments):
        pass

    def __reduce__(self):
        return str, ("read",)

    def __del__(self):
        time.sleep(0.3)
