"""kombu's Redis transport, with prefetch slots that outlive an outage.

kombu tells Redis that a task has ended, and frees the task's slot only if that worked. A worker
whose slots are all taken is not listening to Redis, so it would not even connect anew.
"""

from __future__ import annotations

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from kombu.transport import redis as kombu_redis
from kombu.transport import virtual
from redis import RedisError

log = logging.getLogger(__name__)


class _QoS(kombu_redis.QoS):
    def ack(self, delivery_tag: str) -> None:
        with self._freeing(delivery_tag):
            super().ack(delivery_tag)  # type: ignore[no-untyped-call]

    def reject(self, delivery_tag: str, requeue: bool = False) -> None:
        with self._freeing(delivery_tag):
            super().reject(delivery_tag, requeue)  # type: ignore[no-untyped-call]

    @contextmanager
    def _freeing(self, delivery_tag: str) -> Iterator[None]:
        try:
            yield
        except (RedisError, OSError):
            log.warning("Redis missed the end of a task. It may come again, which does no harm.")
        finally:
            virtual.QoS.ack(self, delivery_tag)  # type: ignore[no-untyped-call]


class _Channel(kombu_redis.Channel):
    QoS = _QoS


class Transport(kombu_redis.Transport):
    Channel = _Channel
