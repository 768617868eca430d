"""A Celery worker in a thread of this process.

Celery has no public way to do that, so all that leans on its internals is here.
`tests/jobs/test_celery_thread.py` fails when they change.
"""

from __future__ import annotations

import threading
from collections.abc import Callable

from celery import Celery
from celery.worker import WorkController, state

# Celery sends acknowledgements only when its loop wakes, which else may take a second.
WAKE_SECONDS = 0.05
STOP_SECONDS = 5.0


class CeleryThread:
    """One at a time in a process, as Celery's flag to stop is global."""

    def __init__(self, app: Celery, task: str, run: Callable[[str], None], slots: int) -> None:
        app.set_default()  # the pool's threads look their task up there

        @app.task(name=task, shared=False, lazy=False)  # type: ignore[untyped-decorator]
        def handle(argument: str) -> None:
            run(argument)

        state.should_stop = None
        self._thread = threading.Thread(
            target=_consume, args=(app, slots), name="celery", daemon=True
        )
        self._thread.start()

    def is_alive(self) -> bool:
        return self._thread.is_alive()

    def stop(self) -> None:
        state.should_stop = 0  # the exit code with which Celery's loop ends itself
        self._thread.join(STOP_SECONDS)


def _consume(app: Celery, slots: int) -> None:
    controller = WorkController(
        app=app,
        pool_cls="threads",
        concurrency=slots,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    controller.timer.call_repeatedly(WAKE_SECONDS, lambda: None)
    controller.start()
