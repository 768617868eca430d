"""Gets a removed document's text out of the embedded index's files.

Tantivy only marks it as deleted, until it happens to merge that file. Writing every document
again empties all the old files, which are then deleted, and searches go on meanwhile.
"""

from __future__ import annotations

import time

from store.catalog.base import Catalog

NOTE = "erase"
# Writing this many units takes well under a second, so it is done at once.
FEW_UNITS = 2000
# A larger library waits, so that many removals share one rewriting: 14 hours for a million units.
SECONDS_A_UNIT = 0.05
LONGEST_WAIT_SECONDS = 24 * 3600


def schedule(catalog: Catalog, at_once: bool = False) -> bool:
    """Returns whether it is due now."""
    units = catalog.totals().units
    wait = 0 if at_once or units <= FEW_UNITS else min(units * SECONDS_A_UNIT, LONGEST_WAIT_SECONDS)
    if not wait or not catalog.note(NOTE):
        catalog.set_note(NOTE, str(time.time() + wait))
    return not wait


def begin_if_due(catalog: Catalog) -> None:
    if (due := catalog.note(NOTE)) and float(due) <= time.time():
        catalog.owe_everything()
        catalog.swap_note(NOTE, due, "")
