"""Ends a command that runs until it is told to."""

from __future__ import annotations

import signal
from collections.abc import Callable


def until_stopped() -> Callable[[], bool]:
    """True until Ctrl-C or a request to end. A second one ends the process at once."""
    received: list[int] = []

    def note(number: int, frame: object) -> None:
        received.append(number)
        signal.signal(number, signal.SIG_DFL)

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, note)
    return lambda: not received
