"""The Celery app, and what is kept in Redis beside its queue."""

from __future__ import annotations

import logging
import ssl
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import redis
from celery import Celery
from kombu.exceptions import OperationalError
from redis.backoff import NoBackoff
from redis.retry import Retry

from store.errors import SettingError, UnavailableError
from store.settings import Settings
from store.system.retry import ServiceDownError, tls_problem, without_secrets

SETTING = "PAGEHOUND_BROKER_URL"
TASK = "pagehound.read"
TIMEOUT_SECONDS = 5
# A document that is still queued this long after its task was sent gets another.
RESEND_SECONDS = 30
# A task that nobody acknowledged goes back to the queue. If it is only slow, the copy does nothing.
VISIBILITY_SECONDS = 60
# A worker that has not been heard from for this long is taken to be gone.
PRESENCE_SECONDS = 15

# They log each task, and a traceback for each outage that we report in a line.
for _name in ("celery", "kombu"):
    logging.getLogger(_name).setLevel(logging.CRITICAL)


class Broker:
    def __init__(self, settings: Settings) -> None:
        assert settings.broker_url
        self._address = f"Redis at {without_secrets(settings.broker_url)}"
        self._queue = settings.namespace
        self.app = _celery(settings.broker_url, self._queue)
        try:
            self._redis = redis.Redis.from_url(
                settings.broker_url,
                socket_timeout=TIMEOUT_SECONDS,
                socket_connect_timeout=TIMEOUT_SECONDS,
                retry=Retry(NoBackoff(), 1),  # for a kept connection that the server has closed
                decode_responses=True,
            )
        except ValueError as error:
            raise SettingError(
                f"{SETTING} cannot be read. Write it as redis://:PASSWORD@HOST:PORT/0."
            ) from error

    def describe(self) -> str:
        with self._explained():
            version = self._redis.info("server")["redis_version"]
        return f"{self._address}, version {version}, queue {self._queue}"

    def waiting(self) -> int:
        with self._explained():
            return self._redis.llen(self._queue)

    def send(self, document_ids: Sequence[str]) -> None:
        """Passes over those that were sent lately. That note is lost if the queue is."""
        with self._explained():
            marking = self._redis.pipeline(transaction=False)
            for document_id in document_ids:
                marking.set(self._sent_key(document_id), 1, nx=True, ex=RESEND_SECONDS)
            for document_id, is_new in zip(document_ids, marking.execute(), strict=True):
                if is_new:
                    self.app.send_task(TASK, [document_id], retry=False, ignore_result=True)

    def note_received(self, document_id: str) -> None:
        """So that it is sent at once if it is queued again."""
        with self._explained():
            self._redis.delete(self._sent_key(document_id))

    def announce(self, worker: str, catalog: str, present: bool) -> None:
        key = self._workers_key(catalog)
        with self._explained():
            self._redis.zadd(key, {worker: self._now() if present else 0})
            self._redis.zremrangebyscore(key, 0, self._now() - PRESENCE_SECONDS)

    def workers(self, catalog: str) -> int:
        """How many take tasks for the catalog with this identity."""
        key = self._workers_key(catalog)
        with self._explained():
            return self._redis.zcount(key, self._now() - PRESENCE_SECONDS, "+inf")

    def close(self) -> None:
        self.app.close()
        self._redis.close()

    def _now(self) -> int:
        return self._redis.time()[0]

    def _sent_key(self, document_id: str) -> str:
        return f"{self._queue}:sent:{document_id}"

    def _workers_key(self, catalog: str) -> str:
        return f"{self._queue}:workers:{catalog}"

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except redis.AuthenticationError as error:
            raise UnavailableError(
                f"{self._address} refused the login. Check the password in {SETTING}."
            ) from error
        except (redis.ConnectionError, redis.TimeoutError, OperationalError, OSError) as error:
            problem = tls_problem(error) or "does not answer"
            raise ServiceDownError.of(self._address, SETTING, problem) from error
        except redis.RedisError as error:
            raise UnavailableError(
                f"{self._address} cannot be used ({error}). Check {SETTING}."
            ) from error


def _celery(url: str, queue: str) -> Celery:
    app = Celery("pagehound", set_as_current=False)
    options = url.partition("?")[2]
    checks_certificate = url.startswith("rediss:") and "ssl_cert_reqs" not in options
    if checks_certificate and "ssl_" in options:  # options in the URL displace `broker_use_ssl`
        url += "&ssl_cert_reqs=required"
    app.conf.update(
        # Unlike `broker_url`, these are not overridden by another app's CELERY_BROKER_URL.
        broker_read_url=url,
        broker_write_url=url,
        broker_transport="jobs.broker.transport:Transport",
        broker_use_ssl={"ssl_cert_reqs": ssl.CERT_REQUIRED} if checks_certificate else None,
        broker_connection_max_retries=None,
        broker_connection_retry_on_startup=True,
        broker_transport_options={
            "visibility_timeout": VISIBILITY_SECONDS,
            "socket_timeout": TIMEOUT_SECONDS,
            "socket_connect_timeout": TIMEOUT_SECONDS,
            "max_retries": 0,
            **{f"{key}_key": f"{queue}:{key}" for key in ("unacked", "unacked_index")},
            "unacked_mutex_key": f"{queue}:unacked_mutex",
        },
        accept_content=["json"],
        task_default_queue=queue,
        task_acks_late=True,
        task_reject_on_worker_lost=True,
        task_ignore_result=True,
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        worker_enable_prefetch_count_reduction=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
    )
    return app
