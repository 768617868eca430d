"""Limits wrong guesses at the password, from one address and from all."""

from __future__ import annotations

import time

from store.catalog.note_table import Entries
from store.display import counted
from store.errors import RefusedError

# Enough for slips of the finger. The second limit is for a guesser with many addresses.
ATTEMPTS_FROM_ONE = 5
ATTEMPTS_FROM_ALL = 50
ATTEMPT_SECONDS = 300


class TooManyAttemptsError(RefusedError):
    def __init__(self, seconds: float) -> None:
        self.seconds = int(seconds) + 1
        wait = counted(-(-int(seconds) // 60) or 1, "minute")
        super().__init__(f"There were too many wrong passwords. Try again in {wait}.")


def with_attempt(client: str, attempts: Entries) -> Entries:
    now = time.time()
    ends = {key: [end for end in each if end > now] for key, each in attempts.items()}
    own, everyone = ends.get(client, []), [end for each in ends.values() for end in each]
    for made, limit in ((own, ATTEMPTS_FROM_ONE), (everyone, ATTEMPTS_FROM_ALL)):
        if len(made) >= limit:
            raise TooManyAttemptsError(min(made) - now)
    others = {key: each for key, each in ends.items() if each}
    return others | {client: [*own, now + ATTEMPT_SECONDS]}
