"""What is said and done while MongoDB, the search server or Redis does not answer."""

from __future__ import annotations

import logging
import re
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from store.errors import UnavailableError

log = logging.getLogger(__name__)

RETRY_SECONDS = 1.0
UNTRUSTED = "has a certificate that is not trusted"

Result = TypeVar("Result")


class ServiceDownError(UnavailableError):
    """Trying again later may work."""

    @staticmethod
    def of(service: str, setting: str, how: str = "does not answer") -> ServiceDownError:
        remedy = f"Check that it is running, and that {setting} is right."
        return ServiceDownError(f"{service} {how}. {remedy}")


def tls_problem(*errors: BaseException) -> str | None:
    """OpenSSL's reason, of which the clients keep only the text."""
    text = " ".join(f"{each} {each!r}" for each in errors).replace("\\", "")
    if reason := re.search(r"certificate verify failed: (.*?)\.? \(_ssl", text):
        return f"{UNTRUSTED} ({reason[1]})"
    if reason := re.search(r"\[SSL: (\w+)\]", text):
        return f"fails the TLS handshake ({reason[1].lower().replace('_', ' ')})"
    return None


def without_secrets(url: str) -> str:
    """Options go too, as some of them hold passwords."""
    return re.sub(r"^(\w[\w+]*://)?.*@", r"\1", url, flags=re.DOTALL).partition("?")[0]


class RetryPolicy:
    """A thread fails at once, as a request must, unless it has chosen to wait."""

    def __init__(self) -> None:
        self._thread = threading.local()
        self._reported: set[str] = set()

    @contextmanager
    def waiting(self, keep_waiting: Callable[[float], bool]) -> Iterator[None]:
        """`keep_waiting` is asked with the seconds that an outage has lasted."""
        before, self._thread.keep_waiting = self._keep_waiting, keep_waiting
        try:
            yield
        finally:
            self._thread.keep_waiting = before

    def run(self, action: Callable[[], Result]) -> Result:
        """The action must be safe to repeat, even if it took effect before it failed."""
        started, met = time.monotonic(), set()
        while True:
            try:
                result = action()
            except ServiceDownError as error:
                if not (self._keep_waiting and self._keep_waiting(time.monotonic() - started)):
                    raise
                met.add(str(error))
                if str(error) not in self._reported:  # several threads meet the same outage
                    self._reported.add(str(error))
                    log.warning("%s Waiting for it.", error)
                time.sleep(RETRY_SECONDS)
            else:
                if met & self._reported:
                    self._reported -= met
                    log.warning("Going on, after %.0f s.", time.monotonic() - started)
                return result

    @property
    def _keep_waiting(self) -> Callable[[float], bool] | None:
        return getattr(self._thread, "keep_waiting", None)
