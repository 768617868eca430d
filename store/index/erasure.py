"""When the text of removed documents is erased from the index's files.

It cannot be found from the moment of its removal. Erasing it can take seconds, so removals that
come close together share that work.
"""

from __future__ import annotations

from typing import NamedTuple

# This many are written again in a third of a second, which a request can wait for.
FEW_ENTRIES = 30_000
# A worker begins once changes have paused for this long, or at the latest after the longer time.
QUIET_SECONDS = 1.0
LONGEST_WAIT_SECONDS = 30.0


class PendingErasure(NamedTuple):
    """What an index still has of removed documents."""

    entries: int  # that must be written again to be rid of it
    waited: float  # seconds since the first of the removals
    quiet: float  # seconds since the index last changed

    @property
    def is_quick(self) -> bool:
        return self.entries <= FEW_ENTRIES

    @property
    def is_due(self) -> bool:
        return self.is_quick or self.quiet > QUIET_SECONDS or self.waited > LONGEST_WAIT_SECONDS
