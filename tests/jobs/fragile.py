"""`pagehound`, but a file called `killer…` ends it. HOLD stores no reading; DEAF gets no task."""

import os
import signal

from jobs.broker.consumer import Consumer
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
        Consumer._consume = lambda consumer: consumer._closed.wait()
    main()
