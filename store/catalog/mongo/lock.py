"""A lock between machines: a lease in MongoDB, renewed for as long as its holder lives."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from store.catalog.mongo.database import MongoCatalogPart, MongoDatabase, Row, with_retry
from store.errors import StoreError
from store.system.lease_owners import died_here, new_owner

# How long another machine waits for a dead holder, and a living one may stall.
LEASE_SECONDS = 20.0
RENEW_SECONDS = 3.0
RETRY_SECONDS = 0.05
_FREE = {"owner": None, "until": None}


def from_now(seconds: float) -> Row:
    return {"$add": ["$$NOW", round(seconds * 1000)]}


@contextmanager
def mongo_lock(
    database: MongoDatabase, seconds: float | None, name: str
) -> Iterator[Callable[[], bool]]:
    lease = _Lease(database, name)
    deadline = None if seconds is None else time.monotonic() + seconds
    while not lease.take():
        if deadline is not None and time.monotonic() >= deadline:
            yield lease.is_held
            return
        time.sleep(RETRY_SECONDS)
    done = threading.Event()
    threading.Thread(target=lease.keep, args=[done], name="lease", daemon=True).start()
    try:
        yield lease.is_held
    finally:
        done.set()
        with suppress(StoreError):  # then it runs out
            lease.give_up()


class _Lease(MongoCatalogPart):
    def __init__(self, database: MongoDatabase, name: str) -> None:
        super().__init__(database)
        self._its_row = {"_id": name}
        self._owner = new_owner()
        self._until = 0.0

    def is_held(self) -> bool:
        return time.monotonic() < self._until

    @with_retry
    def take(self) -> bool:
        if not (row := self._db.raw.notes.find_one(self._its_row)):
            self._db.raw.notes.update_one(self._its_row, {"$setOnInsert": _FREE}, upsert=True)
        holder = row and row.get("owner")
        if holder and (holder == self._owner or died_here(holder)):
            return self._extend({"owner": holder})
        return self._extend({"$expr": {"$lt": ["$until", "$$NOW"]}})  # null is less, too

    def keep(self, done: threading.Event) -> None:
        while not done.wait(RENEW_SECONDS):
            with suppress(StoreError):
                self._db.run(lambda: self._extend({"owner": self._owner}))

    @with_retry
    def give_up(self) -> None:
        self._db.raw.notes.update_one(self._its_row | {"owner": self._owner}, {"$set": _FREE})

    def _extend(self, condition: Row) -> bool:
        asked = time.monotonic()
        mine = {"owner": {"$literal": self._owner}, "until": from_now(LEASE_SECONDS)}
        result = self._db.raw.notes.update_one(self._its_row | condition, [{"$set": mine}])
        self._until = asked + LEASE_SECONDS if result.matched_count else 0.0
        return bool(result.matched_count)
