"""`pagehound`, but a file called `killer…` ends it. HOLD stores no reading; DEAF gets no task."""

import os
import signal
import threading

from jobs.broker import celery_thread
from jobs.ingest.worker import Worker
from jobs.processes.scheduler import Scheduler
from scripts.cli import main

begin = Scheduler._begin


def begin_or_die(reader, job):
    if job.name.startswith("killer"):
        os.kill(os.getpid(), signal.SIGKILL)
    begin(reader, job)


if __name__ == "__main__":
    Scheduler._begin = begin_or_die
    if os.environ.get("HOLD"):
        Worker._store = lambda *_: None
    if os.environ.get("DEAF"):
        celery_thread._consume = lambda *_: threading.Event().wait()
    main()
