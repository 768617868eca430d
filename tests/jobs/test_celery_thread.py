"""What `jobs.broker.celery_thread` assumes of Celery's internals."""

from contextlib import closing

from jobs.broker.celery_thread import CeleryThread
from jobs.broker.connection import TASK, Broker
from tests.files import until
from tests.servers import broker


def test_a_worker_in_a_thread_runs_tasks_acknowledges_them_and_stops(open_library):
    settings, seen = open_library("redis").settings, []
    with closing(Broker(settings)) as queue, broker(settings) as redis:
        thread = CeleryThread(queue.app, TASK, seen.append, slots=1)
        try:
            queue.send(["a", "b", "c"])
            until(lambda: len(seen) == 3)
            until(lambda: not redis.hlen(f"{settings.namespace}:unacked"))
        finally:
            thread.stop()
        until(lambda: not thread.is_alive())
    assert seen == ["a", "b", "c"]
