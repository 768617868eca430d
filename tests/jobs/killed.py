"""The command, killed at a chosen point: `python -m tests.jobs.killed FUNCTION EVENT N ARGS...`."""

import itertools
import os
import signal
import sys
import threading

from scripts.cli import main

if __name__ == "__main__":
    function, event, nth, *sys.argv[1:] = sys.argv[1:]
    passes = itertools.count(1)

    def watch(frame, happened, value):
        is_there = happened == event and frame.f_code.co_qualname.endswith(function)
        if is_there and next(passes) == int(nth):
            os.kill(os.getpid(), signal.SIGKILL)

    import jobs.ingest.run  # noqa: F401 (before the watching, which would slow it)

    threading.setprofile(watch)
    sys.setprofile(watch)
    main()
