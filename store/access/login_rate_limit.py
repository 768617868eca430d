"""Limits wrong guesses at the password, from one address, at one account, and from all."""

from __future__ import annotations

import time

from store.catalog.note_table import Entries
from store.display import counted
from store.errors import RefusedError

# Enough for slips of the finger. The second limit is for a guesser with many addresses.
ATTEMPTS_FROM_ONE = 5
ATTEMPTS_FROM_ALL = 50
# More than from one address, so that one guesser alone cannot keep its owner out.
ATTEMPTS_AT_AN_ACCOUNT = 10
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


def with_account_attempt(client: str, account: str, attempts: Entries) -> Entries:
    """No limit holds for all together, or one guesser could keep a whole office out."""
    now = time.time()
    ends = {key: live for key, each in attempts.items() if (live := [x for x in each if x > now])}
    for key, limit in ((client, ATTEMPTS_FROM_ONE), (account, ATTEMPTS_AT_AN_ACCOUNT)):
        if len(made := ends.get(key, [])) >= limit:
            raise TooManyAttemptsError(min(made) - now)
        ends[key] = [*made, now + ATTEMPT_SECONDS]
    return ends


def without_account_attempt(client: str, account: str, attempts: Entries) -> Entries:
    """The address keeps its wrong ones, or a guesser could clear them by logging in."""
    return attempts | {client: attempts.get(client, [])[:-1], account: []}
