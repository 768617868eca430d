"""The body of a disposable process: runs the tasks that its parent sends, one at a time."""

from __future__ import annotations

import gc
import os
import signal
import sys
import threading
import traceback
from multiprocessing.connection import Connection

from indexer.errors import ExtractionError, LimitError
from jobs import OBJECTS_BETWEEN_COLLECTIONS
from jobs.processes.messages import Done, Failed, MachineError, Yielded, naming_setting


def main() -> None:
    die_with_parent()
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    parent = Connection(int(sys.argv[1]))
    try:
        while True:
            parent.send(_run(parent))
    except (EOFError, ConnectionError):
        pass


def _run(parent: Connection) -> Done | Failed:
    task = parent.recv()
    try:
        for value in task():
            parent.send(Yielded(value))
    except LimitError as error:  # the indexer knows its limits, but not what sets them
        return Failed(naming_setting(error))
    except ExtractionError as error:
        return Failed(error)
    except MemoryError:
        return Failed(MachineError("The machine ran out of memory. Free some and try again."))
    except OSError as error:
        return Failed(MachineError(f"The system refused: {error}. Fix it and try again."))
    except Exception as error:
        message = (
            f"pagehound has a fault that this file brings out ({type(error).__name__}: {error}). "
            "Please report it, with the file if you can."
        )
        return Failed(ExtractionError(message), traceback.format_exc())
    return Done()


def die_with_parent() -> None:
    """Ends our process group once the parent, which holds our standard input open, is gone."""

    def watch() -> None:
        os.read(sys.stdin.fileno(), 1)
        os.killpg(0, signal.SIGKILL)

    threading.Thread(target=watch, daemon=True).start()


if __name__ == "__main__":
    main()
