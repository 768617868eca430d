"""The locks by which several workers write to the search server at once.

Documents fall into partitions by their ids, and each partition has a lock. So one worker at a time
writes a document, and always its latest state. The main lock is held only while a batch is chosen.
"""

from __future__ import annotations

import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack

from store.catalog.base import Maintenance
from store.catalog.records import OutboxItem

# The most workers that can write at once. Each partition in a batch costs two catalog writes.
PARTITIONS = 32


class WriteLocks:
    def __init__(self, catalog: Maintenance, seconds: float | None) -> None:
        self._catalog, self._seconds = catalog, seconds
        self._stacks: dict[int, ExitStack] = {}
        self._checks: dict[int, Callable[[], bool]] = {}

    def take_main(self) -> bool:
        return self._take(0, self._seconds)

    def release_main(self) -> None:
        self._release(0)

    def unlocked(self, items: Sequence[OutboxItem]) -> Iterator[OutboxItem]:
        """Takes a partition only when it gets to it, which leaves the rest to other workers."""
        partitions: dict[int, list[OutboxItem]] = defaultdict(list)
        for item in items:
            partitions[1 + zlib.crc32(item.document_id.encode()) % PARTITIONS].append(item)
        for number, its in partitions.items():
            if self._take(number, 0):
                yield from its
        if partitions and self._checks.keys().isdisjoint(partitions):
            oldest = next(iter(partitions))
            yield from partitions[oldest] if self._take(oldest, self._seconds) else ()

    def are_held(self) -> bool:
        return all(is_held() for is_held in self._checks.values())

    def close(self) -> None:
        for number in list(self._stacks):
            self._release(number)

    def _take(self, number: int, seconds: float | None) -> bool:
        self._stacks[number] = stack = ExitStack()
        self._checks[number] = is_held = stack.enter_context(self._catalog.lock(seconds, number))
        if not (is_taken := is_held()):
            self._release(number)
        return is_taken

    def _release(self, number: int) -> None:
        self._checks.pop(number, None)
        self._stacks.pop(number).close()
