"""What `jobs.broker.celery_thread` and `transport` assume of Celery's and kombu's internals."""

import threading
from contextlib import closing

import pytest
from celery.exceptions import Reject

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


@pytest.mark.parametrize("ending", ["ack", "reject"])
def test_tasks_that_end_while_redis_is_down_give_their_slots_back(
    servers, tmp_path, caplog, ending
):
    slots, begun, may_end = 3, [], {"before": threading.Event(), "after": threading.Event()}

    def run(name):
        begun.append(name)
        may_end[name.split()[0]].wait()
        if ending == "reject" and name.startswith("before"):
            raise Reject(requeue=True)

    with servers.spare("redis") as own:
        own.script("up", "redis")
        with closing(Broker(own.settings(tmp_path, "redis"))) as queue:
            thread = CeleryThread(queue.app, TASK, run, slots)
            try:
                queue.send([f"before {n}" for n in range(slots)])
                until(lambda: len(begun) == slots)
                with own.killed("redis"):
                    may_end["before"].set()
                    # The first free slot has Celery listen again, and then wait for Redis.
                    until(lambda: "missed the end of a task" in caplog.text, 30)
                queue.send(after := [f"after {n}" for n in range(slots)])
                until(lambda: set(after) <= set(begun), 60)  # all at once, as none of them ends
            finally:
                for event in may_end.values():
                    event.set()
                thread.stop()
